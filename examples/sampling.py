"""An algorithm from outside the package. docs/extending.md shows how to run it."""

import numpy as np

from faircenter import NoSolutionFound, Problem
from faircenter.context import Context


def best_draw(problem: Problem, context: Context, *, draws: int = 2000) -> np.ndarray:
    """Draw k facilities at random many times, and keep the cheapest draw that meets the quotas."""
    rng = context.rng()
    best, best_cost = None, np.inf
    for _ in range(draws):
        if context.expired():
            break
        rows = rng.choice(problem.n, problem.k, replace=False)
        seats = problem.groups[rows].sum(axis=0)
        if problem.quotas.met_by(seats) and (cost := problem.cost(rows)) < best_cost:
            best, best_cost = rows, cost
    if best is None:
        raise NoSolutionFound("no draw met the quotas")
    return best
