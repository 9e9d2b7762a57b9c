"""Lower bounds for whole cells of facilities at once, by planes. docs/bound.md derives them."""

import numpy as np

from faircenter.solver.kernels.bisection import LEAF
from faircenter.solver.kernels.jit import inlined, kernel
from faircenter.solver.kernels.lengths import lengths_to
from faircenter.solver.kernels.penalties import swap_penalty
from faircenter.solver.kernels.simd import (
    WIDE,
    aligned,
    lanes_less,
    load_wide,
    lowest_bit,
    maximum,
    minimum,
    multiply_add,
    splat_wide,
    store,
    total,
    where_less,
)

Arrays = tuple[np.ndarray, ...]

# Leaves summed in float32 before the sums move to float64.
_RUN = 8
# A plane is its slopes, then these: its height, its curvature, and the size of its terms.
_HEIGHT, _CURVATURE, _SIZE = -3, -2, -1


@kernel
def cell_bounds(
    facilities: np.ndarray,
    cells: Arrays,
    clients: Arrays,
    caps: np.ndarray,
    form: tuple[int, int, float],
    swaps: Arrays,
    out: np.ndarray,
) -> int:
    """For each member of a cell, a lower bound on its best swap. Returns the pairs that it costed.

    cells: the members, where each cell starts among them, its middle and its radius.
    clients: their panels and factors; the leaves' pivots, flat and in panels, spans and slots.
    caps: a row of what the clients pay, and perhaps one of what they would without their centre.
    swaps: the slots by rising loss, the losses, the centres, and the quotas' masks and margins.
    With one row of caps and one slot without a loss, the bound is on the facility's score.
    """
    members, starts, middles, radii = cells
    panels, factors, pivots, pivot_panels, spans, slots = clients
    (by_loss, loss, centers, masks, margins), (order, _, shrink) = swaps, form
    axes, flat, work = facilities.shape[1], middles.reshape(-1), 0
    planes, sums = np.zeros((len(loss) + 1, axes + 3)), aligned((axes + 3) * WIDE)
    leaves, touched = np.empty(len(spans), np.int64), np.empty(len(loss), np.int64)
    error, part = (1 - shrink) * 16 + (_RUN * LEAF // WIDE + 32) * 2.0**-24, np.empty(axes + 3)
    middle = np.empty(axes, np.float32)
    for cell in range(len(radii)):
        found = count = 0
        for first in range(0, len(spans), WIDE):
            away = lengths_to(pivot_panels, first * axes, flat, cell * axes, axes, order)
            limit = load_wide(spans, first) + splat_wide(radii[cell])
            bits = lanes_less(away * splat_wide(shrink), limit)
            while bits:
                leaves[found], found, bits = first + lowest_bit(bits), found + 1, bits & bits - 1
        start, work = 0, work + found * LEAF * len(caps)
        while start < found:
            slot, stop = slots[leaves[start]], start + 1
            while stop < min(found, start + _RUN) and slots[leaves[stop]] == slot:
                stop += 1
            if count == 0 or touched[count - 1] != slot:
                touched[count], count = slot, count + 1
            for row in range(len(caps)):
                for leaf in leaves[start:stop]:
                    for axis in range(axes):
                        middle[axis] = middles[cell, axis] - pivots[leaf * axes + axis]
                    for j in range(leaf * LEAF, (leaf + 1) * LEAF, WIDE):
                        served = panels, factors, caps[row]
                        _add_clients(served, j, middle, radii[cell], form, sums)
                for term in range(axes + 3):
                    part[term] = total(load_wide(sums, term * WIDE))
                    store(sums, term * WIDE, splat_wide(0.0))
                part[_HEIGHT] -= error * part[_SIZE]
                # The last plane is for all clients. A slot's is what changes if its centre closes.
                for term in range(axes + 3):
                    planes[-1, term] += part[term] * (row == 0)
                    planes[slot, term] += part[term] * (2 * row - 1) * (len(caps) - 1)
            start = stop
        for at in range(starts[cell], starts[cell + 1]):
            f, best = members[at], np.inf
            for slot in touched[:count]:
                change = loss[slot] + swap_penalty(masks, margins, centers[slot], f)
                best = min(best, change + _read(planes, slot, facilities, f, middles, cell))
            for slot in by_loss:
                if loss[slot] >= best:
                    break
                best = min(best, loss[slot] + swap_penalty(masks, margins, centers[slot], f))
            out[at] = best + _read(planes, len(loss), facilities, f, middles, cell)
        for at in range(count + 1):
            for term in range(axes + 3):
                planes[touched[at] if at < count else -1, term] = 0.0
    return work


@inlined
def _add_clients(
    served: Arrays,
    j: int,
    middle: np.ndarray,
    radius: float,
    form: tuple[int, int, float],
    sums: np.ndarray,
) -> None:
    (panels, factors, caps), (order, power, _), zero = served, form, splat_wide(0.0)
    axes = len(middle)
    length = lengths_to(panels, j * axes, middle, 0, axes, order)
    nearest, farthest = maximum(length - splat_wide(radius), zero), length + splat_wide(radius)
    factor, cap = load_wide(factors, j), load_wide(caps, j)
    # `here`, `nearest` and `farthest` become costs, and `slope` the derivative at `length`.
    here, slope, exponent = length, factor, 1
    while exponent < power:
        slope, exponent = slope * (here + here), 2 * exponent
        here, nearest, farthest = here * here, nearest * nearest, farthest * farthest
    low = minimum(nearest * factor - cap, zero)
    high = maximum(farthest * factor - cap, zero)
    # The slope of the chord. The height holds for any share from 0 to 1.
    share = minimum((zero - low) / maximum(high - low, splat_wide(1e-30)), splat_wide(1.0))
    height = minimum(low - share * low, zero - share * high) + share * (here * factor - cap)
    at, pull = axes * WIDE, share * slope
    store(sums, at, load_wide(sums, at) + height)
    if order == 2 and power == 2:
        store(sums, at + WIDE, multiply_add(share, factor, load_wide(sums, at + WIDE)))
    size = where_less(low, zero, farthest * factor + cap, zero)
    store(sums, at + 2 * WIDE, load_wide(sums, at + 2 * WIDE) + size)
    if order == 2:
        pull = pull / maximum(length, splat_wide(1e-9))
    for axis in range(axes):
        away = splat_wide(middle[axis]) - load_wide(panels, j * axes + axis * WIDE)
        term = away * pull if order == 2 else where_less(away, zero, zero - pull, pull)
        store(sums, axis * WIDE, load_wide(sums, axis * WIDE) + term)


@inlined
def _read(
    planes: np.ndarray, plane: int, facilities: np.ndarray, f: int, middles: np.ndarray, cell: int
) -> float:
    value = planes[plane, _HEIGHT]
    for axis in range(facilities.shape[1]):
        away = np.float64(facilities[f, axis]) - middles[cell, axis]
        value += away * (planes[plane, axis] + planes[plane, _CURVATURE] * away)
    return value
