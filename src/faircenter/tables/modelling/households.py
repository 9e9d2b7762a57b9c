"""Rows that share a value, such as an address, and so may have one seat between them."""

import re
from dataclasses import dataclass

import numpy as np

from faircenter.tables.errors import DatasetError, counted
from faircenter.tables.parsing.columns import Columns, factorize
from faircenter.tables.parsing.syntax import quoted
from faircenter.tables.text import fold_all

# "3, High St." is "3 High St".
_PUNCTUATION = re.compile(r"[.,](?= |$)")


@dataclass(frozen=True, eq=False)
class Households:
    """codes: each row's value; a row without one has a code of its own.

    shared: the codes of two candidates or more. count: how many codes the candidates have.
    """

    name: str
    cells: tuple[str, ...]
    codes: np.ndarray
    shared: list[int]
    count: int

    def group(self, code: int) -> str:
        return f"{quoted(self.name)}={quoted(self.cells[int(np.argmax(self.codes == code))])}"


def households(columns: Columns, name: str, candidates: np.ndarray | None) -> Households:
    table = columns.table
    at = table.find(name)
    # By their text, since long numbers that differ can be one float.
    written, spellings = factorize(fold_all(table.cells[at]))
    merged, keys = factorize([_PUNCTUATION.sub("", key) for key in spellings])
    codes, gaps = merged[written], np.array(list(map(columns.is_blank, spellings)))[written]
    if gaps.all():
        raise DatasetError(f"column {table.names[at]!r} is empty")
    if gaps.any():
        codes[gaps] = len(keys) + np.arange(gaps.sum())
        table.notes.append(
            f"{table.names[at]} has no value in {counted(gaps.sum(), 'row')}; "
            "those share it with no one"
        )
    sizes = np.bincount(codes if candidates is None else codes[candidates])
    shared = np.flatnonzero(sizes > 1).tolist()
    return Households(table.names[at], table.cells[at], codes, shared, int((sizes > 0).sum()))
