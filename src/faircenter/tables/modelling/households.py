"""Rows that share a value, such as an address, and so may have one seat between them."""

import csv
import re
from dataclasses import dataclass

import numpy as np

from faircenter.tables.errors import DatasetError, counted
from faircenter.tables.parsing.columns import Columns, factorize
from faircenter.tables.parsing.syntax import quoted
from faircenter.tables.parsing.table import Table
from faircenter.tables.text import fold_all

# "3, High St." is "3 High St".
_PUNCTUATION = re.compile(r"[.,](?= |$)")


@dataclass(frozen=True, eq=False)
class Households:
    """codes: each row's value, or its values in several columns; a row with none has its own.

    shared: the codes of two candidates or more. count: how many codes the candidates have.
    """

    cells: dict[str, tuple[str, ...]]
    codes: np.ndarray
    shared: list[int]
    count: int

    @property
    def name(self) -> str:
        return ",".join(self.cells)

    def group(self, code: int) -> str:
        row = int(np.argmax(self.codes == code))
        return " & ".join(f"{quoted(name)}={quoted(it[row])}" for name, it in self.cells.items())


def household_columns(table: Table, text: str) -> list[int]:
    """The column of this very name, or else those that the text lists."""
    names = [text] if table.called(text) else next(csv.reader([text], skipinitialspace=True), [""])
    return list(dict.fromkeys(table.find(name.strip()) for name in names))


def households(columns: Columns, text: str, candidates: np.ndarray | None) -> Households:
    table = columns.table
    cells = {table.names[at]: table.cells[at] for at in household_columns(table, text)}
    values = np.column_stack([_values(columns, name, column) for name, column in cells.items()])
    codes = np.zeros(len(table), np.intp)
    for column in values.T:
        codes = np.unique(codes * (len(table) + 1) + column + 1, return_inverse=True)[1]
    if (gaps := (values < 0).all(axis=1)).any():
        codes[gaps] = codes.max() + 1 + np.arange(gaps.sum())
        table.notes.append(
            f"{','.join(cells)} has no value in {counted(gaps.sum(), 'row')}; "
            "those share it with no one"
        )
    sizes = np.bincount(codes if candidates is None else codes[candidates])
    return Households(cells, codes, np.flatnonzero(sizes > 1).tolist(), int((sizes > 0).sum()))


def _values(columns: Columns, name: str, cells: tuple[str, ...]) -> np.ndarray:
    """A code for each cell, -1 if it is blank. By text, as two long numbers can be one float."""
    written, spellings = factorize(fold_all(cells))
    merged = factorize([_PUNCTUATION.sub("", key) for key in spellings])[0]
    blank = np.array(list(map(columns.is_blank, spellings)))
    if blank.all():
        raise DatasetError(f"column {name!r} is empty")
    return np.where(blank, -1, merged)[written]
