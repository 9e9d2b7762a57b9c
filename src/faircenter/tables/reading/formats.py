"""A workbook's cell as text: dressed as the sheet shows it, but never rounded."""

import datetime
import re
from decimal import Decimal
from functools import lru_cache

from faircenter.tables.reading.grid import StoredNumber
from faircenter.tables.text import CURRENCY

_NUMBER_FORMAT = re.compile(
    rf"(?P<before>(?:{CURRENCY}) ?)?(?P<whole>[#,]*0)(?:\.(?P<decimals>0*)#*)?"
    rf"(?P<after> ?(?:%|{CURRENCY}))?",
    re.IGNORECASE,
)
_DIGIT_MASK = re.compile(r"0[-0 ]*0")


def cell_text(value: object, number_format: str) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _number_text(value, _pattern(number_format))
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    return "" if value is None else str(value)


@lru_cache(maxsize=256)
def _pattern(number_format: str) -> str:
    """The format of positive numbers, without its quotes, colours and padding."""
    pattern = re.sub(r"\[\$([^-\]]*)[^\]]*\]", r"\1", number_format.split(";")[0])
    # In quotes, a percent sign is an ornament that does not multiply by 100.
    return re.sub(r'"[^"]*%[^"]*"|\\%|\[.*?\]|[_*].|["\\]', "", pattern).strip()


def _number_text(value: float, pattern: str) -> str:
    whole = isinstance(value, int) or value.is_integer()
    # Excel keeps and shows 15 digits; any more are rounding noise.
    plain = str(int(value)) if whole else StoredNumber(f"{value:.15g}")
    if _DIGIT_MASK.fullmatch(pattern) and plain.isdecimal():
        return _masked(plain, pattern)
    parts = _NUMBER_FORMAT.fullmatch(pattern)
    if not parts or pattern == "0" or (parts["before"] and parts["after"]):
        return plain
    number = Decimal(plain).scaleb(2 if "%" in pattern else 0)
    decimals = max(len(parts["decimals"] or ""), len(f"{number:f}".partition(".")[2]))
    body = f"{abs(number):{',' * (',' in parts['whole'])}.{decimals}f}"
    return StoredNumber(f"{'-' * (value < 0)}{parts['before'] or ''}{body}{parts['after'] or ''}")


def _masked(digits: str, mask: str) -> str:
    """A code such as a postcode, whose leading zeros are stored in the format alone."""
    if len(digits) > mask.count("0"):
        return digits
    return mask.replace("0", "{}").format(*digits.zfill(mask.count("0")))
