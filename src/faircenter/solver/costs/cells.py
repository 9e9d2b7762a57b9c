"""Ruling out whole cells of neighbouring facilities, where there are many in few dimensions."""

from collections.abc import Callable, Sequence

import numpy as np

from faircenter.solver import tuning
from faircenter.solver.costs.effort import OutOfTime
from faircenter.solver.costs.lists import padded
from faircenter.solver.costs.points import Points
from faircenter.solver.kernels.bisection import LEAF
from faircenter.solver.kernels.lengths import enclose
from faircenter.solver.kernels.planes import Arrays, cell_bounds

# Runs tasks that return their work, given an estimate of it.
Run = Callable[[Callable[[int], float], Sequence[int], float], float]

# Cells in one task.
_TASK = 16
# One slot that anyone can take for nothing, which makes a swap's change a score.
NO_SWAPS = (
    np.zeros(1, np.int64),
    np.zeros(1),
    np.zeros(1, np.int64),
    np.zeros((1, 0), np.int64),
    np.zeros((2, 0)),
)


def screen(
    points: Points,
    sizes: tuple[int, ...],
    facilities: np.ndarray,
    cutoffs: np.ndarray,
    caps: list[np.ndarray],
    run: Run,
    nearest: np.ndarray | None = None,
    swaps: Arrays = NO_SWAPS,
) -> np.ndarray:
    """Lower bounds on scores or on the changes by swaps, in the unit of the lists.

    A facility whose bound is below its cutoff is bounded again in a cell of the next size.
    `caps` and `swaps` are those of `cell_bounds`, and `nearest` is each client's slot.
    """
    slots = np.zeros(len(points.factors) // LEAF, np.int64)
    if nearest is not None:
        positions, real, slots = _in_whole_leaves(nearest)
        points = points.for_clients(positions, points.weights[positions] * real)
        caps = [padded(it[positions] * real) for it in caps]
    reaches = [points.reach(it) for it in caps]
    raised = np.array([points.factors * lengths ** points.form[1] for lengths, _ in reaches])
    clients = (
        points.panels,
        points.factors,
        points.pivots,
        points.pivot_panels,
        reaches[-1][1],
        slots,
    )
    bounds, doubtful = np.full(len(facilities), -np.inf), np.arange(len(facilities))
    for size in sizes:
        members = facilities[doubtful]
        labels = np.flatnonzero(points.splits > size).searchsorted(members, "right")
        starts = np.append(np.flatnonzero(np.diff(labels, prepend=-1)), len(members))
        middles, lengths = enclose(points.facilities, members, starts, points.form[0])
        radii = np.maximum.reduceat(lengths, starts[:-1]) / points.form[2]
        cells, out = (members, starts, middles, radii), np.empty(len(members))
        task = _task(points, cells, (clients, raised, points.form, swaps, out))
        try:
            run(task, range(0, len(radii), _TASK), len(radii) * len(points.factors))
        except OutOfTime:  # the bounds so far hold all the same
            if size == sizes[0]:
                raise
            break
        bounds[doubtful] = np.maximum(bounds[doubtful], out)
        doubtful = doubtful[bounds[doubtful] < cutoffs[doubtful]]
        if len(doubtful) == 0:
            break
    # The kernel takes a weight that is too small for float32 as 0, and so misses its cap.
    return bounds - caps[-1][points.factors == 0].sum(dtype=float)


def _task(points: Points, cells: Arrays, rest: tuple) -> Callable[[int], float]:
    members, starts, middles, radii = cells

    def bound(at: int) -> float:
        some = (
            members,
            starts[at : at + _TASK + 1],
            middles[at : at + _TASK],
            radii[at : at + _TASK],
        )
        return cell_bounds(points.facilities, some, *rest) * tuning.READ_WORK / 2

    return bound


def _in_whole_leaves(nearest: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Clients by slot, each slot's last repeated up to a whole leaf.

    Returns their positions, which of them are no repeats, and each leaf's slot.
    """
    order = np.argsort(nearest.astype(np.min_scalar_type(nearest.max())), kind="stable")
    sizes = np.bincount(nearest)
    times = np.ones(len(order), np.int64)
    times[sizes.cumsum()[sizes > 0] - 1] += -sizes[sizes > 0] % LEAF
    positions = np.repeat(order, times)
    return positions, np.diff(positions, prepend=-1) != 0, nearest[positions[::LEAF]]
