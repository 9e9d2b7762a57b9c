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
    r" ?(?P<half>[ap]m)? ?(?:z|utc|gmt)?(?:(?P<zone>[-+]\d\d?):?(?P<zone_minutes>\d\d)?)?)?"
)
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


def parse_date(text: str, order: str) -> float:
    """Days since 30 December 1899, or NaN. `order` settles forms like 01/02/2024."""
    text = fold(text)
    for form in _FORMS[order]:
        if parts := form.fullmatch(text):
            try:
                return (_day(parts) - _EPOCH + _time(parts)) / timedelta(days=1)
            except ValueError:
                continue
    return math.nan


def is_date(text: str) -> bool:
    return any(not math.isnan(parse_date(text, order)) for order in _FORMS)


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
    zone = parts["zone"] or "+0"
    offset = timedelta(hours=int(zone), minutes=int(zone[0] + (parts["zone_minutes"] or "0")))
    minutes, seconds = int(parts["minute"] or 0), float(parts["second"] or 0)
    return timedelta(hours=hour, minutes=minutes, seconds=seconds) - offset
