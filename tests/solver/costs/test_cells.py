from itertools import pairwise

import numpy as np
import pytest
from oracles import cost_matrix

from faircenter import Problem
from faircenter.context import Context
from faircenter.solver.costs.assignment import assign
from faircenter.solver.costs.costs import Costs
from faircenter.solver.costs.passes import best_swaps, dense_scores_in_parts, exact_scores, scores
from faircenter.solver.kernels.bisection import bisect
from faircenter.solver.search.rule import SwapRule

PLACEMENTS = [(1, 0), (1, 1e9), (1e-110, 0), (1e110, 0), (1e-3, 1e11), (1e100, 1e110)]
FORMS = [(m, o) for m in ("euclidean", "manhattan") for o in ("median", "means")]


def clumps(rng, n, d):
    """Clusters of very different widths, with repeated points."""
    middles, widths = rng.normal(size=(4, d)), 10.0 ** rng.uniform(-6, 0, (4, 1))
    labels = rng.integers(4, size=n)
    return (middles[labels] + widths[labels] * rng.normal(size=(n, d)))[rng.integers(n, size=n)]


def by_cells(costs, multipliers, size):
    return scores(costs, costs.facilities, multipliers, (size,), np.full(costs.problem.n, -np.inf))


def check_every_stage(problem, rng):
    """Under random multipliers that many costs are close to, and for swaps of random centres."""
    costs = Costs(problem, Context(threads=1))
    everyone, matrix = costs.facilities, cost_matrix(problem)[costs.rows][:, costs.clients]
    centers = rng.choice(problem.n, problem.k, replace=False)
    paid = matrix[centers].min(axis=0)
    multipliers = paid * rng.choice([0, 1, 1.3], len(paid))
    truth, noise = np.minimum(0, matrix - multipliers).sum(axis=1), 1e-13 * paid.sum()
    for size in (len(truth), 64, 8, 2, 1):
        bounds = by_cells(costs, multipliers, size)
        assert np.isfinite(bounds).all()
        assert (bounds <= truth).all(), size
    assert (scores(costs, everyone, multipliers) <= truth).all()
    np.testing.assert_allclose(exact_scores(costs, everyone, multipliers), truth, atol=1e3 * noise)

    staying = [matrix[np.delete(centers, slot)].min(axis=0) for slot in range(problem.k)]
    changes = np.min([np.minimum(matrix, it).sum(axis=1) for it in staying], axis=0) - paid.sum()
    served, free = assign(costs, centers), SwapRule.free(costs).for_kernels(None)
    for cells in (), (64,), (64, 8):
        bounds = best_swaps(costs, everyone, served, free, cells)
        assert (bounds <= changes + noise)[changes < -noise].all(), cells


@pytest.mark.parametrize(("scale", "shift"), PLACEMENTS)
@pytest.mark.parametrize(("metric", "objective"), FORMS)
def test_no_bound_exceeds_a_true_score(metric, objective, scale, shift):
    for seed in range(8):
        rng = np.random.default_rng(seed)
        rows = clumps(rng, 500, 1 + seed) * scale + shift
        clients = rows[200:] if seed % 2 else None
        weights = 10.0 ** rng.uniform(-8, 8, 300) * (rng.random(300) < 0.9) if seed % 3 else None
        problem = Problem(
            rows[:300], None, None, 3, objective, clients=clients, weights=weights, metric=metric
        )
        check_every_stage(problem, rng)


@pytest.mark.parametrize(("metric", "objective"), FORMS)
@pytest.mark.parametrize("huge", [100.0, 1e4, 1e9, 1e30])
def test_a_multiplier_far_beyond_every_cost_counts_in_full(metric, objective, huge):
    """The other multipliers are above every cost too, since parabolas lose a little near a cap."""
    problem = Problem(np.linspace(0, 1, 64)[:, None], k=2, objective=objective, metric=metric)
    costs, multipliers = Costs(problem, Context(threads=1)), np.full(64, 2.0)
    multipliers[7] = huge
    truth = (cost_matrix(problem)[costs.rows][:, costs.clients] - multipliers).sum(axis=1)
    listed = scores(costs, costs.facilities, multipliers)
    dense, _ = next(dense_scores_in_parts(costs, costs.facilities, multipliers, 1))
    for bounds in by_cells(costs, multipliers, 8), listed, dense:
        assert (bounds <= truth).all()
        np.testing.assert_allclose(bounds, truth, rtol=0.01)


@pytest.mark.parametrize("metric", ["cosine", "haversine"])
@pytest.mark.parametrize("objective", ["median", "means"])
def test_chords_bound_the_costs_on_a_sphere(metric, objective):
    for seed in range(4):
        rng = np.random.default_rng(seed)
        problem = Problem(rng.uniform(-80, 80, (300, 2)), None, None, 3, objective, metric=metric)
        check_every_stage(problem, rng)


@pytest.mark.parametrize(("metric", "objective"), FORMS)
def test_a_cell_loses_the_square_of_its_radius(metric, objective):
    rng = np.random.default_rng(0)
    offsets, clients = rng.uniform(-1, 1, (40, 2)), rng.normal(size=(20_000, 2))
    losses = []
    for radius in (0.2, 0.02):
        points = 0.5 + radius * offsets
        problem = Problem(points, None, None, 1, objective, clients=clients, metric=metric)
        costs = Costs(problem, Context(threads=1))
        truth = np.minimum(0, cost_matrix(problem)[costs.rows] - 1).sum(axis=1)
        losses.append((truth - by_cells(costs, np.ones(20_000), 40)).max())
    assert 0 < losses[1] < losses[0] / 40


@pytest.mark.parametrize(("metric", "objective"), FORMS)
def test_cells_in_five_dimensions_rule_out_most_of_a_cluster(metric, objective):
    points = np.random.default_rng(0).normal(size=(20_000, 5))
    costs = Costs(Problem(points, k=1, objective=objective, metric=metric), Context(threads=1))
    middle = np.abs(points[costs.rows]).sum(axis=1).argmin()
    multipliers = 1.2 * costs.exact(np.array([middle]), costs.facilities)[0]
    truth, bounds = scores(costs, costs.facilities, multipliers), by_cells(costs, multipliers, 32)
    assert (bounds < truth.min()).mean() < 0.5  # a linear bound leaves over 70% in doubt


@pytest.mark.parametrize("n", [1, 5, 64, 1000])
def test_aligned_runs_of_the_order_are_cells(n):
    points = np.random.default_rng(n).random((n, 1), np.float32)
    order, _ = bisect(points)
    assert sorted(order) == list(range(n))
    runs = sorted((it.min(), it.max()) for it in np.split(points[order], range(8, n, 8)))
    assert all(earlier[1] <= later[0] for earlier, later in pairwise(runs))
