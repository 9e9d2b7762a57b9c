"""The float32 passes under every metric: close to the exact costs, and never above them."""

import numpy as np
import pytest
from oracles import DISTANCES, random_problem

from faircenter import Problem
from faircenter.context import Context
from faircenter.solver.costs.rounded import RoundedPoints


def forced(problem):
    geometry = problem.geometry
    return RoundedPoints(geometry.facilities, geometry.clients, True, geometry.form)


def rounded_and_exact(problem, rounded):
    """The block, and sums over one client each, so that no error hides behind another."""
    rows, clients = np.arange(problem.n), np.arange(problem.n_clients)
    block = rounded.block(rows, clients)
    assert block.dtype == np.float32 and block.flags.c_contiguous and block.min() >= 0
    uncapped = np.full((2, len(clients)), np.inf)
    sums = rounded.summer(clients, np.ones(len(clients)), uncapped, clients + 1)(rows)
    return np.stack([block.astype(float) * rounded.cost_unit, sums[0].T]), problem.costs(rows)


@pytest.mark.parametrize("metric", DISTANCES)
@pytest.mark.parametrize("objective", ["median", "means"])
@pytest.mark.parametrize("d", [2, 17, 130])
@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-4, 1), (1e-9, 0.5)])
@pytest.mark.parametrize("clients", [False, True])
def test_costs_are_close_and_never_too_high(metric, objective, d, scale, shift, clients):
    options = {"scale": scale, "shift": shift, "clients": clients, "duplicates": True}
    problem = random_problem(d, 203, d=d, objective=objective, metric=metric, **options)
    rounded = RoundedPoints.if_accurate(problem)
    assert rounded is not None
    low, exact = rounded_and_exact(problem, rounded)
    assert (low <= exact).all()
    assert (low.sum(axis=2) >= 0.999 * exact.sum(axis=1)).all()


@pytest.mark.parametrize("metric", DISTANCES)
@pytest.mark.parametrize("objective", ["median", "means"])
def test_tight_distant_clusters_are_declined_and_would_be_safe(metric, objective):
    rng = np.random.default_rng(0)
    points = rng.uniform(-80, 80, (3, 2))[np.arange(150) % 3] + 1e-5 * rng.normal(size=(150, 2))
    problem = Problem(points, k=3, objective=objective, metric=metric)
    assert RoundedPoints.if_accurate(problem) is None
    low, exact = rounded_and_exact(problem, forced(problem))
    assert (low <= exact).all()


@pytest.mark.parametrize("objective", ["median", "means"])
def test_arcs_are_never_too_long_from_no_angle_to_the_antipode(objective):
    steps = np.geomspace(1e-9, 10, 200)
    turns = np.concatenate([np.linspace(0, 180, 4001), steps, 90 - steps, 90 + steps, 180 - steps])
    places = np.column_stack([np.zeros(len(turns)), turns])
    problem = Problem(places[:3], k=1, objective=objective, clients=places, metric="haversine")
    low, exact = rounded_and_exact(problem, forced(problem))
    assert (low <= exact).all()
    between = (turns > 30) & (turns < 170)
    assert (low[..., between] >= 0.9998 * exact[:, between]).all()


@pytest.mark.parametrize("metric", ["euclidean", "manhattan"])
@pytest.mark.parametrize("d", [3, 70])
def test_a_block_follows_the_rows_asked_for_on_any_threads(metric, d):
    problem = random_problem(0, 450, d=d, metric=metric)
    rounded, order = forced(problem), np.random.default_rng(0).permutation(450)
    for rows, clients in [(order, order), (order[:5], order), (order, order[:1]), (order, [])]:
        block = rounded.block(rows, clients)
        assert np.array_equal(block, rounded.block(rows, clients, Context(threads=3).map))
        exact = problem.costs(rows, clients)
        np.testing.assert_allclose(block * rounded.cost_unit, exact, rtol=1e-3, atol=1e-3)
