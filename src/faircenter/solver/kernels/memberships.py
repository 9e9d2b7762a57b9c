"""Loops over a facilities-by-groups matrix of memberships."""

import numpy as np

from faircenter.solver.kernels.jit import kernel

_TILE_ROWS = 256


@kernel
def membership_codes(groups: np.ndarray) -> np.ndarray:
    """Each row as an integer whose bit g says whether it is in group g. For up to 16 groups."""
    n, t = groups.shape
    codes = np.empty(n, np.uint16)
    for row in range(n):
        code = np.int64(0)
        for g in range(t):
            code |= np.int64(groups[row, g]) << g
        codes[row] = code
    return codes


@kernel
def count_codes(codes: np.ndarray, counts: np.ndarray) -> None:
    for code in codes:
        counts[code] += 1


@kernel
def _uniform_below(counter: np.uint64, bound: int) -> int:
    """Draw number `counter` of the SplitMix64 generator, scaled to 0 .. bound - 1."""
    z = counter * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.int64(((z >> np.uint64(32)) * np.uint64(bound)) >> np.uint64(32)))


@kernel
def draw_memberships(groups: np.ndarray, most: int, counter: int) -> None:
    """Put each row in 1 to `most` groups, all uniformly. A row uses t + 1 counter values."""
    n, t = groups.shape
    wanted = np.empty(_TILE_ROWS, np.int64)
    joins = np.empty((t, _TILE_ROWS), np.bool_)
    for start in range(0, n, _TILE_ROWS):  # a tile at a time, so that the draws vectorize
        first = counter + start * (t + 1)
        for row in range(_TILE_ROWS):
            wanted[row] = 1 + _uniform_below(np.uint64(first + row * (t + 1) + t), most)
        for g in range(t):
            for row in range(_TILE_ROWS):
                draw = _uniform_below(np.uint64(first + row * (t + 1) + g), t - g)
                joins[g, row] = draw < wanted[row]
                wanted[row] -= draw < wanted[row]
        tile = groups[start : start + _TILE_ROWS]
        for g in range(t):
            for row in range(len(tile)):
                tile[row, g] = joins[g, row]
