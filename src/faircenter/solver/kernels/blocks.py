"""Blocks of float32 costs, written out. Vector lanes run across clients."""

from typing import Any

import numpy as np

from faircenter.solver.kernels.jit import inlined, kernel
from faircenter.solver.kernels.lanes import cost_of, four_totals
from faircenter.solver.kernels.simd import WIDTH, aligned, maximum, multiply_add, splat, store

# Covers the square root, the square, and its own multiplication.
_SHRINK = 1 - 16 * 2.0**-24
# Floats of the panels that stay in cache while the facilities pass. More gives longer writes.
_STRETCH = 2**13
# A cache line of floats.
_LINE = 16


@kernel
def fill_rows(
    facilities: np.ndarray,
    facility_rows: np.ndarray,
    panels: np.ndarray,
    first_client: int,
    form: tuple[int, int, bool],
    arc: np.ndarray,
    floor: float,
    out: np.ndarray,
) -> None:
    """Lower bounds on the costs to the packed clients from `first_client`, a multiple of WIDTH."""
    columns, clients, last = facilities.shape[1], out.shape[1], len(facility_rows) - 1
    rows, flat, spare = facilities.reshape(-1), out.reshape(-1), aligned(WIDTH)
    stretch = max(_STRETCH // (WIDTH * columns), 1) * WIDTH
    for start in range(first_client, clients, stretch):
        for f in range(0, last + 1, 4):
            a, b, c, d = f, min(f + 1, last), min(f + 2, last), min(f + 3, last)
            at = (
                facility_rows[a] * columns,
                facility_rows[b] * columns,
                facility_rows[c] * columns,
                facility_rows[d] * columns,
            )
            for j in range(start, min(start + stretch, clients), WIDTH):
                totals = four_totals(panels, j * columns, rows, at, columns, form[0])
                room = clients - j
                _write(cost_of(totals[0], form, arc), floor, flat, a * clients + j, room, spare)
                _write(cost_of(totals[1], form, arc), floor, flat, b * clients + j, room, spare)
                _write(cost_of(totals[2], form, arc), floor, flat, c * clients + j, room, spare)
                _write(cost_of(totals[3], form, arc), floor, flat, d * clients + j, room, spare)


@inlined
def _write(cost: Any, floor: float, flat: np.ndarray, at: int, room: int, spare: Any) -> None:
    lowered = maximum(multiply_add(cost, splat(_SHRINK), splat(-floor)), splat(0.0))
    if room >= WIDTH:
        store(flat, at, lowered)
    else:
        store(spare, 0, lowered)
        for lane in range(room):
            flat[np.uintp(at + lane)] = spare[lane]


@kernel
def mirror_rows(square: np.ndarray, start: int, stop: int) -> None:
    """Copy rows `start` to `stop`, from column `stop` on, to their places below the diagonal."""
    for first in range(stop, len(square), _LINE):
        for top in range(start, stop, _LINE):
            for j in range(np.uintp(first), np.uintp(min(first + _LINE, len(square)))):
                for i in range(np.uintp(top), np.uintp(min(top + _LINE, stop))):
                    square[j, i] = square[i, j]
