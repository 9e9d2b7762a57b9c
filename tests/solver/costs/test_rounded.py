"""The float32 passes under every metric: close to the exact costs, and never above them."""

import numpy as np
import pytest
from oracles import DISTANCES, random_problem

from faircenter import Problem
from faircenter.context import Context
from faircenter.solver.costs.costs import Costs


def listed(costs, rows):
    """Lists without a radius, as a matrix."""
    count = len(costs.clients)
    starts, _, _, entries = costs.lists(rows, np.full(count, np.inf)).tiles
    return np.array([entries[8 * at :][:count] for at in starts], float) * costs.unit


def rounded_and_exact(problem, refined=False):
    costs = Costs(problem, Context())
    costs.refined = refined
    low = listed(costs, costs.facilities)[costs.position][:, np.argsort(costs.clients)]
    assert low.min() >= 0
    return low, problem.costs(np.arange(problem.n))


@pytest.mark.parametrize("metric", DISTANCES)
@pytest.mark.parametrize("objective", ["median", "means"])
@pytest.mark.parametrize("d", [2, 17, 130])
@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-4, 1), (1e-9, 0.5)])
@pytest.mark.parametrize("clients", [False, True])
def test_costs_are_close_and_never_too_high(metric, objective, d, scale, shift, clients):
    options = {"scale": scale, "shift": shift, "clients": clients, "duplicates": True}
    problem = random_problem(d, 203, d=d, objective=objective, metric=metric, **options)
    low, exact = rounded_and_exact(problem)
    assert (low <= exact).all()
    assert (low.sum(axis=1) >= 0.999 * exact.sum(axis=1)).all()


@pytest.mark.parametrize("metric", DISTANCES)
@pytest.mark.parametrize("objective", ["median", "means"])
def test_tight_distant_clusters_are_safe_in_float32_and_close_in_float64(metric, objective):
    rng = np.random.default_rng(0)
    points = rng.uniform(-80, 80, (3, 2))[np.arange(150) % 3] + 1e-5 * rng.normal(size=(150, 2))
    problem = Problem(points, k=3, objective=objective, metric=metric)
    low, exact = rounded_and_exact(problem)
    assert (low <= exact).all()
    np.testing.assert_allclose(*rounded_and_exact(problem, refined=True), rtol=1e-7)


@pytest.mark.parametrize("objective", ["median", "means"])
def test_arcs_are_never_too_long_from_no_angle_to_the_antipode(objective):
    steps = np.geomspace(1e-9, 10, 200)
    turns = np.concatenate([np.linspace(0, 180, 4001), steps, 90 - steps, 90 + steps, 180 - steps])
    places = np.column_stack([np.zeros(len(turns)), turns])
    problem = Problem(places[:3], k=1, objective=objective, clients=places, metric="haversine")
    low, exact = rounded_and_exact(problem)
    assert (low <= exact).all()
    between = (turns > 30) & (turns < 170)
    assert (low[..., between] >= 0.9998 * exact[:, between]).all()


@pytest.mark.parametrize("metric", ["euclidean", "manhattan"])
@pytest.mark.parametrize("d", [3, 70])
def test_lists_follow_the_rows_asked_for_on_any_threads(metric, d):
    problem = random_problem(0, 1450, d=d, metric=metric)
    one, three = (Costs(problem, Context(threads=it)) for it in (1, 3))
    order = np.random.default_rng(0).permutation(1450)
    for rows in order, order[:5], order[:1]:
        block = listed(one, rows)
        assert np.array_equal(block, listed(three, rows))
        np.testing.assert_allclose(block, one.exact(rows, np.arange(1450)), rtol=1e-3, atol=1e-3)
