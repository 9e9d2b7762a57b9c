"""Lower bounds on the scores of a whole cell of facilities; docs/bound.md derives them.

The arguments that describe the clients are those of `leaves`.
"""

import numpy as np

from faircenter.solver.kernels.jit import inlined, kernel, summing_kernel
from faircenter.solver.kernels.leaves import LEAF, box_gaps, leaf_costs
from faircenter.solver.kernels.simd import use_full_width

# A client nearer than this gives no direction.
TINY = 1e-150
# A plane is its slopes, then these: its height, the true score at the middle, the active weight.
_HEIGHT, _SCORE, _WEIGHT = -3, -2, -1


@kernel
def enclose(
    points: np.ndarray, members: np.ndarray, starts: np.ndarray, taxi: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The middle and the radius of each cell, whose points are `members[starts[c]:starts[c+1]]`."""
    middles, radii = np.zeros((len(starts) - 1, points.shape[1])), np.zeros(len(starts) - 1)
    for cell in range(len(radii)):
        start, stop = starts[cell], starts[cell + 1]
        for axis in range(points.shape[1]):
            low = high = points[members[start], axis]
            for at in range(start, stop):
                value = points[members[at], axis]
                low, high = min(low, value), max(high, value)
            middles[cell, axis] = (low + high) / 2
        for at in range(start, stop):
            total = 0.0
            for axis in range(points.shape[1]):
                offset = points[members[at], axis] - middles[cell, axis]
                total += abs(offset) if taxi else offset * offset
            radii[cell] = max(radii[cell], total)
    return middles, radii if taxi else np.sqrt(radii)


@summing_kernel
def cell_planes(
    middles: np.ndarray,
    radii: np.ndarray,
    columns: np.ndarray,
    boxes: np.ndarray,
    weights: np.ndarray,
    caps: np.ndarray,
    reach: np.ndarray,
    taxi: bool,
    squared: bool,
) -> tuple[np.ndarray, int]:
    """For each ball, a plane that lies below the score within it. Also the leaves read."""
    use_full_width()
    planes, visits = np.zeros((len(radii), middles.shape[1] + 3)), 0
    by_axis, gaps = middles.T.copy(), np.empty(len(radii))
    lengths, pulls = np.empty(LEAF), np.empty(LEAF)
    for leaf in range(len(columns)):
        box_gaps(by_axis, boxes, leaf, taxi, gaps)
        for cell in range(len(radii)):
            if gaps[cell] >= reach[leaf] + radii[cell]:
                continue
            visits += 1
            leaf_costs(middles, cell, columns, leaf, taxi, False, lengths)
            height, score, active, radius = 0.0, 0.0, 0.0, radii[cell]
            for j in range(LEAF):
                length, cap, weight = lengths[j], caps[leaf, j], weights[leaf, j]
                here = _cost(length, squared) - cap
                low = min(0.0, _cost(max(0.0, length - radius), squared) - cap)
                high = max(0.0, _cost(length + radius, squared) - cap)
                # The slope of the chord. The height holds for any share from 0 to 1.
                share = -low / max(high - low, TINY * TINY)
                height += weight * (share * here + min((1 - share) * low, -share * high))
                score += weight * min(0.0, here)
                active += weight * share
                pulls[j] = weight * share
            _scale_pulls(lengths, taxi, squared, pulls)
            for axis in range(boxes.shape[2]):
                middle, slope = middles[cell, axis], 0.0
                for j in range(LEAF):
                    away = middle - columns[leaf, axis, j]
                    slope += pulls[j] * ((1.0 if away > 0 else -1.0) if taxi else away)
                planes[cell, axis] += slope
            planes[cell, _HEIGHT] += height
            planes[cell, _SCORE] += score
            planes[cell, _WEIGHT] += active
    return planes, visits


@kernel
def read_planes(
    points: np.ndarray,
    members: np.ndarray,
    starts: np.ndarray,
    middles: np.ndarray,
    planes: np.ndarray,
    allowances: np.ndarray,
    curved: bool,
    bounds: np.ndarray,
    guesses: np.ndarray,
) -> None:
    """Raise each member's bound to its cell's plane, and guess its score.

    If `curved`, costs are squared Euclidean lengths, which exceed their tangent by a known amount.
    """
    for cell in range(len(planes)):
        curvature = planes[cell, _WEIGHT] if curved else 0.0
        for member in members[starts[cell] : starts[cell + 1]]:
            rise = 0.0
            for axis in range(points.shape[1]):
                offset = points[member, axis] - middles[cell, axis]
                rise += offset * (planes[cell, axis] + curvature * offset)
            bounds[member] = max(bounds[member], planes[cell, _HEIGHT] + rise - allowances[cell])
            guesses[member] = max(bounds[member], min(0.0, planes[cell, _SCORE] + rise))


@kernel
def lowest_of_classes(
    scores: np.ndarray, labels: np.ndarray, classes: int, count: int
) -> np.ndarray:
    """The positions of each class's `count` lowest finite scores, lowest first, padded with -1."""
    positions, lowest = np.full((classes, count), -1), np.full((classes, count), np.inf)
    for entry in range(len(scores)):
        label, at = labels[entry], count - 1
        if scores[entry] < lowest[label, at]:
            while at > 0 and lowest[label, at - 1] > scores[entry]:
                lowest[label, at] = lowest[label, at - 1]
                positions[label, at] = positions[label, at - 1]
                at -= 1
            lowest[label, at], positions[label, at] = scores[entry], entry
    return positions


@inlined
def _cost(length: float, squared: bool) -> float:
    return length * length if squared else length


@inlined
def _scale_pulls(lengths: np.ndarray, taxi: bool, squared: bool, pulls: np.ndarray) -> None:
    """A cost's gradient is this factor times the offset, or with `taxi` times its signs."""
    if squared:
        for j in range(LEAF):
            pulls[j] *= 2 * lengths[j] if taxi else 2.0
    elif not taxi:
        for j in range(LEAF):
            pulls[j] /= max(lengths[j], TINY)
