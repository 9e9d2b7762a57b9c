"""From any centres to good ones, by rounds of local search on working sets."""

import logging

import numpy as np

from faircenter.solver import tuning
from faircenter.solver.costs import working_set
from faircenter.solver.costs.assignment import Assignment, assign
from faircenter.solver.costs.costs import Costs
from faircenter.solver.costs.sets import union
from faircenter.solver.kernels.clock import now
from faircenter.solver.search.local_search import LocalSearch
from faircenter.solver.search.rule import SwapRule

log = logging.getLogger("faircenter")


def spread_out(rows: np.ndarray, k: int, rng: np.random.Generator) -> np.ndarray:
    """One at random from each of k stretches. Sorted facilities lie side by side in space."""
    ends = np.arange(k + 1) * len(rows) // k
    return rows[rng.integers(ends[:-1], ends[1:])]


def begin(
    costs: Costs, rule: SwapRule, rng: np.random.Generator, centers: np.ndarray | None = None
) -> LocalSearch:
    """A search that stands at `centers`, or at random ones. The clock does not cut in."""
    centers = spread_out(costs.facilities, costs.k, rng) if centers is None else centers
    with costs.effort.off_the_clock():
        return LocalSearch(costs, rule, assign(costs, centers), rng)


def find_good_centers(search: LocalSearch, starts: int, hint: np.ndarray | None = None) -> None:
    """Search until little is saved, or its share of the time is over.

    If a sample of the clients can stand for all, most of that is done on the sample. Under
    quotas it first searches without them, from the centres `hint` if there are any.
    """
    costs = search.costs
    if sample := working_set.coarser(costs, search.served, search.rule.groups, search.rng):
        search.coarser = begin(sample, search.rule, search.rng, search.served.centers)
        find_good_centers(search.coarser, starts, hint)
        sample.forget_lists()
        found = assign(costs, search.coarser.served.centers)
        if not search.offer(found) and costs.limits is not None:  # it fails a client outside
            search.search_among(search.coarser.promising(), [found.centers], around=found)
        return improve(search)
    if not working_set.can_race(costs, costs.facilities, tuning.ROWS_PER_CENTER * costs.k):
        costs.pack_early(search.radii(search.served))
    if len(search.rule.lower):
        free = begin(costs, SwapRule.free(costs), search.rng, hint)
        try:
            _from_several_starts(free, starts)
            improve(free)
        finally:
            search.offer(free.served)
        _meet_quotas(search, free)
    else:
        _from_several_starts(search, starts)
    improve(search)


def _from_several_starts(search: LocalSearch, starts: int) -> None:
    """Descend from each start, and anneal the best. There must be no quotas."""
    costs, rng, everyone = search.costs, search.rng, search.costs.facilities
    size = working_set.size_of(costs, everyone, search.radii(search.served))
    sample = spread_out(everyone, min(size // 4, len(everyone)), rng)
    began = now()
    search.search_among(np.append(sample, _beside_dear_clients(search, max(size // 8, 1))))
    # Annealing gains more than further starts, so those must leave it as much time as they take.
    starting = starts > 1 and not costs.effort.hurried(2 * (starts - 1) * (now() - began))
    if starting and (rows := _nominate(search)) is not None:
        others = [spread_out(rows, costs.k, rng) for _ in range(starts - 1)]
        search.search_among(rows, starts=[search.served.centers, *others])
    if starts > 1 and (rows := _nominate(search)) is not None:
        search.search_among(rows, sweeps=2 * starts)


def _meet_quotas(search: LocalSearch, unbound: LocalSearch) -> None:
    """Start from centres that ignore the quotas, and pay a rising penalty for each missing seat."""
    costs, everyone, free = search.costs, search.costs.facilities, unbound.served
    if search.cost <= free.cost:
        return
    penalties = np.full(len(search.rule.lower), free.seat_value)
    if (mending := _nominate(search, free, penalties / costs.unit)) is None:
        mending = spread_out(everyone, min(tuning.THINNING * costs.k, len(everyone)), search.rng)
    rows, cold = union(mending, unbound.promising()), tuning.COLD
    starts = [free.centers, search.served.centers]
    with costs.effort.leaving(0):  # a bound is of little use without this step
        search.search_among(rows, starts, tuning.SWEEPS // 2, 3 * cold, cold * penalties, free)


def improve(search: LocalSearch) -> None:
    """Search among nominees for as long as that saves much."""
    before = np.inf
    while search.cost < before * (1 - tuning.SMALL_SAVING):
        before = search.cost
        quotas = len(search.rule.lower)
        log.info("search on %s, %d quotas: cost %.8g", search.costs, quotas, before)
        if (rows := _nominate(search)) is not None and not search.settled:
            search.search_among(rows)


def _nominate(
    search: LocalSearch,
    served: Assignment | None = None,
    penalties: np.ndarray | None = None,
) -> np.ndarray | None:
    costs = search.costs
    if search.cost == 0 or costs.effort.hurried():
        return None
    rows = search.nominees(costs.facilities, served or search.served, penalties)
    return union(rows, search.served.centers)


def _beside_dear_clients(search: LocalSearch, count: int) -> np.ndarray:
    """Facilities beside clients that pay much, as k-means++ draws them. Outliers need those."""
    costs = search.costs
    if costs.problem.n != costs.problem.n_clients or search.cost == 0:
        return np.arange(0)
    drawn = working_set.stratified(search.served.first, count, search.rng)
    return costs.position[costs.clients[drawn]]
