"""The table of the dynamic program: the fewest items that cover each vector of demands.

A state is a vector below the quotas, numbered in mixed radix with the last group fastest. The
groups are split in two, so that the table is a matrix and an item's effect is two short maps.
"""

import numpy as np

from faircenter.solver.kernels.jit import kernel


@kernel
def _after_item(radices: np.ndarray, member: np.ndarray, out: np.ndarray) -> None:
    """Map each state to what is still demanded once the item is taken."""
    out[0] = 0
    stride = 1
    for g in range(len(radices) - 1, -1, -1):
        for digit in range(1, radices[g]):
            for state in range(stride):
                out[digit * stride + state] = out[state] + (digit - member[g]) * stride
        stride *= radices[g]


@kernel
def add_items(
    fewest: np.ndarray,
    reached_by: np.ndarray,
    radices: np.ndarray,
    split: int,
    members: np.ndarray,
    start: int,
    stop: int,
) -> None:
    """Let the table use each of the items `members[start:stop]` once.

    `reached_by[size - 1, row, column]` records the item that brought a state down to that size.
    """
    n_rows, n_columns = fewest.shape
    row_after = np.empty(n_rows, np.uint32)
    column_after = np.empty(n_columns, np.uint32)
    for item in range(start, stop):
        _after_item(radices[:split], members[item, :split], row_after)
        _after_item(radices[split:], members[item, split:], column_after)
        # Downwards, so that a state reads smaller ones before this item has changed them.
        for row in range(n_rows - 1, -1, -1):
            source = row_after[row]
            if fewest[source, 0] + 1 >= fewest[row, n_columns - 1]:
                continue  # a row's first entry is its least and its last its greatest
            for step in range(n_columns):
                column = np.uint64(n_columns - 1 - step)
                size = fewest[source, column_after[column]] + 1
                if size < fewest[row, column]:
                    fewest[row, column] = size
                    reached_by[size - 1, row, column] = item
