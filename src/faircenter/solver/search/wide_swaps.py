"""Swaps of several centres at once, for LS0(p)."""

from contextlib import suppress
from itertools import combinations
from math import comb

import numpy as np

from faircenter.errors import TooLargeError
from faircenter.problem import Problem
from faircenter.solver.costs.space import OutOfTime, Space
from faircenter.solver.kernels.swaps import TOLERANCE, savings
from faircenter.solver.search.swaps import SwapSearch

_LARGEST_MATRIX = 2**25
_LARGEST_NEIGHBOURHOOD = 1e12


def refuse_if_too_large(problem: Problem, swap_size: int) -> None:
    n, k, clients = problem.n, problem.k, problem.n_clients
    sizes = range(1, min(swap_size, k) + 1)
    costs = clients * sum(comb(k, size) * comb(n - k, size) for size in sizes)
    if n * clients > _LARGEST_MATRIX or costs > _LARGEST_NEIGHBOURHOOD:
        raise TooLargeError(
            f"swap_size={swap_size} needs the whole {n:,} by {clients:,} cost matrix (limit "
            f"{_LARGEST_MATRIX:,} entries) and reads up to 1e{len(str(costs))} costs a sweep "
            f"(limit {_LARGEST_NEIGHBOURHOOD:.0e}); use swap_size=1"
        )


def swap_widely(space: Space, searches: list[SwapSearch], swap_size: int) -> None:
    """Go on with each search until no swap of up to `swap_size` centres lowers its cost."""
    clients, k = space.clients, space.problem.k
    costs = space.problem.costs(space.facilities, clients.rows) * clients.weights
    # A client with no centre pays this, so that one formula also serves when all k leave.
    dearest = costs.max(axis=0)
    removals = [list(s) for p in range(2, min(swap_size, k) + 1) for s in combinations(range(k), p)]

    def swap_once(search: SwapSearch) -> bool:
        limit = search.descend_on(space.facilities, costs, np.ones(len(dearest))) * (1 - TOLERANCE)
        for slots in removals:
            staying = np.delete(search.centers, slots)
            served = np.vstack([dearest, costs[staying]]).min(axis=0)
            rows = np.setdiff1d(space.facilities, staying)
            if found := _addition_below(space, costs, rows, served, len(slots), limit):
                search.centers[slots], search.swaps = found, search.swaps + 1
                return True
        return False

    def descend(search: SwapSearch) -> None:
        while swap_once(search):
            pass

    with suppress(OutOfTime):
        space.map(descend, searches, costs.size * len(removals))


def _addition_below(
    space: Space, costs: np.ndarray, rows: np.ndarray, served: np.ndarray, count: int, limit: float
) -> list[int]:
    """`count` of `rows` that bring the cost below `limit`, or none.

    Facilities together save no more than the sum of what each saves alone, which cuts most sets.
    """
    space.check_clock()
    saved = savings(costs, rows, served)
    order = np.argsort(-saved, kind="stable")
    rows, saved = rows[order], saved[order]
    if count == 1:
        return [rows[0]] if np.minimum(served, costs[rows[0]]).sum() < limit else []
    needed = served.sum() * (1 - TOLERANCE) - limit
    for at in range(len(rows) - count + 1):
        if saved[at : at + count].sum() < needed:
            break
        partners = rows[at + 1 :][saved[at + 1 :] >= needed - saved[at : at + count - 1].sum()]
        with_it = np.minimum(served, costs[rows[at]])
        if len(partners) and (
            rest := _addition_below(space, costs, partners, with_it, count - 1, limit)
        ):
            return [rows[at], *rest]
    return []
