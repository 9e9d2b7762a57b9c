"""Many starts of the swap search, with the costly stages kept for those that earn them.

1. Every start searches a sample of facilities against a sample of clients.
2. All facilities are shortlisted on a client sample, and the list is searched on more clients:
   quickly for many starts, then with care for the better ones.
3. The best is confirmed: no allowed swap with any facility helps over all the clients.

Starts draw samples of their own. On a shared one they would all fall into its best optimum.
On neighbour lists, `list_starts` takes the place of the first two stages.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import cast

import numpy as np

from faircenter.solver.costs.list_space import ListSpace
from faircenter.solver.costs.neighbours import TooDense
from faircenter.solver.costs.space import Clients, OutOfTime, Space
from faircenter.solver.search.list_search import ListSearch
from faircenter.solver.search.list_starts import best_on_lists
from faircenter.solver.search.swaps import SwapRule, SwapSearch

# Rough searches are cheap, so there are several for each of the caller's starts.
DRAWS_PER_START = 4

# Sample sizes, for up to 16 centres.
_ROUGH_SIZE = 256
_QUICK_FACILITIES = 4096
_QUICK_SCREEN = 256
_QUICK_JUDGES = 4096
_QUICK_ROUNDS = 1
_SCREEN_CLIENTS = 640
_JUDGE_CLIENTS = 2**15
# Up to this many costs, one block of them serves every start and nothing is sampled.
_SMALL_PAIRS = 2**19
# Costs that may still be spent on comparing the searches once time is up.
_HURRIED_PAIRS = 2**23


def new_search(space: Space, centers: np.ndarray, rule: SwapRule) -> SwapSearch:
    if isinstance(space, ListSpace):
        return ListSearch(space, centers, rule)
    return SwapSearch(space, centers, rule)


def draws_for(space: Space, starts: int) -> int:
    """How many searches to begin, so that `starts` of them can be finished."""
    return starts * (1 if isinstance(space, ListSpace) else DRAWS_PER_START * _care(space))


def search_roughly(space: Space, searches: list[SwapSearch], rng: np.random.Generator) -> None:
    """Stage 1."""
    if isinstance(space, ListSpace):
        return
    if not _is_small(space):
        _on_samples(space, searches, rng, _rough_step)
        return
    costs = space.problem.costs(space.facilities, space.clients.rows)

    def on_everything(search: SwapSearch) -> None:
        space.check_clock()
        search.descend_on(space.facilities, costs, space.clients.weights)

    with suppress(OutOfTime):
        space.map(on_everything, searches, costs.size * len(searches))


def best_of(
    space: Space, searches: list[SwapSearch], finalists: int, rng: np.random.Generator
) -> SwapSearch:
    """Stage 2, with care for `finalists` of the searches. Returns the best."""
    if isinstance(space, ListSpace):
        return best_on_lists(space, cast(list[ListSearch], searches), finalists, rng)
    judges, finalists = _clients(space, _JUDGE_CLIENTS, rng), finalists * _care(space)
    if not _is_small(space):
        searches = best_distinct(space, searches, DRAWS_PER_START * finalists, judges)
        _on_samples(space, searches, rng, _quick_step)
    searches = best_distinct(space, searches, finalists, judges)
    _on_samples(space, searches, rng, partial(_careful_step, judges))
    return best_distinct(space, searches, 1, judges)[0]


def confirm(search: SwapSearch, candidates: np.ndarray, rng: np.random.Generator) -> None:
    """Stage 3. A shortlist goes first, since each swap found later costs another full pass."""
    space, search.exact = search.space, True
    with suppress(OutOfTime, TooDense):
        if not isinstance(space, ListSpace) and len(candidates) > 40 * _SCREEN_CLIENTS:
            screen = _clients(space, 6 * _SCREEN_CLIENTS, rng)
            shortlist = search.shortlist(candidates, screen, times=4)
            search.descend(shortlist, space.clients)
        search.descend(candidates, space.clients)


def best_distinct(
    space: Space, searches: list[SwapSearch], count: int, clients: Clients
) -> list[SwapSearch]:
    """The `count` searches that cost least on `clients`, no two with the same centres."""
    distinct = list({frozenset(search.centers): search for search in searches}.values())
    if len(distinct) <= count:
        return distinct
    centers = space.problem.k * len(distinct)
    affordable = max(1, _HURRIED_PAIRS // centers)

    def cost(judges: Clients, search: SwapSearch) -> float:
        if len(judges.rows) > 2 * affordable:
            space.check_clock()
        nearest = space.costs(search.centers, judges, exact=False).min(axis=0)
        return (nearest * judges.weights).sum()

    try:
        costs = space.map(partial(cost, clients), distinct, 16 * centers * len(clients.rows))
    except OutOfTime:
        few = space.sample(affordable, space.context.rng(2))
        costs = space.map(partial(cost, few), distinct, _HURRIED_PAIRS)
    return [distinct[at] for at in np.argsort(costs, kind="stable")[:count]]


def _on_samples(
    space: Space,
    searches: list[SwapSearch],
    rng: np.random.Generator,
    step: Callable[[SwapSearch, np.random.Generator], object],
) -> None:
    """Apply `step` to each search, with a generator that does not depend on the threads."""
    tasks = list(zip(searches, rng.spawn(len(searches)), strict=True))
    with suppress(OutOfTime):
        space.map(lambda task: step(*task), tasks, space.problem.n * len(space.clients.rows))


def _rough_step(search: SwapSearch, rng: np.random.Generator) -> None:
    space = search.space
    search.descend(_facilities(space, _ROUGH_SIZE, rng), _clients(space, _ROUGH_SIZE, rng))


def _quick_step(search: SwapSearch, rng: np.random.Generator) -> None:
    space = search.space
    rows = _facilities(space, _QUICK_FACILITIES, rng)
    shortlist = search.shortlist(rows, _clients(space, _QUICK_SCREEN, rng))
    search.descend(shortlist, _clients(space, _QUICK_JUDGES, rng), _QUICK_ROUNDS)


def _careful_step(judges: Clients, search: SwapSearch, rng: np.random.Generator) -> None:
    space, rows = search.space, search.space.facilities
    if len(rows) > 4 * search.shortlist_size:
        rows = search.shortlist(rows, _clients(space, _SCREEN_CLIENTS, rng))
    search.descend(rows, judges)


def _clients(space: Space, size: int, rng: np.random.Generator) -> Clients:
    return space.sample(_scaled(space, size), rng)


def _facilities(space: Space, size: int, rng: np.random.Generator) -> np.ndarray:
    return rng.choice(space.problem.n, min(_scaled(space, size), space.problem.n), replace=False)


def _scaled(space: Space, size: int) -> int:
    return size * max(16, space.problem.k) // 16


def _care(space: Space) -> int:
    """In few dimensions costs are cheap, and many centres have local optima of uneven quality."""
    return 2 if 0 < space.axes <= 3 and space.problem.k >= 8 else 1


def _is_small(space: Space) -> bool:
    return space.problem.n * len(space.clients.rows) <= _SMALL_PAIRS
