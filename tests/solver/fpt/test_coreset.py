from itertools import combinations

import numpy as np
import pytest
from oracles import cost_matrix

from faircenter import Problem
from faircenter.solver.fpt.coreset import FAILURE_RATE, coreset_size, sample_coreset

OBJECTIVES = ["median", "means"]


def lopsided(objective, form="clients"):
    """One large blob, a few distant clients that a uniform sample misses, and heavy tails."""
    rng = np.random.default_rng(0)
    clients = np.vstack(
        [rng.standard_t(3, size=(3000, 2)), rng.normal(300, 1, (5, 2)), rng.normal(-90, 9, (30, 2))]
    )
    facilities = np.vstack([clients[:10], clients[3000:3002], clients[-3:]])
    if form == "precomputed":
        distances = np.linalg.norm(facilities[:, None] - clients, axis=2)
        return Problem(distances, k=3, objective=objective, metric="precomputed")
    weights = rng.lognormal(0, 2, len(clients)) if form == "weights" else None
    return Problem(facilities, k=3, objective=objective, clients=clients, weights=weights)


def costs_of_all_sets(problem):
    costs = cost_matrix(problem) / problem.weights
    return np.array([costs[list(s)].min(axis=0) for s in combinations(range(problem.n), problem.k)])


def distortion(problem, costs, clients, weights):
    return np.abs(costs[:, clients] @ weights / (costs @ problem.weights) - 1).max()


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("form", ["clients", "weights", "precomputed"])
@pytest.mark.parametrize("nu", [0.25, 0.1])
def test_distortion_is_within_nu_at_the_stated_rate(objective, form, nu):
    problem = lopsided(objective, form)
    costs, size, trials = costs_of_all_sets(problem), coreset_size(problem, nu), 200
    coresets = [sample_coreset(problem, size, np.random.default_rng(s)) for s in range(trials)]
    assert not any(c.exact or len(c) > size for c in coresets)
    failures = sum(distortion(problem, costs, c.clients, c.weights) > nu for c in coresets)
    assert failures <= FAILURE_RATE * trials


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_uniform_sample_of_that_size_fails_there(objective):
    problem = lopsided(objective)
    costs, size = costs_of_all_sets(problem), coreset_size(problem, 0.25)
    samples = np.random.default_rng(0).integers(problem.n_clients, size=(20, size))
    weights = np.full(size, problem.n_clients / size)
    assert sum(distortion(problem, costs, sample, weights) > 0.25 for sample in samples) >= 15


def test_clients_with_weight_are_used_as_they_are_when_the_size_exceeds_them():
    problem = Problem(np.arange(4.0)[:, None], k=1, weights=[2, 0, 3, 1])
    coreset = sample_coreset(problem, 3, np.random.default_rng(0))
    assert coreset.exact
    assert coreset.clients.tolist() == [0, 2, 3]
    assert coreset.weights.tolist() == [2, 3, 1]


def test_equal_points_keep_their_total_weight():
    coreset = sample_coreset(Problem(np.ones((50, 2)), k=3), 10, np.random.default_rng(0))
    assert coreset.weights.sum() == pytest.approx(50)
