"""Columns that measure one thing in several units."""

import re
from collections.abc import Iterable

from faircenter.tables.parsing.numbers import CURRENCY

_KINDS = [
    r"[mkµμ]?g|kgs|(kilo)?grams?|kilos?|t|tonnes?|lbs?|pounds?|oz|st",
    r"[mckµμn]?m|(kilo)?met(er|re)s?|in|inch(es)?|ft|feet|yd|mi|miles?",
    r"[mcdh]?l|lit(er|re)s?|gal|fl oz|m3",
    r"k?m2|ha|acres?|sq ?ft",
    r"[kmgt]i?b",
    r"[kmg]?wh?",
    r"°[cf]",
    r"km/h|kph|mph|m/s",
    CURRENCY,
]
_MEASURE = re.compile(rf"-?({CURRENCY})? ?-?\d[\d.,' ]*(\D*?[23]?)\.?")
_SPAN = re.compile(r"(sec|second|min|minute|hour|day|week|month|year)s?")


def mixed_units(keys: Iterable[str]) -> list[str]:
    """The units of a column of measurements, if it has several for one quantity."""
    units = _units(keys)
    same_kind = (all(re.fullmatch(kind, unit) for unit in units) for kind in _KINDS)
    return units if len(units) > 1 and any(same_kind) else []


def mixed_spans(keys: Iterable[str]) -> list[str]:
    """Likewise for answers such as 6 months and 2 years, which may well be meant as labels."""
    units = _units(keys)
    return units if len(units) > 1 and all(map(_SPAN.fullmatch, units)) else []


def _units(keys: Iterable[str]) -> list[str]:
    units: dict[str, None] = {}
    for key in keys:
        parts = _MEASURE.fullmatch(key)
        if not parts:
            return []
        units[parts[1] or parts[2]] = None
    return [unit for unit in units if unit]
