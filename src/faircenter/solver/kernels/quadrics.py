"""Lower bounds for whole cells of neighbouring facilities at once, by quadrics.

A client adds min(0, t) to a facility's score, where t is its cost less its cap. The cost is convex,
so t is at least its tangent at the cell's middle. And min(0, t) is at least -(t - a)² / 4a for any
a > 0: a parabola that touches it at a and at -a. So a quadratic function of the facility's position
bounds the client's term, and such functions add up.

A client that pays less than its cap in all of the cell needs no parabola, and its squared Euclidean
cost no tangent either. One that pays its cap in all of it adds nothing.
"""

from typing import Any, NamedTuple

import numpy as np

from faircenter.solver.kernels.bisection import LEAF
from faircenter.solver.kernels.client_leaves import ROUNDING, Form, Leaves, find_leaves
from faircenter.solver.kernels.jit import inlined, kernel
from faircenter.solver.kernels.lengths import lengths_to
from faircenter.solver.kernels.penalties import swap_penalty
from faircenter.solver.kernels.simd import (
    WIDE,
    absolute,
    aligned,
    lanes_less,
    load_wide,
    maximum,
    splat_wide,
    store,
    total,
    where_less,
)

# Leaves summed in float32 before the sums move to float64. More are quicker, and lose more digits.
_RUN = 8
# The terms of a quadric: its height at the middle of the cell, the factor of the squared length
# from there, and the size of what was summed, which bounds its rounding. Then come a slope for each
# axis, and a factor for each product of an axis with itself or an earlier one.
_HEIGHT, _CURVATURE, _SIZE, _SLOPES = 0, 1, 2, 3
# Divisors are kept above these: a cost, a cell's radius, and a length, which is within its slack.
_LEAST_COST, _LEAST_RADIUS, _LEAST_LENGTH = 1e-30, 1e-6, 1e-20
# A parabola should touch near the values of t in its cell. Those usually differ from the middle's
# by this share of the most that they can, over the root of the number of axes.
_USUAL_SPREAD = 0.5


class Cells(NamedTuple):
    """Cell c is `members[starts[c] : starts[c + 1]]`, all within `radii[c]` of `middles[c]`."""

    members: np.ndarray
    starts: np.ndarray
    middles: np.ndarray
    radii: np.ndarray


class Caps(NamedTuple):
    """The most that each client pays."""

    rows: np.ndarray  # as things are and, for swaps, a second row for when its centre has closed
    spans: np.ndarray  # for each leaf, the length from its pivot past which no cost is below a cap
    slots: np.ndarray  # for each leaf, the slot of the one centre that serves all of its clients


class Slots(NamedTuple):
    """The centres that a facility could replace. `penalties` explains masks and margins."""

    by_loss: np.ndarray  # the slots, in the order of rising loss
    losses: np.ndarray  # what closing each centre adds to the cost
    centers: np.ndarray
    masks: np.ndarray
    margins: np.ndarray


class _Lanes(NamedTuple):
    """Room to work on a panel, with a client in each lane."""

    sums: np.ndarray  # a quadric in each lane
    gradient: np.ndarray  # of the costs, at the middle of the cell


