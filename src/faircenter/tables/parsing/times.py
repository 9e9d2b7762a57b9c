"""Times of day and durations, counted in minutes."""

import math
import re
from collections.abc import Sequence

import numpy as np

from faircenter.tables.text import fold

_DAY = 1440.0
_CLOCK = re.compile(
    r"(?:(?P<days>-?\d+) days?,? \+?)?(?P<sign>-?)(?P<first>\d{1,4})"
    r"(?::(?P<second>[0-5]\d)(?::(?P<third>[0-5]\d))?(?P<fraction>[.,]\d+)?|(?= ?[ap]\.?m))"
    r" ?(?:(?P<half>[ap])\.?m\.?|h|uhr)?"
)
_AMOUNT = r"(\d+(?:\.\d+)?) ?"
_SPELLED = re.compile(
    rf"p?(?:{_AMOUNT}d(?:ays?)?,? ?)?t?(?:{_AMOUNT}h(?:(?:ou)?rs?)?,? ?)?"
    rf"(?:{_AMOUNT}m(?:in(?:ute)?s?)?,? ?)?(?:{_AMOUNT}s(?:ec(?:ond)?s?)?)?"
)
_SPELLED_MINUTES = (_DAY, 60, 1, 1 / 60)
_SHORT = re.compile(r"\d\d?:\d\d(?:[.,]\d+)?")
_LONG = re.compile(r"\d+:\d\d:\d\d(?:[.,]\d+)?")


def parse_time(text: str, short_is_minutes: bool = False) -> float:
    """Minutes, or NaN. 12:30 is hours and minutes, or else minutes and seconds."""
    key = fold(text)
    if parts := _CLOCK.fullmatch(key):
        return _clock_minutes(parts, short_is_minutes and bool(_SHORT.fullmatch(key)))
    if (parts := _SPELLED.fullmatch(key)) and any(parts.groups()):
        pairs = zip(parts.groups(), _SPELLED_MINUTES, strict=True)
        return sum(float(amount) * minutes for amount, minutes in pairs if amount)
    return math.nan


def _clock_minutes(parts: re.Match[str], in_minutes: bool) -> float:
    first = int(parts["first"])
    if parts["half"]:
        first = first % 12 + 12 * (parts["half"] == "p")
    fraction = float((parts["fraction"] or "0").replace(",", "."))
    if in_minutes or (parts["fraction"] and not parts["third"]):
        seconds = 60 * first + int(parts["second"]) + fraction
    else:
        seconds = (
            3600 * first + 60 * int(parts["second"] or 0) + int(parts["third"] or 0) + fraction
        )
    return int(parts["days"] or 0) * _DAY + (-seconds if parts["sign"] else seconds) / 60


def are_times(texts: Sequence[str]) -> bool:
    """Most are times, and not all of them could be something else, like 3D or the 80s."""
    times = [text for text in texts if not math.isnan(parse_time(text))]
    plain = (not re.fullmatch(r"[pt]?\d+ ?[dms]|[pt].*(?<!\dh)(?<!\dm)", fold(t)) for t in times)
    return 2 * len(times) > len(texts) and any(plain)


def short_means_minutes(texts: Sequence[str]) -> bool | None:
    """Whether 59:30 beside 1:02:10 is under an hour: which is nearer? None if forms do not mix."""
    short, long = (
        [parse_time(text) for text in texts if form.fullmatch(text)] for form in (_SHORT, _LONG)
    )
    if not short or not long:
        return None
    return bool(np.median(short) > math.sqrt(60) * np.median(long))


def start_of_day(minutes: np.ndarray, texts: Sequence[str]) -> float:
    """Where to cut the clock so that 23:50 lies beside 00:10: after the longest pause, or at 0."""
    times = np.unique(minutes[~np.isnan(minutes)])
    on_a_clock = any(re.match(r"0\d:|.*[ap]\.?m", text.lower()) for text in texts)
    if len(times) < 2 or times[0] < 0 or times[-1] >= _DAY or not on_a_clock:
        return 0.0
    pauses, at_midnight = np.diff(times), times[0] + _DAY - times[-1]
    if at_midnight > _DAY / 8 or pauses.max() < _DAY / 4:
        return 0.0
    return float(times[pauses.argmax() + 1])
