"""The preparation behind the paper's tables: every column as one number, at unit length."""

from collections.abc import Sequence

import numpy as np

from faircenter.tables.parsing.columns import Columns

_GAPS = ("", "?")


def encode_paper(columns: Columns, places: Sequence[int]) -> np.ndarray:
    return np.column_stack([_unit_length(_numbers(columns, place)) for place in places])


def _numbers(columns: Columns, place: int) -> np.ndarray:
    """A column of numbers with its median in the gaps; of any other, the ranks of its texts."""
    column = columns[place]
    markers = {*_GAPS, *columns.table.options.missing}
    gaps = np.array([text in markers for text in column.texts])
    if column.kind == "numbers" and not np.isnan(column.numbers[~gaps]).any():
        values = column.numbers[column.codes]
        return np.where(np.isnan(values), np.nanmedian(values), values)
    ranks = {text: rank for rank, text in enumerate(sorted(column.texts))}
    return np.array([ranks[text] for text in column.texts], float)[column.codes]


def _unit_length(values: np.ndarray) -> np.ndarray:
    return values / (np.linalg.norm(values) or 1.0)
