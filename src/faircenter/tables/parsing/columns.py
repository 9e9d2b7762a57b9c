"""What the text in a column means: numbers, dates, times or labels, and which cells are gaps."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress, count

import numpy as np

from faircenter.tables.errors import Caution, DatasetError, listing
from faircenter.tables.options import DATE_ORDERS
from faircenter.tables.parsing.column import Column
from faircenter.tables.parsing.dates import is_date, parse_date
from faircenter.tables.parsing.lists import are_code_lists
from faircenter.tables.parsing.marks import NumberReader, disagreement
from faircenter.tables.parsing.numbers import is_number
from faircenter.tables.parsing.orders import is_no_answer, known_levels
from faircenter.tables.parsing.syntax import parse_order
from faircenter.tables.parsing.table import Table
from faircenter.tables.parsing.times import are_times, parse_time, short_means_minutes
from faircenter.tables.parsing.units import mixed_units
from faircenter.tables.text import fold, fold_all, is_gap

__all__ = ["Column", "Columns", "factorize"]

# Among categories these are answers like any other.
_GAPS_AMONG_NUMBERS = {"none", "unknown", "missing"}
_SAMPLE = 300


def factorize(cells: Sequence[str]) -> tuple[np.ndarray, list[str]]:
    """Each cell's place among the distinct texts, and those in order of appearance."""
    firsts: dict[str, int] = {}
    rows = np.fromiter(map(firsts.setdefault, cells, count()), np.intp, len(cells))
    places = np.cumsum(rows == np.arange(len(cells))) - 1
    return places[rows], list(firsts)


