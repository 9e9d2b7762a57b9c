"""Our algorithms and their peers behind one signature, each at its best settings."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from faircenter import Problem, solve
from faircenter.context import Context

STARTS = 5
_MATRIX_BAND = 64


class Outcome(NamedTuple):
    centers: np.ndarray
    gap: float | None = None


class Contender(NamedTuple):
    """`run(problem, seed, threads, time_limit)`, and the package that it needs."""

    run: Callable[[Problem, int, int, float | None], Outcome]
    package: str = "faircenter"


def _ours(algorithm: str, **options: float) -> Contender:
    def run(problem: Problem, seed: int, threads: int, time_limit: float | None) -> Outcome:
        found = solve(
            problem, algorithm, seed=seed, threads=threads, time_limit=time_limit, **options
        )
        return Outcome(found.centers, found.gap)

    return Contender(run)


def _centred(problem: Problem) -> np.ndarray:
    return (problem.points - problem.points.mean(axis=0)).astype(np.float32)


def _distance_matrix(points: np.ndarray, threads: int) -> np.ndarray:
    """float32 and column-major, from one sgemm a band, finished while the band is in cache."""
    from threadpoolctl import threadpool_limits

    norms, ones = (points**2).sum(axis=1, keepdims=True), np.ones((len(points), 1), np.float32)
    left, right = np.hstack([-2 * points, norms, ones]), np.hstack([points, ones, norms]).T.copy()
    matrix = np.empty((len(points), len(points)), np.float32)

    def fill(start: int) -> None:
        band = np.matmul(
            left[start : start + _MATRIX_BAND], right, out=matrix[start:][:_MATRIX_BAND]
        )
        np.sqrt(np.abs(band, out=band), out=band)

    with threadpool_limits(1):
        Context(threads=threads).map(fill, range(0, len(points), _MATRIX_BAND))
    np.fill_diagonal(matrix, 0)
    return matrix.T


def _fasterpam(
    shuffle: bool, problem: Problem, seed: int, threads: int, _: float | None
) -> Outcome:
    """It visits the rows in order or shuffled; which is faster depends on the data."""
    import kmedoids

    matrix = _distance_matrix(_centred(problem), threads)
    rng, results = np.random.default_rng(seed), []
    for order in rng.integers(2**31, size=STARTS).tolist():
        first = rng.choice(problem.n, problem.k, replace=False).astype(np.uintp)
        state = order if shuffle else None
        results.append(kmedoids.fasterpam(matrix, first, random_state=state, n_cpu=threads))
    return Outcome(min(results, key=lambda result: result.loss).medoids)


def _onebatch(problem: Problem, seed: int, threads: int, _: float | None) -> Outcome:
    from onebatch import OneBatchPAM

    model = OneBatchPAM(problem.k, n_jobs=threads, random_state=seed)
    return Outcome(model.fit(_centred(problem)).medoid_indices_)


def _banditpam(problem: Problem, seed: int, threads: int, _: float | None) -> Outcome:
    import banditpam

    banditpam.set_num_threads(threads)
    model = banditpam.KMedoids(problem.k, parallelize=threads > 1)
    model.seed = seed
    model.fit(_centred(problem), "L2")
    return Outcome(np.ravel(model.medoids))


CONTENDERS = {
    "FasterPAM": Contender(partial(_fasterpam, False), "kmedoids"),
    "FasterPAM, shuffled": Contender(partial(_fasterpam, True), "kmedoids"),
    "OneBatchPAM": Contender(_onebatch, "onebatch"),
    "BanditPAM": Contender(_banditpam, "banditpam"),
    "ls0": _ours("ls0", starts=STARTS),
    "ls0, timed": _ours("ls0", starts=STARTS),
    "certified": _ours("certified"),
    "certified, 0.01%": _ours("certified", gap=1e-4),
    "milp, 0.01%": _ours("milp", gap=1e-4),
}
