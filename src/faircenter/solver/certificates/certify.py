"""A certificate for the bound of an algorithm that keeps no record of its proof."""

import numpy as np

from faircenter.context import Context
from faircenter.problem import Problem
from faircenter.solver import tuning
from faircenter.solver.certificates.center import certify_radius
from faircenter.solver.certificates.proof import Proof
from faircenter.solver.certificates.sums import solve_on_record


def certify(problem: Problem, context: Context, centers: np.ndarray, bound: float) -> Proof:
    """The proof of `bound`, or of a lower one if that is all that can be had."""
    if problem.objective == "center":
        return certify_radius(problem, context, centers, bound)
    gap = max(1 - bound / problem.cost(centers), 0)
    # A wide gap is left to the default, whose effort is limited.
    asked = gap if gap < tuning.DEFAULT_GAP else None
    return solve_on_record(problem, context, gap=asked, start=centers)[1]
