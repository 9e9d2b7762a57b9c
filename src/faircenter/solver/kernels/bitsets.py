"""Sets of rows as bits: `bits[column]` holds the rows that a column meets, 64 to a word."""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from faircenter.solver.kernels.jit import inlined, kernel

ONE = np.uint64(1)
# Only the latest blocks of 64 columns are tried as stand-ins, so the work is linear in the columns.
_BLOCKS_TRIED = 1024


@inlined
def holds(word: np.uint64, row: int) -> bool:
    """Whether the word that has the place of `row` holds it."""
    return (word >> np.uint64(row & 63)) & ONE != 0


@inlined
def first_row(word: np.uint64, place: int) -> int:
    """The lowest row in the word at this place."""
    return 64 * place + int(np.int64(trailing_zeros(word)))  # type: ignore[call-arg]


@kernel
def mark_within(
    bits: np.ndarray, rows: np.ndarray, costs: np.ndarray, weights: np.ndarray, radius: float
) -> float:
    """Set `rows[j]` wherever weighted cost j is below the radius. Returns the least of the rest."""
    beyond = np.inf
    for column in range(len(bits)):
        least = np.inf
        for j in range(len(rows)):
            cost = costs[column, j] * weights[j]
            bits[column, np.uintp(rows[j] >> 6)] |= np.uint64(cost < radius) << np.uint64(
                rows[j] & 63
            )
            least = min(least, np.inf if cost < radius else cost)
        beyond = min(beyond, least)
    return beyond


@kernel
def distinct_columns(bits: np.ndarray) -> np.ndarray:
    """The first of each set of equal columns."""
    n, words = bits.shape
    width = int(np.log2(n)) + 2
    table = np.full(1 << width, -1, np.int32)
    first = np.zeros(n, np.bool_)
    for column in range(n):
        code = np.uint64(0)
        for w in range(words):
            code = (code ^ (code >> np.uint64(29)) ^ bits[column, w]) * np.uint64(
                0x9E3779B97F4A7C15
            )
        at = np.int64(code >> np.uint64(64 - width))
        while table[at] >= 0 and not _equal(bits, table[at], column):
            at = (at + 1) & (len(table) - 1)
        if table[at] < 0:
            table[at], first[column] = column, True
    return np.flatnonzero(first)


@inlined
def _equal(bits: np.ndarray, one: int, other: int) -> bool:
    differing = np.uint64(0)
    for w in range(bits.shape[1]):
        differing |= bits[one, w] ^ bits[other, w]
    return differing == 0


@kernel
def maximal_columns(bits: np.ndarray) -> np.ndarray:
    """Which columns are a subset of no earlier one. It is quickest if like ones stand together."""
    n, words = bits.shape
    # For each 64 columns kept, and each row, those that meet it.
    meeting = np.zeros((n // 64 + 1, 64 * words), np.uint64)
    rows = np.empty(64 * words + 3, np.uint32)
    maximal = np.zeros(n, np.bool_)
    kept = 0
    for column in range(n):
        size = 0
        for w in range(words):
            word = bits[column, w]
            while word:
                rows[size] = first_row(word, w)
                size += 1
                word &= word - ONE
        rows[size : size + 3] = rows[0]  # rows are looked at four at a time
        supersets = np.uint64(0)
        blocks = (kept + 63) // 64
        for block in range(blocks - 1, max(blocks - _BLOCKS_TRIED, 0) - 1, -1):
            supersets = ~np.uint64(0)
            for i in range(0, size, 4):
                supersets &= meeting[block, rows[i]] & meeting[block, rows[i + 1]]
                supersets &= meeting[block, rows[i + 2]] & meeting[block, rows[i + 3]]
                if not supersets:
                    break
            if supersets:
                break
        maximal[column] = not supersets
        if not supersets:
            for i in range(size):
                meeting[kept >> 6, rows[i]] |= ONE << np.uint64(kept & 63)
            kept += 1
    return maximal
