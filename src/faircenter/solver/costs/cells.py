"""Ruling out whole cells of neighbouring facilities, where there are many in few dimensions."""

from collections.abc import Callable, Sequence

import numpy as np

from faircenter.solver import tuning
from faircenter.solver.costs.effort import OutOfTime
from faircenter.solver.costs.lists import padded
from faircenter.solver.costs.points import Points
from faircenter.solver.kernels.bisection import LEAF
from faircenter.solver.kernels.lengths import enclose
from faircenter.solver.kernels.quadrics import Caps, Cells, Slots, cell_bounds

# Runs tasks that return their work, given an estimate of it.
Run = Callable[[Callable[[int], float], Sequence[int], float], float]

# Cells in one task. More save calls, and fewer share the work more evenly among threads.
_TASK = 16
# One slot that anyone can take for nothing, which makes a swap's change a score.
NO_SWAPS = Slots(
    by_loss=np.zeros(1, np.int64),
    losses=np.zeros(1),
    centers=np.zeros(1, np.int64),
    masks=np.zeros((1, 0), np.int64),
    margins=np.zeros((2, 0)),
)


def screen(
    points: Points,
    sizes: tuple[int, ...],
    facilities: np.ndarray,
    cutoffs: np.ndarray,
    caps: list[np.ndarray],
    run: Run,
    nearest: np.ndarray | None = None,
    swaps: tuple[np.ndarray, ...] = NO_SWAPS,
) -> np.ndarray:
    """Lower bounds on the facilities' scores or their best swaps, in the unit of the lists.

    A facility whose bound is below its cutoff is bounded again in a cell of the next size.
    `caps` are the rows of a `Caps`, `swaps` the fields of `Slots`, `nearest` each client's slot.
    """
    leaf_slots = np.zeros(len(points.factors) // LEAF, np.int64)
    if nearest is not None:
        positions, real, leaf_slots = _in_whole_leaves(nearest)
        points = points.for_clients(positions, points.weights[positions] * real)
        caps = [padded(row[positions] * real) for row in caps]
    # The kernel measures lengths without their slack, so each cap rises to the cost at its reach.
    reaches = [points.reach(row) for row in caps]
    rows = np.array([points.factors * reach.lengths**points.form.power for reach in reaches])
    raised, slots = Caps(rows, reaches[-1].spans, leaf_slots), Slots(*swaps)
    bounds, doubtful = np.full(len(facilities), -np.inf), np.arange(len(facilities))
    for size in sizes:
        if size < sizes[0]:  # a few facilities are sooner scored one by one
            counts = np.diff(_starts_of_cells(points, facilities[doubtful], size))
            doubtful = doubtful[np.repeat(counts >= min(size, tuning.FEWEST_IN_CELL), counts)]
        if len(doubtful) == 0:
            break
        cells = _cells_of(points, facilities[doubtful], size)
        found = bounds[doubtful]
        try:
            _raise_bounds(points, cells, raised, slots, run, found)
        except OutOfTime:  # the bounds so far hold all the same
            if size == sizes[0]:
                raise
            break
        finally:
            bounds[doubtful] = found
        doubtful = doubtful[bounds[doubtful] < cutoffs[doubtful]]
    # The kernel misses part of a cap that lies far beyond every cost, or whose weight is too
    # small for float32. A client's term is lower by at most that part.
    return bounds - np.maximum(caps[-1] - rows[-1], 0).sum(dtype=float)


def _starts_of_cells(points: Points, members: np.ndarray, size: int) -> np.ndarray:
    """Where these sorted facilities pass to another part of the bisection with at most `size`."""
    labels = np.flatnonzero(points.splits > size).searchsorted(members, "right")
    return np.append(np.flatnonzero(np.diff(labels, prepend=-1)), len(members))


def _cells_of(points: Points, members: np.ndarray, size: int) -> Cells:
    starts = _starts_of_cells(points, members, size)
    middles, lengths = enclose(points.facilities, members, starts, points.form.order)
    radii = np.maximum.reduceat(lengths, starts[:-1]) / points.form.shrink
    return Cells(members, starts, middles, radii)


def _raise_bounds(
    points: Points, cells: Cells, caps: Caps, slots: Slots, run: Run, bounds: np.ndarray
) -> None:
    """Raise the members' `bounds` to `cell_bounds`, the lowest first, a few cells to a task."""
    members, starts, middles, radii = cells
    found = np.empty(len(members))

    def bound(first: int) -> float:
        stop = first + _TASK
        some = Cells(members, starts[first : stop + 1], middles[first:stop], radii[first:stop])
        pairs = cell_bounds(points.facilities, some, points.leaves, caps, points.form, slots, found)
        theirs = slice(some.starts[0], some.starts[-1])
        bounds[theirs] = np.maximum(bounds[theirs], found[theirs])
        return pairs * tuning.READ_WORK / 2

    firsts = np.arange(0, len(radii), _TASK)
    order = np.argsort(np.minimum.reduceat(bounds, starts[firsts]), kind="stable")
    run(bound, firsts[order].tolist(), len(radii) * len(points.factors))


def _in_whole_leaves(nearest: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Clients by slot, each slot's last repeated up to a whole leaf.

    Returns their positions, which of them are no repeats, and each leaf's slot.
    """
    # numpy sorts small integers in linear time.
    order = np.argsort(nearest.astype(np.min_scalar_type(nearest.max())), kind="stable")
    sizes = np.bincount(nearest)
    times = np.ones(len(order), np.int64)
    lasts, lacking = sizes.cumsum()[sizes > 0] - 1, -sizes[sizes > 0] % LEAF
    times[lasts] += lacking
    positions = np.repeat(order, times)
    return positions, np.diff(positions, prepend=-1) != 0, nearest[positions[::LEAF]]
