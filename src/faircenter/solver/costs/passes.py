"""The two passes over facilities: their scores under multipliers, and their best swaps.

Both give lower bounds. They are close to the truth wherever that is below a facility's cutoff.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from faircenter.solver.costs.assignment import Assignment
from faircenter.solver.costs.cells import screen
from faircenter.solver.costs.costs import Costs
from faircenter.solver.costs.effort import OutOfTime
from faircenter.solver.costs.lists import INFINITY, Lists, padded
from faircenter.solver.costs.points import Points
from faircenter.solver.kernels import lists as kernels
from faircenter.solver.kernels.bisection import LEAF
from faircenter.solver.kernels.penalties import Quotas, margins_of
from faircenter.solver.kernels.swaps import swap_changes


def scores(
    costs: Costs,
    facilities: np.ndarray,
    multipliers: np.ndarray,
    cells: tuple[int, ...] = (),
    cutoffs: np.ndarray | None = None,
) -> np.ndarray:
    """Σ_j min(0, cost(f, j) - multipliers[j]) for each facility."""
    caps = costs.rounded_up(np.maximum(multipliers, 0))
    uncounted = _beyond_lists(costs, multipliers)

    def digest(lists: Lists) -> np.ndarray:
        return kernels.scores(lists.tiles, caps) * (1 + kernels.SUM_ERROR)

    if not cells or cutoffs is None or not isinstance(costs.source, Points):
        return costs.each(facilities, multipliers, digest) * costs.unit - uncounted
    cutoffs = cutoffs / costs.unit
    bounds = screen(costs.source, cells, facilities, cutoffs, [caps], costs.effort.run)
    return _sharpened(costs, facilities, bounds, bounds < cutoffs, multipliers, digest) - uncounted


def scores_in_parts(
    costs: Costs, facilities: np.ndarray, multipliers: np.ndarray, parts: int
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """`scores` from ever more of the clients, with a mask of those clients."""
    part_of, summed = np.arange(len(multipliers)) // LEAF % parts, np.zeros(len(facilities))
    for part in range(parts):
        summed = summed + scores(costs, facilities, np.where(part_of == part, multipliers, -1))
        yield summed, part_of <= part


def dense_scores_in_parts(
    costs: Costs, facilities: np.ndarray, multipliers: np.ndarray, parts: int
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """`scores_in_parts` by computing every pair once.

    That knows of no unusable pairs, so clients whose multipliers reach those are read from lists.
    """
    past = np.zeros(len(multipliers), bool) if costs.limits is None else multipliers > costs.limits
    listed = np.zeros(len(facilities))
    if len(clients := np.flatnonzero(past)):
        theirs = costs.for_clients(clients, costs.weights[clients])
        listed = scores(theirs, facilities, multipliers[clients])
    for summed, counted in costs.dense_scores(np.where(past, 0, multipliers), parts):
        uncounted = _beyond_lists(costs, multipliers[counted & ~past])
        yield summed[facilities] + listed - uncounted, counted | past


def exact_scores(costs: Costs, facilities: np.ndarray, multipliers: np.ndarray) -> np.ndarray:
    def digest(lists: Lists) -> np.ndarray:
        owners, clients, entries = costs.exact_entries(lists, multipliers)
        terms = np.minimum(entries - multipliers[clients], 0)
        return np.bincount(owners, terms, len(lists.facilities))

    return costs.each(facilities, multipliers, digest)


def best_swaps(
    costs: Costs,
    facilities: np.ndarray,
    served: Assignment,
    quotas: Quotas,
    cells: tuple[int, ...] = (),
) -> np.ndarray:
    """What each facility's best swap adds to the cost and the penalties. The cutoff is 0."""
    costs.widen(facilities, served.first, served.second)
    radii = np.maximum(served.first, costs.ceilings(facilities, served.second))
    losses = np.append(served.per_center(radii - served.first), 0) / costs.unit
    first, second = costs.rounded_up(served.first), costs.rounded_up(radii)
    service = first, second, padded(served.nearest), losses
    margins, broken = margins_of(quotas, served.centers)
    swaps = served.centers, quotas[0], margins

    def digest(lists: Lists) -> np.ndarray:
        return swap_changes(lists.tiles, lists.facilities, service, swaps, broken)

    if not cells or not isinstance(costs.source, Points):
        return _in_true_units(costs, costs.each(facilities, radii, digest))
    slots = np.argsort(losses[:-1]), losses[:-1], *swaps
    cutoffs, caps = np.zeros(len(facilities)), [first, second]
    bounds = screen(
        costs.source, cells, facilities, cutoffs, caps, costs.effort.run, served.nearest, slots
    )
    return _sharpened(costs, facilities, bounds, bounds < 0, radii, digest)


def _beyond_lists(costs: Costs, multipliers: np.ndarray) -> float:
    """How much of the multipliers `rounded_up` cuts off. A score is lower by at most this."""
    return float(np.maximum(multipliers - INFINITY * costs.unit, 0).sum())


def _sharpened(
    costs: Costs,
    facilities: np.ndarray,
    bounds: np.ndarray,
    doubtful: np.ndarray,
    radii: np.ndarray,
    digest: Callable[[Lists], np.ndarray],
) -> np.ndarray:
    """The lowest bounds go first, so that they are as good as may be if the time runs out."""
    order = np.flatnonzero(doubtful)[np.argsort(bounds[doubtful], kind="stable")]
    with suppress(OutOfTime):
        for part in map(np.sort, np.array_split(order, min(1 + len(order) // 4096, 4))):
            bounds[part] = costs.each(facilities[part], radii, digest)
    return _in_true_units(costs, bounds)


def _in_true_units(costs: Costs, values: np.ndarray) -> np.ndarray:
    with np.errstate(over="ignore"):  # a forbidden swap may as well cost inf
        return values * costs.unit
