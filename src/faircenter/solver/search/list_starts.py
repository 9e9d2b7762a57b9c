"""Many starts of the swap search on neighbour lists, and annealing for the best of them."""

from contextlib import suppress

import numpy as np

from faircenter.solver.costs.list_space import ListSpace
from faircenter.solver.costs.neighbours import Neighbours, TooDense
from faircenter.solver.costs.space import OutOfTime
from faircenter.solver.search.list_search import ListSearch

# A start searches one in this many facilities, and this many for each centre at least.
_THINNING, _ROWS_PER_CENTER = 8, 6
# Heats of the annealing, as shares of what a centre saves. Each costs about two sweeps.
_HEATS = np.geomspace(0.04, 0.008, 4)


def best_on_lists(
    space: ListSpace, searches: list[ListSearch], finalists: int, rng: np.random.Generator
) -> ListSearch:
    """Descend from the `finalists` cheapest starts. Returns the best, not yet confirmed."""
    best = searches[0]
    with suppress(OutOfTime, TooDense):
        including = np.concatenate([search.centers for search in searches[:finalists]])
        lists = space.first_lists(including, rng)
        if lists is space.lists:
            searches = sorted(searches, key=lambda it: lists.lowest(it.centers).sum())
        best, *_ = searches = searches[:finalists]
        size = max(len(lists.facilities) // _THINNING, _ROWS_PER_CENTER * space.problem.k)
        samples = [rng.permutation(lists.facilities)[:size] for _ in searches]
        # Quotas can force centres beyond the usual radii. One search finds that out for all.
        if len(best.rule.lower):
            _glide_until_covered(best, lists, samples[0])
        tasks = list(zip(searches, samples, strict=True))
        costs = space.map(lambda task: task[0].glide(lists, task[1]), tasks, 16 * lists.size)
        best = searches[np.argmin(costs)]
        trial = ListSearch(space, best.centers, best.rule)
        if trial.anneal(lists, _HEATS, rng) < min(costs):
            best.centers, best.swaps = trial.centers, best.swaps + trial.swaps
    return best


def _glide_until_covered(search: ListSearch, lists: Neighbours, visits: np.ndarray) -> None:
    search.glide(lists, visits)
    while search.cover(lists):
        search.glide(lists, visits)
