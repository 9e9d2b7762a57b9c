"""Coresets by importance sampling, for both objectives."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from faircenter.context import Context
from faircenter.problem import Problem

FAILURE_RATE = 0.01
_BLOCK_ENTRIES = 2**19


@dataclass(frozen=True, eq=False)
class Coreset:
    """Weighted clients that stand in for all. `exact`: every client that has weight is here."""

    problem: Problem
    clients: np.ndarray
    weights: np.ndarray
    exact: bool

    def __len__(self) -> int:
        return len(self.clients)

    def costs(self, facilities: np.ndarray) -> np.ndarray:
        """Unweighted costs, facilities by the clients of the coreset."""
        return self.problem.costs(facilities, self.clients)

    def cost(self, centers: np.ndarray) -> float:
        return float((self.costs(centers).min(axis=0) * self.weights).sum())

    def in_blocks(self, visit: Callable[[slice], None], rows: int, context: Context) -> None:
        """Call `visit` on slices of range(rows) whose costs are small enough to hold."""
        step = max(1, _BLOCK_ENTRIES // max(len(self), self.problem.points.shape[1]))
        context.map(visit, (slice(start, start + step) for start in range(0, rows, step)))


def coreset_size(problem: Problem, nu: float, delta: float = FAILURE_RATE) -> int:
    """The draws for distortion `nu` on all sets of k facilities, but for a chance of `delta`.

    This is the known order of growth with its constant taken as 1, which is tested, not proved.
    """
    return math.ceil((problem.k * math.log(problem.n) - math.log(delta)) / nu**2)


def all_clients(problem: Problem) -> Coreset:
    # If no client has weight, one stays so that every facility has a leader.
    clients = np.flatnonzero(problem.weights) if problem.weights.any() else np.arange(1)
    return Coreset(problem, clients, problem.weights[clients], exact=True)


def sample_coreset(
    problem: Problem,
    size: int,
    rng: np.random.Generator,
    expired: Callable[[], bool] = lambda: False,
) -> Coreset:
    """Draw `size` clients by importance, weighted so that every cost is estimated unbiased."""
    everyone = all_clients(problem)
    if size >= len(everyone):
        return everyone
    costs, clusters = _rough_clustering(everyone, rng, expired)
    chances = _importance(everyone.weights, costs, clusters)
    # One draw from each of `size` equal strata, so that no cluster gets too few by bad luck.
    order = np.lexsort((costs / everyone.weights, clusters))
    marks = (np.arange(size) + rng.random(size)) / size
    places = np.searchsorted(np.cumsum(chances[order])[:-1], marks, side="right")
    drawn, times = np.unique(order[places], return_counts=True)
    weights = everyone.weights[drawn] * times / (size * chances[drawn])
    return Coreset(problem, everyone.clients[drawn], weights, exact=False)


def _importance(weights: np.ndarray, costs: np.ndarray, clusters: np.ndarray) -> np.ndarray:
    """Half the draws go by cost in a rough clustering, and half evenly to its clusters."""
    by_cluster = weights / np.bincount(clusters, weights)[clusters]
    chances = by_cluster / by_cluster.sum()
    if costs.any():
        chances += costs / costs.sum()
    return chances / chances.sum()


def _rough_clustering(
    everyone: Coreset, rng: np.random.Generator, expired: Callable[[], bool]
) -> tuple[np.ndarray, np.ndarray]:
    """k-means++ seeding of 2k facilities: each client's weighted cost, and its cluster."""
    costs = np.full(len(everyone), np.inf)
    clusters = np.zeros(len(everyone), np.intp)
    pull = everyone.weights
    for cluster in range(2 * everyone.problem.k):
        client = everyone.clients[rng.choice(len(everyone), p=pull / pull.sum())]
        offered = everyone.costs(_nearest_facility(everyone.problem, client))[0] * everyone.weights
        clusters[offered < costs] = cluster
        pull = costs = np.minimum(costs, offered)
        if not costs.any() or expired():
            break
    return costs, clusters


def _nearest_facility(problem: Problem, client: int) -> np.ndarray:
    if problem.clients is problem.points:
        return np.array([client])
    if problem.clients is None:
        return problem.points[:, [client]].argmin(axis=0)
    return problem.costs(np.arange(problem.n), [client]).argmin(axis=0)
