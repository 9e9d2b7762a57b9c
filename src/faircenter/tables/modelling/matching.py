"""A group's value against a column's cells: lists that hold it, near misses, and its absence."""

import re
import unicodedata

import numpy as np

from faircenter.tables.errors import Caution, DatasetError, counted, suggest
from faircenter.tables.parsing.column import Column
from faircenter.tables.parsing.lists import holds, split
from faircenter.tables.parsing.syntax import quoted
from faircenter.tables.parsing.table import Table
from faircenter.tables.text import fold


def lists(column: Column, value: str) -> np.ndarray:
    """For each distinct text of the column, whether it is a list with this value in it."""
    if not (wanted := split(value, column.spaced)):
        return column.gaps
    return np.array([holds(items, wanted) for items in column.items])


def note_near_misses(
    table: Table, column: Column, value: str, found: np.ndarray, has: bool
) -> None:
    """Warn of the cells outside `found` that the user may well have meant."""
    if column.kind != "text" or column.levels or not fold(value):
        return
    if has:
        word = re.compile(rf"(?<!\w){re.escape(fold(value))}(?!\w)")
        near = np.array([bool(word.search(key)) for key in column.keys])
        verb, advice = "mention", "`has` looks for whole items, split at ; , | / + & or and"
    else:
        near = lists(column, value)
        verb, advice = (
            "list",
            f"= matches whole cells, and `{_has(column, value)}` counts these too",
        )
    if (missed := near & ~found).any():
        cells = counted(int(missed[column.codes].sum()), "more cell")
        example = column.texts[int(missed.argmax())]
        verb += "s" * cells.endswith("l")
        table.note(Caution(f"{cells} of {column.name} {verb} {value}, as in {example!r}; {advice}"))


def note_respellings(table: Table, column: Column, value: str, found: np.ndarray) -> None:
    """Zurich beside Zürich, or "Female." beside "Female"."""
    if column.kind != "text" or column.listed:
        return
    bare = _bare(value)
    if (missed := ~found & ~column.gaps & [_bare(key) == bare for key in column.keys]).any():
        other, rows = column.texts[int(missed.argmax())], int(missed[column.codes].sum())
        table.note(
            Caution(
                f"{column.name} has {other!r} in {counted(rows, 'row')}, which is not {value!r}; "
                f"for both, write {quoted(value)}|{quoted(other)}"
            )
        )


def report_absent(table: Table, column: Column, value: str, harmless: bool) -> None:
    """Some pools just have no such row. But a slip must not pass for a quota that is met."""
    known = column.filled
    if column.listed:
        known = [item for items in column.items for item in items]
    message = f"no row has {value!r} in column {column.name!r}"
    if column.kind == "text" and lists(column, value).any():
        raise DatasetError(
            f"{message} by itself; for lists that hold it, use `{_has(column, value)}`"
        )
    # Perhaps a further condition with a misspelt column, or => for >=.
    garbled = re.search(r"(&| and ).* has ", value) or (column.kind != "text" and value[0] in "<>")
    if not harmless or garbled or _bare(value) in map(_bare, known):
        raise DatasetError(f"{message}; {suggest(value, known)}")
    table.note(Caution(f"{message}, so it counts for no one ({suggest(value, known)})"))


def _has(column: Column, value: str) -> str:
    return f"{quoted(column.name)} has {quoted(value)}"


def _bare(text: str) -> str:
    """Without accents, spaces, a full stop and the dashes between words."""
    letters = unicodedata.normalize("NFKD", fold(text))
    return re.sub(r"[\u0300-\u036f _]|\.$|(?<=\w) ?[-–—] ?(?=\w)", "", letters)
