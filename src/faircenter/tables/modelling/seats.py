"""How many seats a group is owed, and the quota files that panel tools use."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from faircenter.tables.errors import DatasetError, listing
from faircenter.tables.options import ReadOptions
from faircenter.tables.parsing.syntax import quoted
from faircenter.tables.parsing.table import Table, read_table
from faircenter.tables.text import fold

SEATS = r"\d{1,9}|\d{1,3}(?:[.,]\d{1,9})? ?%"

# In order of preference: beside `category`, a `feature` is the value.
_HEADERS = {
    "column": ("column", "category", "feature", "attribute", "variable"),
    "value": ("value", "name", "feature", "feature value", "level"),
    "min": ("min", "minimum", "at least", "lower"),
    "max": ("max", "maximum", "at most", "upper"),
}


@dataclass(frozen=True)
class Quota:
    group: str
    at_least: int = 0
    at_most: int | None = None

    def __str__(self) -> str:
        if self.at_most is None:
            return f"at least {self.at_least}"
        if self.at_least == self.at_most:
            return f"exactly {self.at_most}"
        return f"{self.at_least} to {self.at_most}" if self.at_least else f"at most {self.at_most}"

    def met_by(self, seats: int) -> bool:
        return self.at_least <= seats and (self.at_most is None or seats <= self.at_most)


def seats_of(amount: int | str, k: int, up: bool) -> int:
    """A number of seats as it is, or a share of k like "40%", rounded `up` or down."""
    text = str(amount).strip()
    if not re.fullmatch(SEATS, text):
        raise DatasetError(f"{amount!r} is neither a whole number of seats nor a share like 40%")
    if text.isdecimal():
        return int(text)
    share = Fraction(text.rstrip("% ").replace(",", ".")) / 100  # In floats, 7% of 100 exceeds 7.
    if share > 1:
        raise DatasetError(f"the share {text} is more than all the seats")
    return math.ceil(share * k) if up else math.floor(share * k)


def read_quotas(path: Path, k: int, notes: list[str]) -> list[Quota]:
    """One quota for each row of a table of column, value, min and max."""
    table = read_table(path, ReadOptions(from_flags=True), ("min", "max"))
    notes.extend(f"{path.name}: {note}" for note in table.notes)
    quotas, column = [], ""
    for number, name, value, low, high in zip(
        table.row_numbers, *_fields(path, table), strict=True
    ):
        column = name or column  # A name written once holds for the rows below it.
        try:
            quotas.append(_quota(column, value, low, high, k))
        except DatasetError as error:
            raise DatasetError(f"{path}, row {number}: {error}") from None
    return quotas


def _fields(path: Path, table: Table) -> list[tuple[str, ...]]:
    names = (fold(name).replace("_", " ").replace("-", " ") for name in table.names)
    unused = dict(zip(names, table.cells, strict=True))
    found = {}
    for field, spellings in _HEADERS.items():
        if name := next((name for name in spellings if name in unused), None):
            found[field] = unused.pop(name)
    # A lone min beside a further column may well be a max under a name that we do not know.
    if len(found) < len(_HEADERS) - (not unused) or not {"column", "value"} <= found.keys():
        raise DatasetError(
            f"{path}: a quota file needs the columns column (or category, feature), value (or "
            f"name), min and max, but has {listing(table.names)}"
        )
    return [found.get(field, ("",) * len(table)) for field in _HEADERS]


def _quota(column: str, value: str, low: str, high: str, k: int) -> Quota:
    if not column or not value:
        raise DatasetError("a quota needs a column and a value")
    low, high = (re.sub(r"[.,]0$", "", text) for text in (low, high))  # As pandas writes them.
    at_least = seats_of(low or 0, k, up=True)
    at_most = seats_of(high, k, up=False) if high else None
    if at_most is not None and at_least > at_most:
        raise DatasetError(f"min is {at_least} seats, but max is {at_most}")
    return Quota(f"{quoted(column)}={quoted(value)}", at_least, at_most)