@kernel
def cell_bounds(
    facilities: np.ndarray,
    cells: Cells,
    clients: Leaves,
    caps: Caps,
    form: Form,
    slots: Slots,
    out: np.ndarray,
) -> int:
    """Put in `out`, for each member of a cell, a lower bound on what its best swap adds.

    A swap adds the facility's score under the first row of caps, the loss of the centre that
    closes, the quotas' penalties, and a correction for that centre's clients, whose caps rise to
    the second row. With one row of caps and one slot without a loss, only the score is left.

    Returns the number of pairs of a cell and a client that it costed.
    """
    axes, k, pairs = facilities.shape[1], len(slots.losses), 0
    terms = _SLOPES + axes + axes * (axes + 1) // 2
    score, corrections, of_run = np.zeros(terms), np.zeros((k, terms)), np.empty(terms)
    lanes = _Lanes(aligned(terms * WIDE), aligned(axes * WIDE))
    leaves, touched = np.empty(len(caps.spans), np.int64), np.empty(k, np.int64)
    centred = np.empty(axes, np.float32)
    for cell in range(len(cells.radii)):
        middle, radius = cells.middles[cell], cells.radii[cell]
        leaf_count = find_leaves(clients, caps.spans, middle, radius, form, leaves)
        pairs += leaf_count * LEAF * len(caps.rows)
        start = touched_count = 0
        while start < leaf_count:
            slot, stop = _next_run(leaves, start, leaf_count, caps.slots)
            # The leaves of a slot are consecutive, so each slot is noted once.
            if touched_count == 0 or touched[touched_count - 1] != slot:
                touched[touched_count] = slot
                touched_count += 1
            for row in range(len(caps.rows)):
                for at in range(start, stop):
                    leaf = leaves[at]
                    for axis in range(axes):
                        centred[axis] = middle[axis] - clients.pivots[leaf * axes + axis]
                    for j in range(leaf * LEAF, (leaf + 1) * LEAF, WIDE):
                        _add_panel(clients, j, caps, row, centred, radius, form, lanes)
                _collect(lanes.sums, form, of_run)
                if row == 0:
                    _add_quadric(of_run, 1.0, score)
                # A correction takes the first row's quadric back out of the score, exactly, and
                # puts the second row's in its place. So their sum is still a lower bound.
                if len(caps.rows) == 2:
                    _add_quadric(of_run, 1.0 if row == 1 else -1.0, corrections[slot])
            start = stop
        for at in range(cells.starts[cell], cells.starts[cell + 1]):
            f = cells.members[at]
            closing = _best_closing(
                slots, corrections, touched, touched_count, facilities, f, middle
            )
            out[at] = closing + _value(score, facilities, f, middle)
        for term in range(len(score)):
            score[term] = 0.0
            for at in range(touched_count):
                corrections[touched[at], term] = 0.0
    return pairs


@inlined
def _next_run(leaves: np.ndarray, start: int, count: int, slots: np.ndarray) -> tuple[int, int]:
    """The slot of `leaves[start]`, and where a run of at most `_RUN` leaves of that slot stops."""
    slot, stop = slots[leaves[start]], start + 1
    while stop < min(count, start + _RUN) and slots[leaves[stop]] == slot:
        stop += 1
    return slot, stop


@inlined
def _add_panel(
    clients: Leaves,
    j: int,
    caps: Caps,
    row: int,
    middle: np.ndarray,
    radius: float,
    form: Form,
    lanes: _Lanes,
) -> None:
    """Add the quadrics of the panel of client j to the sums of `lanes`.

    `middle` counts from the pivot of the clients' leaf.
    """
    axes, zero, sums = len(middle), splat_wide(0.0), lanes.sums
    factor, cap = load_wide(clients.factors, j), load_wide(caps.rows[row], j)
    length = lengths_to(clients.panels, j * axes, middle, 0, axes, form.order)
    nearest, farthest = maximum(length - splat_wide(radius), zero), length + splat_wide(radius)
    # The three lengths are raised to the power, and `slope` becomes the cost's derivative.
    central, slope, exponent = length, factor, 1
    while exponent < form.power:
        slope, exponent = slope * (central + central), 2 * exponent
        central, nearest, farthest = central * central, nearest * nearest, farthest * farthest
    # Within the cell, t lies between `low` and `high`.
    low, t, high = nearest * factor - cap, central * factor - cap, farthest * factor - cap
    if not lanes_less(low, zero):
        return
    most_change = slope * splat_wide(max(radius, _LEAST_RADIUS))
    height, share, bend = _parabola(
        low, t, high, most_change * splat_wide(_USUAL_SPREAD / axes**0.5)
    )
    size = farthest * factor + cap + bend * most_change * most_change
    _add_lanes(sums, _HEIGHT, height)
    _add_lanes(sums, _SIZE, where_less(low, zero, size, zero))
    if form.order == 2 and form.power == 2:
        _add_lanes(sums, _CURVATURE, where_less(high, zero, factor, zero))
    # A length rises along the unit vector away from the client or, for the order 1, its signs.
    inverse = splat_wide(1.0) / maximum(length, splat_wide(_LEAST_LENGTH))
    for axis in range(axes):
        away = splat_wide(middle[axis]) - load_wide(clients.panels, j * axes + axis * WIDE)
        if form.order == 2:
            rise = away * inverse * slope
        else:
            rise = where_less(away, zero, zero - slope, slope)
        store(lanes.gradient, axis * WIDE, rise)
        _add_lanes(sums, _SLOPES + axis, share * rise)
    if lanes_less(zero, bend):
        _take_off_products(lanes, bend, axes)


