"""Which rows of a table belong to a group."""

import math
from collections.abc import Collection, Sequence

import numpy as np

from faircenter.tables.errors import Caution, DatasetError, counted, listing, suggest
from faircenter.tables.modelling import matching
from faircenter.tables.modelling.doubts import list_doubt
from faircenter.tables.options import DATE_ORDERS
from faircenter.tables.parsing.columns import Column, Columns
from faircenter.tables.parsing.dates import has_zone, parse_date
from faircenter.tables.parsing.numbers import MARKS, parse_number
from faircenter.tables.parsing.syntax import Condition, parse_group
from faircenter.tables.parsing.times import parse_time
from faircenter.tables.text import fold

_ORDERINGS = {"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal}
# The years 1927 to 2119, in a column of dates that lost its format.
_SERIAL_DATES = (10_000, 80_000)


def named_columns(groups: Sequence[str], names: Collection[str] = ()) -> list[str]:
    return [condition.column for group in groups for condition in parse_group(group, names)]


def declare_lists(columns: Columns, groups: Sequence[str]) -> None:
    """To ask what a column has is to say that its cells are lists."""
    for group in groups:
        for condition in parse_group(group, columns.table.names):
            if condition.operator == "has":
                columns.read_as_lists(columns.table.find(condition.column))


def memberships(
    columns: Columns, groups: Sequence[str], optional: Sequence[bool] = ()
) -> np.ndarray:
    """Rows by groups. A gap meets no condition, `!=` included, unless it is asked for by name.

    optional: whether each group is owed no seat, and so may name a value that no row has.
    """
    table = columns.table
    declare_lists(columns, groups)
    members = np.ones((len(table), len(groups)), bool)
    parsed = [parse_group(group, table.names) for group in groups]
    named = {fold(value) for conditions in parsed for it in conditions for value in it.values}
    for i, group in enumerate(groups):
        for condition in parsed[i]:
            try:
                members[:, i] &= _meets(columns, condition, any(optional[i : i + 1]), named)
            except DatasetError as error:
                raise DatasetError(f"group {group!r}: {error}") from None
    for place in dict.fromkeys(map(table.find, named_columns(groups, table.names))):
        if gaps := len(table) - columns[place].present:
            table.note(
                f"{columns[place].name} has no value in {counted(gaps, 'row')}; "
                "comparisons with it are false there"
            )
    return members


def note_unlisted(columns: Columns, groups: Sequence[str], members: np.ndarray) -> None:
    """A quota file lists every value of a column, so one that it lacks may be misspelt."""
    places = np.array(list(map(columns.table.find, named_columns(groups))))
    for place in dict.fromkeys(places.tolist()):
        column, listed = columns[place], members[:, places == place].any(axis=1)
        codes = column.codes[~listed & ~column.gaps[column.codes]]
        if len(codes):
            values = listing([repr(column.texts[code]) for code in np.unique(codes)], 5)
            rows = counted(len(codes), "row")
            columns.table.note(
                Caution(f"the quota file has no row for {values} in {column.name} ({rows})")
            )


def _meets(columns: Columns, condition: Condition, optional: bool, named: set[str]) -> np.ndarray:
    """named: the values of all groups. A cell that is one of them was not overlooked."""
    column = columns[columns.table.find(condition.column)]
    column.check_filled()
    if column.doubt:
        raise DatasetError(column.doubt)
    if doubt := list_doubt(column, columns.table.options):
        columns.table.note(Caution(doubt))
    if condition.operator in _ORDERINGS:
        return _compare(columns, column, condition)
    has = condition.operator == "has"
    matches = [
        matching.lists(column, value) if has else _equals(columns, column, value)
        for value in condition.values
    ]
    found = np.any(matches, axis=0)
    # Without one of several values a group only shrinks, so its seats are still its own.
    harmless = optional or (condition.operator != "!=" and found.any())
    seen = found | [key in named for key in column.keys]
    for value, match in zip(condition.values, matches, strict=True):
        if fold(value) and not match.any():
            matching.report_absent(columns.table, column, value, harmless)
        matching.note_near_misses(columns.table, column, value, found if has else seen, has)
        matching.note_respellings(columns.table, column, value, seen)
    return (~found & ~column.gaps if condition.operator == "!=" else found)[column.codes]


def _compare(columns: Columns, column: Column, condition: Condition) -> np.ndarray:
    value = condition.values[0]
    if column.levels:
        return _ORDERINGS[condition.operator](columns.values(column), _rank(column, value))
    if column.kind == "text":
        order = columns.table.options.spell("order", f"{column.name}=a<b<c")
        raise DatasetError(
            f"{condition.operator} needs numbers or dates, but column {column.name!r} holds "
            f"labels; give their order with {order}, or list the ones you mean, as in "
            f"{column.name}=a|b ({suggest(value, column.filled)})"
        )
    limit = _literal(columns, column, value)
    if math.isnan(limit):
        example = {"dates": "2024-01-31", "times": "08:30"}.get(column.kind, "60 or 1.5")
        raise DatasetError(
            f"column {column.name!r} holds {column.kind} like {example}, not {value!r}"
        )
    values = columns.values(column)
    if column.kind == "dates":
        values = _days_like(column, value, limit)[column.codes]
    return _ORDERINGS[condition.operator](values, limit)


def _days_like(column: Column, value: str, day: float) -> np.ndarray:
    """The column's distinct dates, on the terms of a group's value.

    With an offset that is an instant. Without one it is read off each cell's own clock, and
    without a time it means the whole day.
    """
    if has_zone(value):
        return column.numbers
    return np.floor(column.own_clock) if day.is_integer() else column.own_clock


def _rank(column: Column, value: str) -> float:
    ranks = {
        f"{rank:g}": rank
        for rank in column.levels.values()
        if any(f"{rank:g}" in key for key in column.levels)
    }
    rank = column.levels.get(fold(value), ranks.get(value))
    if rank is None:
        raise DatasetError(
            f"{value!r} is not on the scale of column {column.name!r}; "
            + suggest(value, column.levels)
        )
    return rank


def _equals(columns: Columns, column: Column, value: str) -> np.ndarray:
    """For each distinct text of the column, whether it is this value."""
    key = fold(value)
    if not key:
        return column.gaps
    equal = np.array([known == key for known in column.keys])
    if column.kind != "text":
        number = _literal(columns, column, value)
        dates = column.kind == "dates"
        equal |= (_days_like(column, value, number) if dates else column.numbers) == number
    return equal


def _literal(columns: Columns, column: Column, text: str) -> float:
    """A value from a group, on the column's scale; NaN if it is of another kind."""
    if column.kind == "times":
        return parse_time(text, column.unit == "m:s")
    order = columns.table.options.dates
    days = [parse_date(text, each) for each in ([order] if order else DATE_ORDERS)]
    if column.kind == "dates" or (not np.isnan(days).all() and _holds_serial_dates(column)):
        return _only(days, f"write the date {text!r} as year-month-day")
    numbers, units = zip(*(parse_number(text, mark) for mark in MARKS), strict=True)
    unit = max(units)
    if unit and column.unit and unit != column.unit:
        raise DatasetError(f"column {column.name!r} is in {column.unit}, not {unit}")
    if column.unit == "%" and not unit and abs(numbers[0]) > 1:
        raise DatasetError(f"column {column.name!r} holds percentages; write {text}%")
    if (column.mark or columns.decimal_mark) != "," and not math.isnan(numbers[0]):
        return numbers[0]
    return _only(numbers, f"write {text!r} without a thousands separator, or with four decimals")


def _holds_serial_dates(column: Column) -> bool:
    return bool(_SERIAL_DATES[0] < np.nanmedian(column.numbers) < _SERIAL_DATES[1])


def _only(readings: Sequence[float], advice: str) -> float:
    values = {value for value in readings if not math.isnan(value)}
    if len(values) > 1:
        raise DatasetError(f"the value can be read in two ways; {advice}")
    return values.pop() if values else math.nan
