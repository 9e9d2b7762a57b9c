"""Dates as people write them, counted in days as spreadsheets count them."""

import math
import re
from datetime import datetime, timedelta

from faircenter.tables.text import fold

_EPOCH = datetime(1899, 12, 30)
_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {
    name[:length]: number
    for number, name in enumerate(_MONTHS.split(), 1)
    for length in (3, 4, len(name))
}
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_TIME = (
    r"(?:(?:t|,? )(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d+)?))?"
    r" ?(?P<half>[ap]m)? ?(?P<utc>z|utc|gmt)?"
    r"(?:(?P<zone>[-+]\d\d?):?(?P<zone_minutes>\d\d)?)?)?"
)
_ZONE_AT_END = re.compile(r":.*([-+]|z|utc|gmt)", re.IGNORECASE)
_EITHER_ORDER = [
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
    rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}",
    rf"{_DAY}[- /](?P<month>[a-z]{{3,9}})\.?,?[- /]{_YEAR}",
    rf"(?P<month>[a-z]{{3,9}})\.? {_DAY},? {_YEAR}",
    r"(?P<day>)(?P<month>[a-z]{3,9})\.?[- ](?P<year>\d{4})",
    r"(?P<year>\d{4})[年년] ?(?P<month>\d\d?)[月월] ?(?P<day>\d\d?)[日일]",
]
_FORMS = {
    order: [re.compile(_WEEKDAY + form + _TIME) for form in [*_EITHER_ORDER, own]]
    for order, own in {
        "day-first": rf"(?P<day>\d\d?)[-/](?P<month>\d\d?)[-/]{_YEAR}",
        "month-first": rf"(?P<month>\d\d?)[-/.](?P<day>\d\d?)[-/.]{_YEAR}",
    }.items()
}


def parse_date(text: str, order: str, *, own_clock: bool = False) -> float:
    """Days since 30 December 1899, or NaN. `order` settles forms like 01/02/2024.

    A time with an offset is moved to UTC, unless `own_clock` asks for it as it is written.
    """
    text = fold(text)
    for form in _FORMS[order]:
        if parts := form.fullmatch(text):
            try:
                offset = timedelta() if own_clock else _offset(parts)
                return (_day(parts) - _EPOCH + _time(parts) - offset) / timedelta(days=1)
            except ValueError:
                continue
    return math.nan


def is_date(text: str) -> bool:
    return any(not math.isnan(parse_date(text, order)) for order in _FORMS)


def has_zone(text: str) -> bool:
    """Whether this is a date and a time with an offset, or one marked as UTC."""
    if not _ZONE_AT_END.search(text):
        return False
    matches = (form.fullmatch(fold(text)) for forms in _FORMS.values() for form in forms)
    return any(parts and (parts["zone"] or parts["utc"]) for parts in matches)


def _day(parts: re.Match[str]) -> datetime:
    year = int(parts["year"])
    if len(parts["year"]) == 2:
        year += 2000 if year < 30 else 1900  # Excel's rule.
    month = _MONTH_NUMBERS.get(parts["month"]) or int(parts["month"])
    return datetime(year, month, int(parts["day"] or 1))


def _time(parts: re.Match[str]) -> timedelta:
    hour = int(parts["hour"] or 0)
    if parts["half"]:
        hour = hour % 12 + (12 if parts["half"] == "pm" else 0)
    minutes, seconds = int(parts["minute"] or 0), float(parts["second"] or 0)
    return timedelta(hours=hour, minutes=minutes, seconds=seconds)


def _offset(parts: re.Match[str]) -> timedelta:
    zone = parts["zone"] or "+0"
    return timedelta(hours=int(zone), minutes=int(zone[0] + (parts["zone_minutes"] or "0")))
