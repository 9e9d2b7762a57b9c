"""The hot loop: float32 costs, capped and summed in registers, with no matrix in between.

Vector lanes run across facilities. `lanes` has the layout of the rows and the costs themselves.
"""

from typing import Any

import numpy as np

from faircenter.solver.kernels.curves import PLAIN, ROOT
from faircenter.solver.kernels.jit import inlined, kernel
from faircenter.solver.kernels.lanes import cost_of, four_totals, pack_panels, spread
from faircenter.solver.kernels.simd import WIDTH, aligned, minimum, multiply_add, splat, store

# Clients summed in float32 before the sum moves to float64. They also fit the first cache.
BLOCK = 128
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
    form: tuple[int, int, bool],
    arc: np.ndarray,
) -> np.ndarray:
    """sums[c, s, f] = Σ weights[j] · min(cost(f, j), caps[c, j]) over the clients of segment s.

    There are two rows of caps. Segment s ends before position `ends[s]` of `client_rows`.
    """
    columns = facilities.shape[1]
    panels = pack_panels(facilities, facility_rows)
    block = aligned(BLOCK * (columns + _EXTRAS))
    partial = aligned(2 * WIDTH)
    sums = np.zeros((2, len(ends), len(facility_rows)))
    for segment in range(len(ends)):
        for start in range(ends[segment - 1] if segment else 0, ends[segment], BLOCK):
            stop = min(start + BLOCK, ends[segment])
            _pack_clients(clients, client_rows, weights, caps, start, stop, block)
            for first in range(0, len(facility_rows), WIDTH):
                _sum_tile(panels, first * columns, block, stop - start, columns, form, arc, partial)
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
    form: tuple[int, int, bool],
    arc: np.ndarray,
    partial: np.ndarray,
) -> None:
    """One panel of facilities against one block of clients."""
    order, curve, square = form
    # The commonest forms get loops of their own, in which no branch crowds the registers.
    if order == 2 and curve == ROOT and not square:
        sums = _sum_fours(panels, panel, block, count, columns, (2, ROOT, False), arc)
    elif order == 2 and curve == PLAIN and not square:
        sums = _sum_fours(panels, panel, block, count, columns, (2, PLAIN, False), arc)
    else:
        sums = _sum_fours(panels, panel, block, count, columns, form, arc)
    store(partial, 0, sums[0])
    store(partial, WIDTH, sums[1])


@inlined
def _sum_fours(
    panels: np.ndarray,
    panel: int,
    block: np.ndarray,
    count: int,
    columns: int,
    form: tuple[int, int, bool],
    arc: np.ndarray,
) -> Any:
    stride = columns + _EXTRAS
    sums = splat(0.0), splat(0.0)
    for j in range(0, count, 4):
        at = j * stride, (j + 1) * stride, (j + 2) * stride, (j + 3) * stride
        a, b, c, d = four_totals(panels, panel, block, at, columns, form[0])
        sums = _add_client(sums, cost_of(a, form, arc), block, at[0] + columns)
        sums = _add_client(sums, cost_of(b, form, arc), block, at[1] + columns)
        sums = _add_client(sums, cost_of(c, form, arc), block, at[2] + columns)
        sums = _add_client(sums, cost_of(d, form, arc), block, at[3] + columns)
    return sums


@inlined
def _add_client(sums: Any, cost: Any, block: np.ndarray, extras: int) -> Any:
    weight = spread(block, extras)
    return (
        multiply_add(weight, minimum(cost, spread(block, extras + 1)), sums[0]),
        multiply_add(weight, minimum(cost, spread(block, extras + 2)), sums[1]),
    )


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
