"""LS0: swap local search that ignores the quotas (Arya et al., 2004).

A single-swap optimum is within 5 times the best k-median cost, and one under swaps of p centres
within 3 + 2/p times.
"""

from contextlib import suppress

import numpy as np

from faircenter.algorithms.table import Answer
from faircenter.context import Context
from faircenter.problem import Problem
from faircenter.solver.algorithms.duplicates import merging_duplicates
from faircenter.solver.baselines.wide_swaps import refuse_if_too_large, swap_widely
from faircenter.solver.costs.costs import Costs
from faircenter.solver.costs.effort import OutOfTime
from faircenter.solver.search.rule import SwapRule
from faircenter.solver.search.starts import begin, find_good_centers


@merging_duplicates
def run(
    problem: Problem,
    context: Context,
    *,
    starts: int = 5,
    swap_size: int = 1,
    start: np.ndarray | None = None,
) -> Answer:
    if swap_size > 1:
        refuse_if_too_large(problem, swap_size)
    costs = Costs(problem, context)
    first = None if start is None else costs.position[start]
    search = begin(costs, SwapRule.free(costs), context.rng(), first)
    search.watch()
    with suppress(OutOfTime):
        find_good_centers(search, starts)
        search.confirm(costs.facilities)
        if swap_size > 1:
            swap_widely(search, starts, swap_size)
    details = {"starts": starts, "swaps": search.swaps}
    return Answer(costs.rows[search.served.centers], details=details)