class Columns:
    """A table's columns, each read when first used: a doubt about an unused one stops nothing."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self._categories = set(map(table.find, table.options.categories))
        orders = map(parse_order, table.options.order)
        self._orders = {table.find(name): labels for name, labels in orders}
        self._markers = set(map(fold, table.options.missing))
        self._lists: set[int] = set()
        self._numbers = NumberReader(table)
        self._read: dict[int, Column] = {}

    def __getitem__(self, place: int) -> Column:
        if place not in self._read:
            self._read[place] = self._interpret(place)
        return self._read[place]

    @property
    def decimal_mark(self) -> str | None:
        return self._numbers.decimal_mark

    def are_labels(self, place: int) -> bool:
        """Whether the user has said that this column holds labels."""
        return place in self._categories or place in self._orders or place in self._lists

    def is_blank(self, key: str) -> bool:
        """Whether this would be a gap among numbers."""
        return key in self._markers or key in _GAPS_AMONG_NUMBERS or bool(is_gap(key))

    def holds_lists(self, place: int) -> bool:
        return place in self._lists

    def read_as_lists(self, place: int) -> None:
        if place not in self._lists:
            self._lists.add(place)
            self._read.pop(place, None)

    def only(self, kept: np.ndarray) -> "Columns":
        """The columns of the rows in this mask."""
        table, mask = self.table, kept.tolist()
        cells = [tuple(compress(column, mask)) for column in table.cells]
        numbers = list(compress(table.row_numbers, mask))
        vectors = None if table.vectors is None else table.vectors[kept]
        return self.like(replace(table, cells=cells, row_numbers=numbers, vectors=vectors))

    def like(self, table: Table) -> "Columns":
        """The same columns over other rows."""
        columns = Columns(table)
        columns._lists = self._lists
        return columns

    def values(self, column: Column) -> np.ndarray:
        """A number for each row, NaN for a gap. Any other text is an error."""
        if column.levels:
            return np.array([column.levels.get(key, np.nan) for key in column.keys])[column.codes]
        if column.strays.any():
            self.check_one_unit(column)
            (number, text), spell = self._first_stray(column), self.table.options.spell
            unit = f" in {column.unit}" if column.unit else ""
            raise DatasetError(
                f"column {column.name!r} holds {column.kind}{unit}, but row {number} has {text!r}. "
                f"Correct that cell, count it as empty with {spell('missing', text)}, drop the row "
                f"with {spell('skip_rows', str(number))}, or read the column as labels with "
                f"{spell('categories', column.name)}"
            )
        return column.numbers[column.codes]

    def check_one_unit(self, column: Column) -> None:
        if not column.strays.any() or self.are_labels(self.table.names.index(column.name)):
            return
        if units := mixed_units(column.filled_keys):
            (number, text), spell = self._first_stray(column), self.table.options.spell
            raise DatasetError(
                f"column {column.name!r} mixes the units {listing(units)} (row {number} has "
                f"{text!r}). Convert it to one, leave it out with {spell('ignore', column.name)}, "
                f"or read it as labels with {spell('categories', column.name)}"
            )

    def _first_stray(self, column: Column) -> tuple[int, str]:
        index = int(np.argmax(column.strays[column.codes]))
        return self.table.row_numbers[index], column.texts[column.codes[index]]

    def _interpret(self, place: int) -> Column:
        codes, texts = factorize(self.table.cells[place])
        keys = fold_all(texts)
        gaps = _among(keys, self._markers.union(filter(is_gap, keys)))
        blanks = gaps | _among(keys, _GAPS_AMONG_NUMBERS)
        sample = [texts[code] for code in _spread(codes[~blanks[codes]])]
        if "na" in keys and "na" not in self._markers and _are_codes(sample):
            gaps[[key == "na" for key in keys]] = False  # Namibia, or North America.
        unread = np.full(len(texts), np.nan)
        labels = Column(self.table.names[place], "text", codes, texts, keys, gaps, unread)
        if place in self._orders:
            return self._ordered(labels, self._orders[place])
        if self.are_labels(place):
            return replace(labels, listed=place in self._lists)
        column = self._measured(replace(labels, gaps=blanks), sample) or labels
        if not column.strays.any():
            return column
        if are_code_lists(column.filled):
            return replace(labels, listed=True)
        return replace(column, levels=known_levels(set(column.filled_keys)))

    def _measured(self, column: Column, sample: list[str]) -> Column | None:
        name, texts, gaps = column.name, column.texts, column.gaps
        if 2 * sum(map(is_number, sample)) > len(sample):
            values, unit, mark, doubt = self._numbers.read(name, texts, gaps)
            numbers = replace(
                column, kind="numbers", numbers=values, unit=unit, mark=mark, doubt=doubt
            )
            if not numbers.strays.any() or not are_times(sample):  # 45 min beside 2 h.
                return numbers
            times = self._times(column)
            return numbers if times.strays.any() else times
        if 2 * sum(map(is_date, sample)) > len(sample):
            days, order = self._dates(name, texts, gaps)
            return replace(column, kind="dates", numbers=days, date_order=order)
        if not are_times(sample):
            return None
        times = self._times(column)
        if not times.strays.any():
            return times
        stray = texts[int(times.strays.argmax())]
        advice = f"to compare times, use {self.table.options.spell('missing', stray)}"
        self.table.notes.append(Caution(f"{stray!r} makes labels of the times in {name}; {advice}"))
        return None

    def _ordered(self, column: Column, labels: list[str]) -> Column:
        levels = {fold(label): rank + 1.0 for rank, label in enumerate(labels)}
        column = replace(column, gaps=column.gaps & [key not in levels for key in column.keys])
        unknown = [key not in levels and not is_no_answer(key) for key in column.keys]
        if (strays := ~column.gaps & unknown).any():
            text = column.texts[int(strays.argmax())]
            raise DatasetError(
                f"the order of column {column.name!r} lacks {text!r}; add it, or count it as "
                f"empty with {self.table.options.spell('missing', text)}"
            )
        return replace(column, levels=levels)

    def _times(self, column: Column) -> Column:
        in_minutes = short_means_minutes(column.texts)
        if in_minutes is not None:
            reading = "0:12:30" if in_minutes else "12:30:00"
            self.table.note(
                f"read times like 12:30 in {column.name} as {reading}; if that is wrong, write "
                "all three parts"
            )
        minutes = [parse_time(text, bool(in_minutes)) for text in column.texts]
        numbers = np.where(column.gaps, np.nan, minutes)
        return replace(column, kind="times", numbers=numbers, unit="m:s" if in_minutes else "")

    def _dates(self, name: str, texts: list[str], gaps: np.ndarray) -> tuple[np.ndarray, str]:
        options = self.table.options
        orders = [options.dates] if options.dates else list(DATE_ORDERS)
        if all(text[:4].isdecimal() for text in compress(texts, ~gaps)):
            orders = orders[:1]  # With the year first, both read the same.
        readings = [
            np.where(gaps, np.nan, [parse_date(text, order) for text in texts]) for order in orders
        ]
        doubt = disagreement(readings[0], readings[-1])
        if doubt is not None:
            raise DatasetError(
                f"{texts[doubt]!r} in column {name!r} could have the day or the month first. Say "
                f"which with {' or '.join(options.spell('dates', order) for order in orders)}"
            )
        return min(zip(readings, orders, strict=True), key=lambda it: int(np.isnan(it[0]).sum()))


def _among(keys: list[str], wanted: set[str]) -> np.ndarray:
    return np.fromiter(map(wanted.__contains__, keys), bool, len(keys))


def _spread(values: np.ndarray) -> np.ndarray:
    return values[:: len(values) // _SAMPLE + 1]


def _are_codes(texts: list[str]) -> bool:
    return all(re.fullmatch("[A-Z]{2,5}", text) for text in texts) and 2 in map(len, texts)
