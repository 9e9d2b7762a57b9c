"""The textbook mixed-integer program, solved by HiGHS.

y[f] opens facility f and x[f, j] <= y[f] serves client j from it. Every client is served once,
k facilities are open, and each group's open facilities are within its quotas. Under the objective
"center" a last variable, which is minimized, is no less than any client's cost.
"""

from typing import Any

import numpy as np
from scipy import sparse

from faircenter.algorithms.table import Answer
from faircenter.context import Context
from faircenter.errors import NoSolutionFound, TooLargeError
from faircenter.problem import Problem
from faircenter.solver.feasibility.classes import classify
from faircenter.solver.feasibility.highs import LIMIT_REACHED, run_highs
from faircenter.solver.feasibility.patterns import any_pattern

MAX_PAIRS = 500_000
# HiGHS's tolerances are absolute, so costs are scaled to give the best known centres this cost.
_SCALED_COST = 1e6
_TOLERANCE = 1e-6
# The radius meets the costs in rows, where the tolerance is relative and large entries do harm.
_SCALED_RADIUS = 1e3
_RESCALE_BELOW = 1e-2
# HiGHS looks at no clock while it loads the program and hands back the answer: seconds a pair.
_SETUP_SECONDS = 4e-6


def run(problem: Problem, context: Context, *, gap: float = 0.0) -> Answer:
    if problem.n * problem.n_clients > MAX_PAIRS:
        raise TooLargeError(
            f"milp needs a variable for each of {problem.n:,} by {problem.n_clients:,} pairs of "
            f"facility and client, and its limit is {MAX_PAIRS:,}; use certified"
        )
    costs = (problem.costs(np.arange(problem.n)) * problem.weights)[:, problem.weights > 0]
    unavoidable = np.zeros(1) if problem.objective == "center" else costs.min(axis=0)
    costs -= unavoidable
    centers = _greedy(problem, costs, context)
    context.report(centers, problem.cost(centers))
    bound, nodes = 0.0, 0
    setup = _SETUP_SECONDS * costs.size
    while (known := _cost(problem, costs, centers)) > 0 and not context.expired(setup):
        result = _solve(problem, costs, known, gap, context)
        nodes += result.mip_node_count or 0
        if result.x is not None:
            opened = np.argsort(-result.x[: problem.n])[: problem.k]
            centers = opened if _cost(problem, costs, opened) < known else centers
        if _cost(problem, costs, centers) >= known * _RESCALE_BELOW:
            bound = _proved(problem, costs, known, result.mip_dual_bound or 0.0)
            break
    rounding = (problem.n_clients + problem.points.shape[1]) * np.finfo(float).eps
    return Answer(centers, (bound + unavoidable.sum()) * (1 - rounding), {"nodes": int(nodes)})


def _total(problem: Problem, costs: np.ndarray) -> np.ndarray:
    """The objective over the last axis, that of the clients."""
    return costs.max(axis=-1, initial=0) if problem.objective == "center" else costs.sum(axis=-1)


def _cost(problem: Problem, costs: np.ndarray, centers: np.ndarray) -> float:
    return float(_total(problem, costs[centers].min(axis=0)))


def _proved(problem: Problem, costs: np.ndarray, known: float, scaled_bound: float) -> float:
    if problem.objective == "center":  # the optimum is one of the costs
        return float(costs[costs >= (scaled_bound / _SCALED_RADIUS - _TOLERANCE) * known].min())
    return max(0.0, scaled_bound - _TOLERANCE * costs.shape[1]) / _SCALED_COST * known


def _greedy(problem: Problem, costs: np.ndarray, context: Context) -> np.ndarray:
    """Feasible centres, which set the scale and are the answer if HiGHS has none in time."""
    classes, labels = classify(problem.groups)
    pattern = any_pattern(classes, problem.quotas, context)
    wanted = np.bincount(pattern, minlength=len(classes))
    taken = np.zeros(problem.n, bool)
    nearest = np.full(costs.shape[1], np.inf)
    for _ in range(problem.k):
        allowed = np.flatnonzero((wanted[labels] > 0) & ~taken)
        best = allowed[_total(problem, np.minimum(costs[allowed], nearest)).argmin()]
        nearest = np.minimum(nearest, costs[best])
        wanted[labels[best]] -= 1
        taken[best] = True
    return np.flatnonzero(taken)


def _solve(problem: Problem, costs: np.ndarray, known: float, gap: float, context: Context) -> Any:
    # A pair that alone costs more than known centres is in no optimum, and would spoil the scale.
    facility, client = np.nonzero(costs <= known)
    n, pairs = problem.n, len(facility)
    ones, pair = np.ones(pairs), np.arange(pairs)
    serves = sparse.coo_array((ones, (client, pair)), (costs.shape[1], pairs))
    needs = sparse.coo_array((ones, (pair, facility)), (pairs, n))
    seats = sparse.coo_array(np.vstack([problem.groups.T, np.ones(n)]))
    rows = sparse.block_array([[None, serves], [-needs, sparse.eye_array(pairs)], [seats, None]])
    once, quotas = np.ones(costs.shape[1]), problem.quotas
    lower = np.concatenate([once, np.full(pairs, -np.inf), quotas.at_least, [quotas.k]])
    upper = np.concatenate([once, np.zeros(pairs), quotas.ceiling, [quotas.k]])
    shares = costs[facility, client] / known
    prices, most = np.append(np.zeros(n), shares * _SCALED_COST), np.ones(n + pairs)
    if problem.objective == "center":
        paid = sparse.coo_array(
            (shares * _SCALED_RADIUS, (client, n + pair)), (len(once), len(most))
        )
        rows = sparse.block_array([[rows, None], [paid, sparse.coo_array(-once[:, None])]])
        lower, upper = np.append(lower, -np.inf * once), np.append(upper, 0 * once)
        prices, most = np.append(np.zeros(n + pairs), 1), np.append(most, np.inf)
    # The search for symmetry ignores the clock.
    plain = {"mip_detect_symmetry": False}
    result = run_highs(
        context,
        {**plain, "mip_rel_gap": gap, "random_seed": context.seed % 2**31},
        reserve=_SETUP_SECONDS / 2 * pairs,
        c=prices,
        constraints=(rows, lower, upper),
        bounds=(0, most),
        integrality=np.arange(len(prices)) < n,
    )
    if not result.success and result.status != LIMIT_REACHED:
        raise NoSolutionFound(f"HiGHS failed: {result.message}")
    return result
