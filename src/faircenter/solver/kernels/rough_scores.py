"""The scores of `leaves` in float32, several times as fast, with a limit on their error.

Each leaf has an origin and units of its own, in which all that can matter is at most one. So the
error follows the size of a leaf and its caps, wherever it lies.
"""

from typing import Any

import numpy as np

from faircenter.solver.kernels.jit import inlined, summing_kernel
from faircenter.solver.kernels.leaves import LEAF, box_gaps
from faircenter.solver.kernels.simd import (
    WIDTH,
    add,
    aligned,
    load,
    maximum,
    minimum,
    multiply,
    multiply_add,
    splat,
    square_root,
    subtract,
    total,
    use_full_width,
)

_UNIT = 2.0**-24
# Keeps the square root defined.
_FLOOR = 1e-30
_SMALLEST_SPAN = 1e-150


@summing_kernel
def rough_scores(
    facilities: np.ndarray,
    columns: np.ndarray,
    boxes: np.ndarray,
    weights: np.ndarray,
    caps: np.ndarray,
    reach: np.ndarray,
    taxi: bool,
    squared: bool,
) -> tuple[np.ndarray, int]:
    """For each facility, its score and the most that this is off by. Also the leaves read."""
    use_full_width()
    count, axes, visits = len(facilities), boxes.shape[2], 0
    by_axis, gaps, out = facilities.T.copy(), np.empty(count), np.zeros((count, 2))
    low, high = np.full(axes, np.inf), np.full(axes, -np.inf)
    for f in range(count):
        for axis in range(axes):
            low[axis] = min(low[axis], facilities[f, axis])
            high[axis] = max(high[axis], facilities[f, axis])
    packed, offsets = aligned((axes + 2) * LEAF), np.empty((axes, count), np.float32)
    near = np.empty(count, np.uintp)
    for leaf in range(len(columns)):
        apart, width = _apart_and_width(low, high, boxes, leaf, taxi)
        if apart >= reach[leaf]:
            continue
        span = max(reach[leaf] + width, _SMALLEST_SPAN)
        unit = _pack(columns, boxes, weights, caps, leaf, span, squared, packed)
        error = (LEAF + 8 * axes + 32) * _UNIT * unit
        box_gaps(by_axis, boxes, leaf, taxi, gaps)
        for axis in range(axes):
            origin, shrink = boxes[leaf, 0, axis], 1 / span
            for f in range(count):
                offsets[axis, f] = (by_axis[axis, f] - origin) * shrink
        found = 0
        for f in range(count):
            near[found] = f
            found += gaps[f] < reach[leaf]
        visits += found
        for at in range(found):
            out[near[at], 0] += unit * _leaf_score(packed, offsets, near[at], taxi, squared)
            out[near[at], 1] += error
    return out, visits


@inlined
def _apart_and_width(
    low: np.ndarray, high: np.ndarray, boxes: np.ndarray, leaf: int, taxi: bool
) -> tuple[float, float]:
    """The length from a box to the leaf's, and the diagonal of the leaf's."""
    apart = width = 0.0
    for axis in range(len(low)):
        gap = max(0.0, max(boxes[leaf, 0, axis] - high[axis], low[axis] - boxes[leaf, 1, axis]))
        side = boxes[leaf, 1, axis] - boxes[leaf, 0, axis]
        apart += gap if taxi else gap * gap
        width += side if taxi else side * side
    return (apart, width) if taxi else (np.sqrt(apart), np.sqrt(width))


@inlined
def _pack(
    columns: np.ndarray,
    boxes: np.ndarray,
    weights: np.ndarray,
    caps: np.ndarray,
    leaf: int,
    span: float,
    squared: bool,
    packed: np.ndarray,
) -> float:
    """Write caps, weights and coordinates in the leaf's own units; return the unit of its score."""
    weight, cost = 0.0, span * span if squared else span
    for j in range(LEAF):
        weight += weights[leaf, j]
    weight = max(weight, 1e-300)
    per_cost, per_weight, shrink = 1 / cost, 1 / weight, 1 / span
    for j in range(LEAF):
        packed[j] = caps[leaf, j] * per_cost
        packed[LEAF + j] = weights[leaf, j] * per_weight
    for axis in range(boxes.shape[2]):
        origin, start = boxes[leaf, 0, axis], np.uintp((axis + 2) * LEAF)
        for j in range(np.uintp(LEAF)):
            packed[start + j] = (columns[leaf, axis, j] - origin) * shrink
    return weight * cost


@inlined
def _leaf_score(packed: np.ndarray, offsets: np.ndarray, f: int, taxi: bool, squared: bool) -> Any:
    score = splat(0.0)
    for at in range(0, LEAF, 2 * WIDTH):
        a = b = splat(_FLOOR)
        for axis in range(len(offsets)):
            x, start = splat(offsets[axis, f]), (axis + 2) * LEAF + at
            a = _extend(a, load(packed, start), x, taxi)
            b = _extend(b, load(packed, start + WIDTH), x, taxi)
        score = _add_clients(score, a, packed, at, taxi, squared)
        score = _add_clients(score, b, packed, at + WIDTH, taxi, squared)
    return total(score)


@inlined
def _extend(sums: Any, y: Any, x: Any, taxi: bool) -> Any:
    away = subtract(y, x)
    if taxi:
        return add(sums, maximum(away, subtract(x, y)))
    return multiply_add(away, away, sums)


@inlined
def _add_clients(
    score: Any, costs: Any, packed: np.ndarray, at: int, taxi: bool, squared: bool
) -> Any:
    if taxi and squared:
        costs = multiply(costs, costs)
    elif not taxi and not squared:
        costs = square_root(costs)
    saved = minimum(subtract(costs, load(packed, at)), splat(0.0))
    return multiply_add(load(packed, LEAF + at), saved, score)
