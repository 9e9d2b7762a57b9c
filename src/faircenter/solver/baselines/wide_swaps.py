"""Swaps of several centres at once, for LS0(p)."""

from contextlib import suppress
from itertools import combinations
from math import comb

import numpy as np

from faircenter.errors import TooLargeError
from faircenter.problem import Problem
from faircenter.solver.costs.costs import Costs
from faircenter.solver.costs.effort import OutOfTime
from faircenter.solver.costs.sets import without
from faircenter.solver.kernels.savings import savings
from faircenter.solver.search.exact_swaps import TOLERANCE
from faircenter.solver.search.local_search import LocalSearch
from faircenter.solver.search.starts import begin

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


def swap_widely(search: LocalSearch, starts: int, swap_size: int) -> None:
    """Go on from its centres and from further starts, until no swap of up to `swap_size` helps."""
    costs, k = search.costs, search.costs.k
    matrix = costs.exact(costs.facilities, np.arange(len(costs.clients))) * costs.weights
    # A client with no centre pays this, so that one formula also serves when all k leave.
    dearest = matrix.max(axis=0)
    removals = [list(s) for p in range(1, min(swap_size, k) + 1) for s in combinations(range(k), p)]

    def swap_once(centers: np.ndarray) -> bool:
        limit = matrix[centers].min(axis=0).sum() * (1 - TOLERANCE)
        for slots in removals:
            staying = np.delete(centers, slots)
            served = np.vstack([dearest, matrix[staying]]).min(axis=0)
            rows = without(costs.facilities, staying)
            if found := _addition_below(costs, matrix, rows, served, len(slots), limit):
                centers[slots] = found
                return True
        return False

    def descend(centers: np.ndarray) -> None:
        with suppress(OutOfTime):
            while swap_once(centers):
                pass

    others = [begin(costs, search.rule, search.rng) for _ in range(starts - 1)]
    for other in others:
        other.confirm(costs.facilities)
    distinct = {tuple(np.sort(it.served.centers)) for it in (search, *others)}
    leaders = [np.array(it) for it in sorted(distinct)]
    costs.context.map(descend, leaders)
    with costs.effort.off_the_clock():
        for centers in leaders:
            search.offer(search.assign(centers))


def _addition_below(
    costs: Costs, matrix: np.ndarray, rows: np.ndarray, served: np.ndarray, count: int, limit: float
) -> list[int]:
    """`count` of `rows` that bring the cost below `limit`, or none.

    Facilities together save no more than the sum of what each saves alone, which cuts most sets.
    """
    costs.effort.check_clock()
    saved = savings(matrix, rows, served)
    order = np.argsort(-saved, kind="stable")
    rows, saved = rows[order], saved[order]
    if count == 1:
        return [rows[0]] if np.minimum(served, matrix[rows[0]]).sum() < limit else []
    needed = served.sum() * (1 - TOLERANCE) - limit
    for at in range(len(rows) - count + 1):
        if saved[at : at + count].sum() < needed:
            break
        partners = rows[at + 1 :][saved[at + 1 :] >= needed - saved[at : at + count - 1].sum()]
        with_it = np.minimum(served, matrix[rows[at]])
        if len(partners) and (
            rest := _addition_below(costs, matrix, partners, with_it, count - 1, limit)
        ):
            return [rows[at], *rest]
    return []
