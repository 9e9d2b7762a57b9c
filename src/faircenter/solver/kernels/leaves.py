"""Loops over clients that are stored in leaves of neighbours, so that far leaves can be skipped.

`columns[leaf, axis]` holds the coordinates of a leaf, with zeros up to a multiple of `AXES` axes,
and `boxes[leaf]` their lowest and highest values. A length is Euclidean, or with `taxi` Manhattan.
A cost is the length, or with `squared` its square. `reach[leaf]` is the length at its highest cap.
"""

import numpy as np

from faircenter.solver.kernels.jit import inlined, summing_kernel
from faircenter.solver.kernels.simd import use_full_width

# Larger leaves make better use of vectors, and fewer of them can be skipped.
LEAF = 128
AXES = 3


@summing_kernel
def leaf_scores(
    facilities: np.ndarray,
    columns: np.ndarray,
    boxes: np.ndarray,
    weights: np.ndarray,
    caps: np.ndarray,
    reach: np.ndarray,
    taxi: bool,
    squared: bool,
) -> tuple[np.ndarray, int]:
    """Σ_j weights_j · min(0, cost(f, j) - caps_j) for each facility, and the leaves read."""
    use_full_width()
    scores, visits = np.zeros(len(facilities)), 0
    by_axis, gaps, costs = facilities.T.copy(), np.empty(len(facilities)), np.empty(LEAF)
    for leaf in range(len(columns)):
        box_gaps(by_axis, boxes, leaf, taxi, gaps)
        for f in range(len(facilities)):
            if gaps[f] < reach[leaf]:
                leaf_costs(facilities, f, columns, leaf, taxi, squared, costs)
                score = 0.0
                for j in range(LEAF):
                    score += weights[leaf, j] * min(0.0, costs[j] - caps[leaf, j])
                scores[f] += score
                visits += 1
    return scores, visits


@summing_kernel
def nearest_in_leaves(
    centers: np.ndarray, columns: np.ndarray, taxi: bool, squared: bool
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each client, the position of its nearest centre, its lowest cost and the next."""
    use_full_width()
    shape = (len(columns), LEAF)
    nearest, first, second = np.zeros(shape, np.int64), np.empty(shape), np.empty(shape)
    costs = np.empty(LEAF)
    for leaf in range(len(columns)):
        for j in range(LEAF):
            first[leaf, j] = second[leaf, j] = np.inf
        for slot in range(len(centers)):
            leaf_costs(centers, slot, columns, leaf, taxi, squared, costs)
            for j in range(LEAF):
                nearest[leaf, j] = slot if costs[j] < first[leaf, j] else nearest[leaf, j]
                second[leaf, j] = min(second[leaf, j], max(costs[j], first[leaf, j]))
                first[leaf, j] = min(first[leaf, j], costs[j])
    return nearest, first, second


@summing_kernel
def count_unserved(
    picks: np.ndarray,
    columns: np.ndarray,
    boxes: np.ndarray,
    caps: np.ndarray,
    reach: np.ndarray,
    taxi: bool,
    squared: bool,
) -> np.ndarray:
    """The subgradient: one, less the number of picks that cost each client less than its cap."""
    use_full_width()
    unserved = np.ones(caps.shape)
    by_axis, gaps, costs = picks.T.copy(), np.empty(len(picks)), np.empty(LEAF)
    for leaf in range(len(columns)):
        box_gaps(by_axis, boxes, leaf, taxi, gaps)
        for f in range(len(picks)):
            if gaps[f] < reach[leaf]:
                leaf_costs(picks, f, columns, leaf, taxi, squared, costs)
                for j in range(LEAF):
                    unserved[leaf, j] -= 1.0 if costs[j] < caps[leaf, j] else 0.0
    return unserved


@summing_kernel
def reach_of(caps: np.ndarray, squared: bool) -> np.ndarray:
    reach = np.empty(len(caps))
    for leaf in range(len(caps)):
        reach[leaf] = highest_of(caps[leaf])
    return np.sqrt(reach) if squared else reach


@inlined
def highest_of(caps: np.ndarray) -> float:
    """Four chains of comparisons, which the processor runs side by side."""
    a = b = c = d = 0.0
    for j in range(0, LEAF, 4):
        a, b, c, d = max(a, caps[j]), max(b, caps[j + 1]), max(c, caps[j + 2]), max(d, caps[j + 3])
    return max(max(a, b), max(c, d))


@inlined
def box_gaps(
    by_axis: np.ndarray, boxes: np.ndarray, leaf: int, taxi: bool, out: np.ndarray
) -> None:
    """The length from each point, given as a column of `by_axis`, to the leaf's box."""
    for f in range(len(out)):
        out[f] = 0.0
    for axis in range(boxes.shape[2]):
        low, high = boxes[leaf, 0, axis], boxes[leaf, 1, axis]
        for f in range(len(out)):
            gap = max(0.0, max(low - by_axis[axis, f], by_axis[axis, f] - high))
            out[f] += gap if taxi else gap * gap
    if not taxi:
        for f in range(len(out)):
            out[f] = np.sqrt(out[f])


@inlined
def leaf_costs(
    points: np.ndarray,
    row: int,
    columns: np.ndarray,
    leaf: int,
    taxi: bool,
    squared: bool,
    out: np.ndarray,
) -> None:
    """The costs of one point for the clients of one leaf."""
    for axis in range(0, columns.shape[1], AXES):
        x, y, z = points[row, axis], points[row, axis + 1], points[row, axis + 2]
        for j in range(LEAF):
            a, b = columns[leaf, axis, j] - x, columns[leaf, axis + 1, j] - y
            c = columns[leaf, axis + 2, j] - z
            part = abs(a) + abs(b) + abs(c) if taxi else a * a + b * b + c * c
            out[j] = out[j] + part if axis else part
    if taxi and squared:
        for j in range(LEAF):
            out[j] *= out[j]
    elif not taxi and not squared:
        for j in range(LEAF):
            out[j] = np.sqrt(out[j])
