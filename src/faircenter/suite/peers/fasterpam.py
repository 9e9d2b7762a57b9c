"""FasterPAM of Schubert and Rousseeuw, from the package `kmedoids`."""

import warnings

import kmedoids
import numpy as np

from faircenter.context import Context
from faircenter.problem import Problem
from faircenter.suite.peers.inputs import cost_matrix

# It says so, yet the seed sets the order of the rows.
warnings.filterwarnings("ignore", "Seed will be ignored", module="kmedoids")


def run(problem: Problem, context: Context, *, starts: int = 5, shuffle: bool = True) -> np.ndarray:
    """One matrix serves all starts. Shuffled rows are mostly faster, by a little."""
    # It reads a candidate's column from top to bottom, so columns must be contiguous.
    matrix = cost_matrix(problem, context).T
    rng = context.rng()
    results: list[kmedoids.KMedoidsResult] = []
    for order in rng.integers(2**31, size=starts).tolist():
        if results and context.expired():
            break
        first = rng.choice(problem.n, problem.k, replace=False).astype(np.uintp)
        # On several threads it always shuffles, and would draw a seed of its own.
        state = order if shuffle or context.threads > 1 else None
        results.append(kmedoids.fasterpam(matrix, first, random_state=state, n_cpu=context.threads))
        # Its own loss is enough to rank the starts, and the suite recomputes a trace's costs.
        context.report(results[-1].medoids, results[-1].loss)
    return min(results, key=lambda result: result.loss).medoids
