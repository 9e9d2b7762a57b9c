"""Which mark is the decimal one, for a column and for a table."""

import math
from functools import cached_property

import numpy as np

from faircenter.tables.errors import DatasetError
from faircenter.tables.parsing.numbers import MARKS, parse_number, parse_numbers, plain_numbers
from faircenter.tables.parsing.table import Table

_SAMPLE = 300


class NumberReader:
    def __init__(self, table: Table) -> None:
        self.table = table

    def read(
        self, name: str, texts: list[str], gaps: np.ndarray
    ) -> tuple[np.ndarray, str, str, str]:
        """The values, their unit, their decimal mark and any doubt about their scale."""
        texts = ["" if gap else text for text, gap in zip(texts, gaps, strict=True)]
        mark = self.table.options.decimal
        if mark or "".join(texts).isdecimal():
            return *parse_numbers(texts, mark or "."), mark or "", ""
        for mark, other in (MARKS, MARKS[::-1]):
            # If one mark fits every cell and the other fails on any, the rest need not be tried.
            values = plain_numbers(texts, mark)
            if values is not None and _fits_alone(texts, values, other):
                return values, "", mark, ""
        readings = {mark: parse_numbers(texts, mark) for mark in MARKS}
        point, comma = (readings[mark][0] for mark in MARKS)
        place = disagreement(point, comma)
        if place is None:
            mark = "," if np.isnan(comma).sum() < np.isnan(point).sum() else "."
            return *readings[mark], mark, ""
        if mark := self.decimal_mark or self._likely_mark(name, texts[place], point, comma, place):
            return *readings[mark], mark, ""
        spell = self.table.options.spell
        doubt = (
            f"{texts[place]!r} in column {name!r} could be {point[place]:.15g} or "
            f"{comma[place]:.15g}. Name the decimal mark with {spell('decimal', '.')} or "
            f"{spell('decimal', ',')}"
        )
        mark = _grouping_reading(texts[place])
        # If every value is 1,000 times larger in one reading, distances are the same in both.
        if not np.allclose(point * comma[place], comma * point[place], atol=0, equal_nan=True):
            raise DatasetError(doubt)
        return *readings[mark], mark, doubt

    def _likely_mark(
        self, name: str, text: str, point: np.ndarray, comma: np.ndarray, place: int
    ) -> str | None:
        """Among thousands, 49,960 is one more. Where commas separate cells, a point is usual."""
        sure = np.abs(point[point == comma])
        if 2 * len(sure) > len(point) and sure.min() >= 1000:
            mark = _grouping_reading(text)
        elif self.table.separator in (",", " "):
            mark = "."
        else:
            return None
        if mark not in text:
            other, value = (",", point[place]) if mark == "." else (".", comma[place])
            self.table.notes.append(
                f"read {text!r} in {name} as {value:.15g}; if it has decimals, use "
                f"{self.table.options.spell('decimal', other)}"
            )
        return mark

    @cached_property
    def decimal_mark(self) -> str | None:
        """The mark that the table's unmistakable numbers use, if they agree."""
        if self.table.options.decimal:
            return self.table.options.decimal
        votes = set()
        for cells in self.table.cells:
            texts = [text for text in cells[:_SAMPLE] if type(text) is str and text]
            point, comma = (~np.isnan(parse_numbers(texts, mark)[0]) for mark in MARKS)
            if 2 * (point | comma).sum() > len(texts):
                votes |= {"." if by_point else "," for by_point in point[point != comma]}
        return votes.pop() if len(votes) == 1 else None


def _fits_alone(texts: list[str], values: np.ndarray, other: str) -> bool:
    fails = (math.isnan(parse_number(text, other)[0]) for text in texts if text)
    return np.isnan(values).sum() == texts.count("") and any(fails)


def _grouping_reading(text: str) -> str:
    """The decimal mark under which the one mark in this number separates thousands."""
    return "." if "," in text else ","


def disagreement(first: np.ndarray, second: np.ndarray) -> int | None:
    """Where two readings that fit equally many cells disagree, if anywhere."""
    differ = np.abs(first - second) > 0
    if np.isnan(first).sum() != np.isnan(second).sum() or not differ.any():
        return None
    return int(np.argmax(differ))
