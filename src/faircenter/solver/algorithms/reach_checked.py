"""For a baseline that aims at the fair radii, but cannot promise to keep to a given reach."""

from collections.abc import Callable
from copy import copy
from functools import wraps
from typing import Any

import numpy as np

from faircenter.algorithms.table import Answer
from faircenter.context import Context
from faircenter.problem import Problem
from faircenter.solver.feasibility.plain import GaveUp

Run = Callable[..., Answer]


def checked_against_reach(run: Run) -> Run:
    """It runs as if there were no reach, and gives up if its centres then break the reach.

    The error's `details` have those centres' cost, and how many clients they leave too far away.
    """

    @wraps(run)
    def checked(problem: Problem, context: Context, **options: Any) -> Answer:
        if problem.cutoff is None:
            return run(problem, context, **options)
        unlimited = copy(problem)
        unlimited.reach = unlimited.cutoff = None
        # What it finds on the way may break the reach too, so nothing is reported.
        left = context.remaining()
        unwatched = Context(context.seed, None if left == np.inf else left, context.threads)
        answer = run(unlimited, unwatched, **options)
        context.cut_short |= unwatched.cut_short
        served = unlimited.nearest(answer.centers)[1][:, 0]
        if beyond := int(((served > problem.cutoff.limits) & (problem.weights > 0)).sum()):
            found = {"beyond_reach": beyond, "cost": unlimited.cost(answer.centers)}
            raise GaveUp(
                f"its centres leave {beyond:,} of {problem.n_clients:,} clients beyond their "
                "reach; certified keeps to the reach",
                answer.details | found,
            )
        return answer

    return checked
