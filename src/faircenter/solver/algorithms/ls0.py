"""LS0: swap local search that ignores the quotas (Arya et al., 2004).

A single-swap optimum is within 5 times the best k-median cost, and one under swaps of p centres
within 3 + 2/p times.
"""

from faircenter.algorithms.table import Answer
from faircenter.context import Context
from faircenter.problem import Problem
from faircenter.solver.algorithms.duplicates import merging_duplicates
from faircenter.solver.coarse.swaps import confirm_by_cells
from faircenter.solver.costs.choice import open_space
from faircenter.solver.search.starts import (
    best_distinct,
    best_of,
    confirm,
    draws_for,
    new_search,
    search_roughly,
)
from faircenter.solver.search.swaps import SwapRule
from faircenter.solver.search.wide_swaps import refuse_if_too_large, swap_widely


@merging_duplicates
def run(problem: Problem, context: Context, *, starts: int = 5, swap_size: int = 1) -> Answer:
    if swap_size > 1:
        refuse_if_too_large(problem, swap_size)
    space, rule, rng = open_space(problem, context), SwapRule.free(problem), context.rng()
    searches = [
        new_search(space, rng.choice(problem.n, problem.k, replace=False), rule)
        for _ in range(draws_for(space, starts))
    ]
    search_roughly(space, searches, rng)
    best = best_of(space, searches, starts, rng)
    if not confirm_by_cells(best):
        confirm(best, space.facilities, rng)
    if swap_size > 1:
        leaders = best_distinct(space, searches, starts, space.clients)
        swap_widely(space, leaders, swap_size)
        best = best_distinct(space, leaders, 1, space.clients)[0]
    return Answer(best.centers, details={"starts": starts, "swaps": best.swaps})
