"""A problem in the form that a peer wants. The time that this takes is the peer's."""

from collections.abc import Callable

import numpy as np
from threadpoolctl import threadpool_limits

from faircenter.context import Context
from faircenter.problem import Problem
from faircenter.suite.peers.table import Unsupported

Filler = Callable[[slice, np.ndarray], None]

# Rows for one sgemm: more leave the cache before their roots are taken, fewer slow the product.
_BAND = 64


def check_medoids(problem: Problem) -> None:
    """The k-medoids packages take every row for a candidate and for a client of weight 1."""
    if problem.clients is None:
        same = problem.n == problem.n_clients and not problem.points.diagonal().any()
    else:
        same = problem.clients is problem.points
    if not same or (problem.weights != 1).any():
        raise Unsupported("a k-medoids package takes neither weights nor separate clients")


def features(problem: Problem) -> np.ndarray:
    """float32, and centred where that changes no distance, so that little is lost."""
    check_medoids(problem)
    shift = 0 if problem.metric == "cosine" else problem.points.mean(axis=0)
    return (problem.points - shift).astype(np.float32)


def cost_matrix(problem: Problem, context: Context) -> np.ndarray:
    """Facilities by clients, in float32 unless they are given: converting would not pay."""
    check_medoids(problem)
    if problem.metric == "precomputed" and problem.objective == "median":
        return problem.points
    matrix = np.empty((problem.n, problem.n), np.float32)
    fill = (_by_products if problem.metric in ("euclidean", "cosine") else _exactly)(problem)
    bands = [slice(start, start + _BAND) for start in range(0, problem.n, _BAND)]
    with threadpool_limits(1):
        context.map(lambda band: fill(band, matrix[band]), bands)
    np.fill_diagonal(matrix, 0)
    return matrix


def _exactly(problem: Problem) -> Filler:
    def fill(band: slice, out: np.ndarray) -> None:
        out[:] = problem.costs(np.arange(band.start, band.start + len(out)))

    return fill


def _by_products(problem: Problem) -> Filler:
    """Squared lengths from one sgemm. Between unit vectors they are twice the cosine distance."""
    points, cosine = features(problem), problem.metric == "cosine"
    if cosine:
        points /= np.linalg.norm(points, axis=1, keepdims=True)
    norms, ones = (points**2).sum(axis=1, keepdims=True), np.ones((problem.n, 1), np.float32)
    left, right = np.hstack([-2 * points, norms, ones]), np.hstack([points, ones, norms]).T.copy()
    if cosine:
        left /= 2

    def fill(band: slice, out: np.ndarray) -> None:
        np.abs(np.matmul(left[band], right, out=out), out=out)
        if not cosine and problem.objective == "median":
            np.sqrt(out, out=out)
        elif cosine and problem.objective == "means":
            np.square(out, out=out)

    return fill
