"""Many starts of the swap search, with the costly stages kept for those that earn them.

1. Every start searches a sample of facilities against a sample of clients, on one shared block.
2. The better ones shortlist all facilities on a client sample and search that list on many clients.
3. The best is confirmed: no allowed swap with any facility helps over all the clients.
"""

from contextlib import suppress

import numpy as np

from faircenter.search.space import Clients, OutOfTime, Space
from faircenter.search.swaps import SwapSearch

_ROUGH_SIZE = 768
_ROUGH_PAIRS = 2**23
_SCREEN_CLIENTS = 1536
_JUDGE_CLIENTS = 2**15
_MOST_SHORTLISTS = 4


def search_roughly(space: Space, searches: list[SwapSearch], rng: np.random.Generator) -> None:
    """Stage 1. On a small problem the samples are everything, and each start ends here."""
    problem = space.problem
    size = max(_ROUGH_SIZE, 16 * problem.k)
    clients = space.sample(size, rng)
    pool = space.facilities if problem.n <= 1.25 * size else rng.choice(problem.n, size, False)
    rows = np.union1d(pool, np.concatenate([search.centers for search in searches]))
    with suppress(OutOfTime):
        space.check_clock()
        if len(rows) * len(clients.rows) > _ROUGH_PAIRS:
            space.context.map(lambda search: search.descend(rows, clients), searches)
            return
        costs = problem.costs(rows, clients.rows)

        def descend(search: SwapSearch) -> None:
            space.check_clock()
            search.descend_on(rows, costs, clients.weights)

        space.map(descend, searches, costs.size * len(searches))


def refine(
    space: Space, searches: list[SwapSearch], judges: Clients, rng: np.random.Generator
) -> None:
    """Stage 2, for each of `searches`."""
    k = space.problem.k
    screens = [space.sample(max(_SCREEN_CLIENTS, 64 * k), rng) for _ in range(_MOST_SHORTLISTS)]

    def follow_shortlists(search: SwapSearch) -> None:
        if space.problem.n <= 2 * search.shortlist_size:
            search.descend(space.facilities, judges)
            return
        for screen in screens:
            shortlist = search.rank(space.facilities, screen).rows[: search.shortlist_size]
            if not search.descend(shortlist, judges):
                return

    with suppress(OutOfTime):
        space.map(follow_shortlists, searches, space.problem.n * len(judges.rows))


def best_distinct(
    space: Space, searches: list[SwapSearch], count: int, clients: Clients
) -> list[SwapSearch]:
    """The `count` searches that cost least on `clients`, no two with the same centres."""
    distinct = list({frozenset(search.centers): search for search in searches}.values())

    if len(distinct) <= 1:
        return distinct

    def cost(search: SwapSearch) -> float:
        nearest = space.problem.costs(search.centers, clients.rows).min(axis=0)
        return (nearest * clients.weights).sum()

    costs = space.map(cost, distinct, 16 * space.problem.k * len(clients.rows) * len(distinct))
    return [distinct[at] for at in np.argsort(costs, kind="stable")[:count]]


def best_of(
    space: Space, searches: list[SwapSearch], finalists: int, rng: np.random.Generator
) -> SwapSearch:
    """Refine the `finalists` most promising searches, and return the best."""
    judges = space.sample(max(_JUDGE_CLIENTS, 256 * space.problem.k), rng)
    leaders = best_distinct(space, searches, finalists, judges)
    refine(space, leaders, judges, rng)
    return best_distinct(space, leaders, 1, judges)[0]


def confirm(search: SwapSearch, candidates: np.ndarray, rng: np.random.Generator) -> None:
    """Stage 3. A shortlist goes first, since each swap found later costs another full pass."""
    space = search.space
    with suppress(OutOfTime):
        if len(candidates) > 16 * _SCREEN_CLIENTS:
            screen = space.sample(4 * _SCREEN_CLIENTS, rng)
            shortlist = search.rank(candidates, screen).rows[: 2 * search.shortlist_size]
            search.descend(shortlist, space.clients)
        search.descend(candidates, space.clients)