@inlined
def _parabola(low: Any, t: Any, high: Any, spread: Any) -> tuple[Any, Any, Any]:
    """Height, share and bend such that min(0, t + x) ≥ height + share · x - bend · x².

    It need hold only from `low` to `high`, and is closest for x of about the size of `spread`.
    """
    zero, one, half = splat_wide(0.0), splat_wide(1.0), splat_wide(0.5)
    touch = maximum(absolute(t) + spread, splat_wide(_LEAST_COST))
    bend = where_less(low, zero, half * half / touch, zero)
    share = (touch - t) * (bend + bend)
    height = (t - touch) * share * half
    return (
        where_less(high, zero, t, height),
        where_less(high, zero, one, share),
        where_less(high, zero, zero, bend),
    )


@inlined
def _take_off_products(lanes: _Lanes, bend: Any, axes: int) -> None:
    """Take bend · (gradient · x)² off the quadrics. `_value` doubles the mixed products."""
    term = _SLOPES + axes
    for axis in range(axes):
        scaled = (splat_wide(0.0) - bend) * load_wide(lanes.gradient, axis * WIDE)
        for other in range(axis + 1):
            _add_lanes(lanes.sums, term, scaled * load_wide(lanes.gradient, other * WIDE))
            term += 1


@inlined
def _add_lanes(lane_sums: np.ndarray, term: int, values: Any) -> None:
    store(lane_sums, term * WIDE, load_wide(lane_sums, term * WIDE) + values)


@inlined
def _collect(lane_sums: np.ndarray, form: Form, quadric: np.ndarray) -> None:
    """Empty the lanes into one quadric, lowered by the most that rounding can have raised it."""
    for term in range(len(quadric)):
        quadric[term] = total(load_wide(lane_sums, term * WIDE))
        store(lane_sums, term * WIDE, splat_wide(0.0))
    # Generous shares for a length's error under the highest power, and for the other operations:
    # a lane's additions over a run, and those within one term.
    length_error, sum_error = (1 - form.shrink) * 16, (_RUN * LEAF // WIDE + 32) * ROUNDING
    quadric[_HEIGHT] -= (length_error + sum_error) * quadric[_SIZE]


@inlined
def _add_quadric(quadric: np.ndarray, sign: float, sums: np.ndarray) -> None:
    for term in range(len(quadric)):
        sums[term] += sign * quadric[term]


@inlined
def _best_closing(
    slots: Slots,
    corrections: np.ndarray,
    touched: np.ndarray,
    touched_count: int,
    facilities: np.ndarray,
    f: int,
    middle: np.ndarray,
) -> float:
    """The least that closing a centre adds once f is open. Only touched slots have a correction.

    The centres must meet the quotas, so that no penalty is below 0.
    """
    best = np.inf
    for slot in touched[:touched_count]:
        penalty = swap_penalty(slots.masks, slots.margins, slots.centers[slot], f)
        correction = _value(corrections[slot], facilities, f, middle)
        best = min(best, slots.losses[slot] + penalty + correction)
    for slot in slots.by_loss:
        if slots.losses[slot] >= best:
            break
        penalty = swap_penalty(slots.masks, slots.margins, slots.centers[slot], f)
        best = min(best, slots.losses[slot] + penalty)
    return best


@inlined
def _value(quadric: np.ndarray, facilities: np.ndarray, f: int, middle: np.ndarray) -> float:
    """The height of a quadric at facility f."""
    value, term = quadric[_HEIGHT], _SLOPES + len(middle)
    for axis in range(len(middle)):
        away = np.float64(facilities[f, axis]) - middle[axis]
        slope = quadric[_SLOPES + axis] + (quadric[_CURVATURE] + quadric[term + axis]) * away
        for other in range(axis):
            slope += 2 * quadric[term + other] * (np.float64(facilities[f, other]) - middle[other])
        value += away * slope
        term += axis + 1
    return value
