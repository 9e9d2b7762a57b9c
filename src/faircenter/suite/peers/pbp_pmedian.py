"""The exact solver `pbp-pmedian`: Benders decomposition or truncated lists, on HiGHS."""

import numpy as np
import pbp_pmedian

from faircenter.algorithms.table import Answer
from faircenter.context import Context
from faircenter.errors import NoSolutionFound
from faircenter.problem import Problem

# Its tolerances are absolute (1e-6 a client), so small costs are scaled up to at least this.
_LEAST_MEAN_COST = 1e3


def run(problem: Problem, context: Context, *, engine: str | None = None) -> Answer:
    """It gives a proved optimum or nothing. Without `engine`, its own router chooses."""
    costs = problem.costs(np.arange(problem.n))
    costs *= problem.weights
    mean = costs.mean()
    if 0 < mean < _LEAST_MEAN_COST and (costs != np.floor(costs)).any():
        costs *= _LEAST_MEAN_COST / mean
    _, centers, _, status, engine = pbp_pmedian.solve(
        costs, problem.k, time_limit=context.remaining(), engine=engine
    )
    if status != 0:
        raise NoSolutionFound(f"its engine {engine} stopped without a proof")
    rows = np.array(centers)
    return Answer(rows, problem.cost(rows), {"engine": engine})
