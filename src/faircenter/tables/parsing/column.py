"""One column of a table, and what each of its distinct texts stands for."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress
from typing import Literal

import numpy as np

from faircenter.tables.errors import DatasetError
from faircenter.tables.parsing import lists
from faircenter.tables.parsing.dates import has_zone, parse_date


@dataclass(frozen=True, eq=False)
class Column:
    """`codes` points each row into the other arrays, which hold one entry per distinct text.

    keys: the texts as they are compared. numbers: NaN for gaps and for text that is no number.
    kind: what most of the cells are; the others are `strays`. mark: the decimal mark, if one shows.
    doubt: the message for whoever needs the numbers' scale, if the decimal mark leaves it open.
    levels: the rank of each key, if the labels have an order. listed: the cells are lists.
    date_order: whether the day or the month was taken to come first.
    """

    name: str
    kind: Literal["numbers", "dates", "times", "text"]
    codes: np.ndarray
    texts: list[str]
    keys: list[str]
    gaps: np.ndarray
    numbers: np.ndarray
    unit: str = ""
    mark: str = ""
    doubt: str = ""
    levels: dict[str, float] = field(default_factory=dict)
    listed: bool = False
    date_order: str = ""

    def check_filled(self) -> None:
        if not self.present:
            raise DatasetError(
                f"column {self.name!r} is empty (if it holds formulas, open and save the file in "
                "a spreadsheet, which stores their results)"
            )

    @cached_property
    def strays(self) -> np.ndarray:
        return np.isnan(self.numbers) & ~self.gaps

    @cached_property
    def own_clock(self) -> np.ndarray:
        """`numbers` for dates as they are written, where that has those with an offset in UTC."""
        days = self.numbers.copy()
        for code in np.flatnonzero(~np.isnan(days)).tolist():
            if has_zone(self.texts[code]):
                days[code] = parse_date(self.texts[code], self.date_order, own_clock=True)
        return days

    @cached_property
    def present(self) -> int:
        return int((~self.gaps[self.codes]).sum())

    @cached_property
    def distinct(self) -> int:
        return len(set(self.filled_keys))

    @property
    def filled(self) -> list[str]:
        return list(compress(self.texts, (~self.gaps).tolist()))

    @property
    def filled_keys(self) -> list[str]:
        return list(compress(self.keys, (~self.gaps).tolist()))

    @cached_property
    def spaced(self) -> bool:
        return lists.are_spaced(self.filled)

    @cached_property
    def items(self) -> list[list[str]]:
        """Each distinct text, read as a list."""
        pairs = zip(self.texts, self.gaps, strict=True)
        return [[] if gap else lists.split(text, self.spaced) for text, gap in pairs]

    @property
    def labels(self) -> int:
        """How many different things the cells name."""
        return len(set().union(*self.items)) if self.listed else self.distinct
