"""Numbers as people write them: either decimal mark, thousands, currencies, units."""

import math
import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from faircenter.tables.reading.grid import StoredNumber
from faircenter.tables.text import CURRENCY, fold

MARKS = (".", ",")

_ACCOUNTING_ZERO = re.compile(rf"{CURRENCY} ?-|- ?{CURRENCY}")
_UNIT = rf"{CURRENCY}|%|°[cf]?|[kcm]?[mg]|lbs?|(?<= )[^\W\d]{{1,6}}[23]?"
_DRESSED = re.compile(
    rf"(?P<sign>[-+]?)(?:(?P<before>{CURRENCY}) ?)?(?P<late_sign>[-+]?)"
    rf"(?P<body>[.,]?\d(?:[\d.,' ]*\d)?[.,]?(?:e[-+]?\d+)?) ?(?P<after>{_UNIT})?"
)
_PLAIN = {mark: re.compile(rf"[-+]?(\d+[{mark}]?\d*|[{mark}]\d+)([eE][-+]?\d+)?") for mark in MARKS}
# Thousands in threes, or in the Indian way: 12,34,567.
_GROUPED = {
    mark: re.compile(rf"[1-9]\d{{0,2}}([{other}' ])((\d{{3}}\1)*|(\d\d\1)*)\d{{3}}([{mark}]\d*)?")
    for mark, other in (MARKS, MARKS[::-1])
}


def parse_number(text: str, mark: str) -> tuple[float, str]:
    """The value under this decimal mark (NaN if it is no number) and its unit. 25% is 0.25."""
    if isinstance(text, StoredNumber):
        mark = "."
    if _PLAIN[mark].fullmatch(text):
        return _finite(text.replace(",", ".")), ""
    text = fold(text).replace("−", "-").replace("–", "-")
    if _ACCOUNTING_ZERO.fullmatch(text):
        return 0.0, text.strip("- ")
    text = re.sub(r"(?<=\d[.,])--?(?!\S)", "00", text)  # 12,- is 12,00.
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    parts = _DRESSED.fullmatch(text)
    if not parts:
        return math.nan, ""
    body, unit = parts["body"], parts["before"] or parts["after"] or ""
    if grouped := _GROUPED[mark].fullmatch(body):
        body = body.replace(grouped[1], "")
    if not _PLAIN[mark].fullmatch(body) or (parts["before"] and parts["after"]):
        return math.nan, ""
    value = _finite(body.replace(",", "."))
    if unit == "%":
        value = float(f"{value / 100:.15g}")  # Or 1.1% would not equal 0.011.
    return (-value if "-" in parts["sign"] + parts["late_sign"] else value), unit


def parse_numbers(texts: Sequence[str], mark: str) -> tuple[np.ndarray, str]:
    """A column's values and unit. A value in another unit than most is no number."""
    if (plain := plain_numbers(texts, mark)) is not None:
        return plain, ""
    parsed = [parse_number(text, mark) for text in texts]
    units = Counter(unit for _, unit in parsed if unit)
    common = max(units, key=units.__getitem__, default="")
    # A bare number may share the column's unit, but 5 among percentages could be 5% or 500%.
    values = [
        value
        if unit == common or (not unit and (common != "%" or _is_share(text, value)))
        else math.nan
        for text, (value, unit) in zip(texts, parsed, strict=True)
    ]
    return np.array(values, float), common


def plain_numbers(texts: Sequence[str], mark: str) -> np.ndarray | None:
    """The values at once, if each text is empty or a number without ornament."""
    if re.search(rf"[^-+0-9eE{mark}]", "".join(texts)):
        return None
    try:
        values = np.array([float(text.replace(mark, ".") or "nan") for text in texts])
    except ValueError:
        return None
    # A workbook's 1,200 has thousands, whichever mark the texts around it use.
    stored = mark == "," and any(isinstance(text, StoredNumber) for text in texts)
    return None if stored else np.where(np.isfinite(values), values, np.nan)


def _is_share(text: str, value: float) -> bool:
    return value == 0 or (isinstance(text, StoredNumber) and abs(value) <= 1)


def is_number(text: str) -> bool:
    return any(not math.isnan(parse_number(text, mark)[0]) for mark in MARKS)


def _finite(text: str) -> float:
    value = float(text)
    return value if math.isfinite(value) else math.nan
