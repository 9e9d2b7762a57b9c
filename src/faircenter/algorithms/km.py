"""KM: scikit-learn's k-means++, with each mean moved to a facility. It ignores the quotas."""

import warnings
from functools import cache

import numpy as np
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans
from sklearn.exceptions import ConvergenceWarning
from threadpoolctl import ThreadpoolController

from faircenter.algorithms.table import Answer
from faircenter.context import Context
from faircenter.problem import Problem

# scikit-learn's 300 iterations, in rounds so that the clock is seen between them.
_ROUNDS, _ITERATIONS = 30, 10

_thread_pools = cache(ThreadpoolController)


def run(problem: Problem, context: Context, *, starts: int = 5) -> Answer:
    assert problem.clients is not None
    counted = problem.weights > 0
    clients, weights = problem.clients[counted], problem.weights[counted]
    if len(clients) <= problem.k:
        return Answer(_nearest_facilities(problem, clients), details={"starts": 0})

    def one_start(start: int) -> tuple[float, np.ndarray] | None:
        if start and context.expired():
            return None
        means = _k_means(clients, weights, problem.k, context, start)
        centers = _nearest_facilities(problem, means)
        return problem.cost(centers), centers

    with _thread_pools().limit(limits=1, user_api="blas"), warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # fewer distinct points than k
        results = [result for result in context.map(one_start, range(starts)) if result]
    _, centers = min(results, key=lambda result: result[0])
    return Answer(centers, details={"starts": len(results)})


def _k_means(
    clients: np.ndarray, weights: np.ndarray, k: int, context: Context, start: int
) -> np.ndarray:
    seed = int(context.rng(start).integers(2**32))
    model = KMeans(k, n_init=1, max_iter=_ITERATIONS, random_state=seed)
    # OpenMP workers would make the sums depend on their number, and hang a forked child.
    with _thread_pools().select(user_api="openmp").limit(limits=1):
        for _ in range(_ROUNDS):
            model.fit(clients, sample_weight=weights)
            if model.n_iter_ < _ITERATIONS or context.expired():
                break
            model.set_params(init=model.cluster_centers_)
    return model.cluster_centers_


def _nearest_facilities(problem: Problem, means: np.ndarray) -> np.ndarray:
    """For each mean in turn the nearest facility not yet taken, then any others up to k."""
    taken = np.zeros(problem.n, bool)
    for mean in means:
        distances = cdist([mean], problem.points, "sqeuclidean")[0]
        taken[np.where(taken, np.inf, distances).argmin()] = True
    taken[np.flatnonzero(~taken)[: problem.k - len(means)]] = True
    return np.flatnonzero(taken)
