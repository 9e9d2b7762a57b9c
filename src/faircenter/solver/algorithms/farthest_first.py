"""Farthest-first traversal (Gonzalez, 1985), which ignores the quotas.

The costliest client is given its nearest facility, k times over. That is within a factor of 2 of
the optimum without quotas if the clients are the points, and of 3 if they are separate.
"""

import numpy as np

from faircenter.algorithms.table import Answer
from faircenter.context import Context
from faircenter.problem import Problem
from faircenter.solver.center.factors import claim
from faircenter.solver.center.traversal import heaviest_client, serve_farthest


def run(problem: Problem, context: Context) -> Answer:
    one_class, pattern = np.zeros(problem.n, int), np.zeros(problem.k, int)
    first = heaviest_client(problem, context.rng())
    centers = serve_farthest(problem, context, one_class, pattern, [first])
    factor = 2 if problem.clients is problem.points else 3
    return Answer(centers, details=claim(problem, context, factor))
