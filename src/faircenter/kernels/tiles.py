"""The hot loop: float32 costs, capped and summed in registers, with no matrix in between.

A row of `facilities` is (x, |x|²) and a row of `clients` is (-2y, |y|²), so a squared distance is
a dot product and two additions. Vector lanes run across facilities.
"""

from typing import Any

import numpy as np

from faircenter.kernels.jit import inlined, kernel
from faircenter.kernels.simd import (
    WIDTH,
    add,
    aligned,
    load,
    maximum,
    minimum,
    multiply_add,
    splat,
    square_root,
    store,
)

# Clients summed in float32 before the sum moves to float64. They also fit the first cache.
BLOCK = 128
# Squared distances are raised to this, which keeps the square root defined.
FLOOR = 1e-30
# A packed client is its row, then its weight and its two caps.
_EXTRAS = 3


@kernel
def capped_sums(
    facilities: np.ndarray,
    facility_rows: np.ndarray,
    clients: np.ndarray,
    client_rows: np.ndarray,
    weights: np.ndarray,
    caps: np.ndarray,
    ends: np.ndarray,
    root: bool,
) -> np.ndarray:
    """sums[c, s, f] = Σ weights[j] · min(cost(f, j), caps[c, j]) over the clients of segment s.

    There are two rows of caps. Segment s ends before position `ends[s]` of `client_rows`.
    """
    columns = facilities.shape[1]
    panels = _pack_facilities(facilities, facility_rows)
    block = aligned(BLOCK * (columns + _EXTRAS))
    partial = aligned(2 * WIDTH)
    sums = np.zeros((2, len(ends), len(facility_rows)))
    for segment in range(len(ends)):
        for start in range(ends[segment - 1] if segment else 0, ends[segment], BLOCK):
            stop = min(start + BLOCK, ends[segment])
            _pack_clients(clients, client_rows, weights, caps, start, stop, block)
            for first in range(0, len(facility_rows), WIDTH):
                _sum_tile(panels, first * columns, block, stop - start, columns, root, partial)
                for cap in range(2):
                    for lane in range(min(WIDTH, len(facility_rows) - first)):
                        sums[cap, segment, np.uintp(first + lane)] += partial[cap * WIDTH + lane]
    return sums


@kernel
def _sum_tile(
    panels: np.ndarray,
    panel: int,
    block: np.ndarray,
    count: int,
    columns: int,
    root: bool,
    partial: np.ndarray,
) -> None:
    """One panel of facilities against one block of clients, four clients at a time."""
    norm, stride = columns - 1, columns + _EXTRAS
    sums = splat(0.0), splat(0.0)
    for j in range(0, count, 4):
        a, b, c, d = j * stride, (j + 1) * stride, (j + 2) * stride, (j + 3) * stride
        norms = load(panels, panel + norm * WIDTH)
        to_a, to_b = add(norms, _spread(block, a + norm)), add(norms, _spread(block, b + norm))
        to_c, to_d = add(norms, _spread(block, c + norm)), add(norms, _spread(block, d + norm))
        for axis in range(norm):
            x = load(panels, panel + axis * WIDTH)
            to_a = multiply_add(x, _spread(block, a + axis), to_a)
            to_b = multiply_add(x, _spread(block, b + axis), to_b)
            to_c = multiply_add(x, _spread(block, c + axis), to_c)
            to_d = multiply_add(x, _spread(block, d + axis), to_d)
        sums = _add_client(sums, to_a, block, a + columns, root)
        sums = _add_client(sums, to_b, block, b + columns, root)
        sums = _add_client(sums, to_c, block, c + columns, root)
        sums = _add_client(sums, to_d, block, d + columns, root)
    store(partial, 0, sums[0])
    store(partial, WIDTH, sums[1])


@inlined
def _spread(block: np.ndarray, at: int) -> Any:
    # An unsigned index spares numba's test for a negative one.
    return splat(block[np.uintp(at)])


@inlined
def _add_client(sums: Any, squared: Any, block: np.ndarray, extras: int, root: bool) -> Any:
    cost = maximum(squared, splat(FLOOR))
    if root:
        cost = square_root(cost)
    weight = _spread(block, extras)
    return (
        multiply_add(weight, minimum(cost, _spread(block, extras + 1)), sums[0]),
        multiply_add(weight, minimum(cost, _spread(block, extras + 2)), sums[1]),
    )


@kernel
def _pack_facilities(facilities: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Panels of WIDTH facilities, each stored column by column."""
    columns = facilities.shape[1]
    panels = aligned((len(rows) + WIDTH - 1) // WIDTH * WIDTH * columns)
    for f in range(len(rows)):
        first = f // WIDTH * WIDTH * columns + f % WIDTH
        for column in range(columns):
            panels[first + column * WIDTH] = facilities[rows[f], column]
    return panels


@kernel
def _pack_clients(
    clients: np.ndarray,
    rows: np.ndarray,
    weights: np.ndarray,
    caps: np.ndarray,
    start: int,
    stop: int,
    block: np.ndarray,
) -> None:
    """Copy clients `start` to `stop`, and weightless ones up to a multiple of four."""
    columns = clients.shape[1]
    for slot in range((stop - start + 3) // 4 * 4):
        j, at = min(start + slot, stop - 1), slot * (columns + _EXTRAS)
        row = rows[j]
        for column in range(columns):
            block[np.uintp(at + column)] = clients[row, column]
        block[at + columns] = weights[j] if start + slot < stop else 0.0
        block[at + columns + 1] = caps[0, j]
        block[at + columns + 2] = caps[1, j]
