"""Exact costs under every metric, their awkward cases, and the nearest centres."""

import tracemalloc

import numpy as np
import pytest
from oracles import DISTANCES, cost_matrix, distance_matrix, random_problem, true_cost

from faircenter import Problem
from faircenter.core import nearest
from faircenter.core.metrics import POINT_METRICS
from faircenter.problem import ALL_OBJECTIVES

HALF_TURN_KM = np.pi * 6371.0088


def between(a, b, metric):
    return Problem([a], k=1, clients=[b], metric=metric).cost([0])


def test_every_metric_has_an_oracle():
    assert list(DISTANCES) == list(POINT_METRICS)


@pytest.mark.parametrize("metric", DISTANCES)
@pytest.mark.parametrize("objective", ALL_OBJECTIVES)
@pytest.mark.parametrize("d", [3, 6, 101])
def test_every_route_to_a_cost_agrees_with_the_oracle(metric, objective, d):
    problem = random_problem(d, 131, objective=objective, d=d, metric=metric, clients=True)
    truth, rows, geometry = cost_matrix(problem), np.arange(131), problem.geometry
    offsets = geometry.facilities[:, None] - geometry.clients
    lengths = np.linalg.norm(offsets, geometry.order, axis=2)
    np.testing.assert_allclose(problem.costs(rows), truth, rtol=1e-12)
    np.testing.assert_allclose(problem.paired_costs(rows, rows + 1), truth[rows, rows + 1], 1e-12)
    np.testing.assert_allclose(geometry.cost_of(lengths), truth, rtol=1e-9)
    np.testing.assert_allclose(geometry.length_of(truth), lengths, rtol=1e-12)
    assert problem.cost([4, 130]) == pytest.approx(true_cost(problem, [4, 130]), rel=1e-13)


def test_center_is_the_largest_weighted_distance():
    assert Problem([[0], [1], [5]], k=1, objective="center", weights=[9, 7, 1]).cost([0]) == 7


@pytest.mark.parametrize(
    ("a", "b", "turns"),
    [
        ([0, 179.5], [0, -179.5], 1),
        ([12, 180], [12, -180], 0),
        ([12, 350], [12, -10], 0),
        ([90, 0], [90, 77], 0),
        ([90, 5], [-90, 77], 180),
        ([37, 20], [-37, -160], 180),
        ([0, 0], [0, 180 - 1e-7], 180 - 1e-7),
        ([0, 0], [0, 90], 90),
        ([0, 0], [1e-9, 0], 1e-9),
    ],
)
def test_arcs_keep_their_digits(a, b, turns):
    assert between(a, b, "haversine") == pytest.approx(HALF_TURN_KM * turns / 180, rel=1e-14, abs=0)


@pytest.mark.parametrize(
    ("a", "b", "distance"),
    [([1, 0], [0, 5], 1), ([1, 1], [-3, -3], 2), ([3, 4], [6, 8], 0), ([1, 0], [1, 1e-10], 5e-21)],
)
def test_cosine_keeps_its_digits(a, b, distance):
    assert between(a, b, "cosine") == pytest.approx(distance, rel=1e-14, abs=0)


def test_a_tiny_row_has_a_direction():
    assert Problem([[1, 0], [0, 1e-300]], k=1, metric="cosine").cost([0]) == 1


@pytest.mark.parametrize(
    ("metric", "points", "clients", "message"),
    [
        ("cosine", [[1, 2], [0, 0]], None, r"points\[1\] is all zeros"),
        ("cosine", [[1, 2]], [[0, 0]], r"clients\[0\] is all zeros"),
        ("haversine", [[1, 2], [151, -34]], None, r"points\[1, 0\] is 151.*latitude from -90"),
        ("haversine", [[1, 2]], [[1, 400]], r"clients\[0, 1\] is 400"),
        ("haversine", [[1, 2, 3]], None, "two columns, latitude and longitude"),
        ("precomputed", [[np.inf, np.nan]], None, r"points\[0, 1\] is nan.*inf if the pair"),
        ("precomputed", [[1, -0.5], [-0.5, 1]], None, r"is -0.5.*similarities"),
        ("precomputed", [[1e15, -0.01]], None, r"points\[0, 1\] is -0.01"),
    ],
)
def test_rows_that_a_metric_cannot_take_are_named(metric, points, clients, message):
    with pytest.raises(ValueError, match=message):
        Problem(points, k=1, clients=clients, metric=metric)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_one_minus_cosine_is_taken_and_cosine_itself_gets_a_warning(dtype):
    units = np.random.default_rng(0).random((200, 30), dtype)
    units /= np.linalg.norm(units, axis=1)[:, None]
    matrix = 1 - units @ units.T
    problem = Problem(matrix, k=2, metric="precomputed")
    assert matrix.min() < 0 and np.array_equal(problem.points, matrix.clip(0))
    with pytest.warns(UserWarning, match="similarities"):
        Problem(units @ units.T, k=2, metric="precomputed")
    Problem(np.ones((3, 3)), k=2, metric="precomputed")


@pytest.mark.parametrize("precomputed", [False, True])
@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([-1, 0], r"\[0\] is -1; the rows are numbered from 0 to 11"),
        ([0, 12], r"\[1\] is 12"),
        ([0.5], r"\[0\] is 0.5"),
        ([True, False], "np.flatnonzero"),
    ],
)
def test_a_bad_row_is_named(precomputed, rows, message):
    problem = random_problem(0, precomputed=precomputed)
    for call in (problem.cost, problem.costs, lambda clients: problem.costs([0], clients)):
        with pytest.raises(ValueError, match=message):
            call(rows)
    with pytest.raises(IndexError):
        problem.cost([12])


@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "haversine", "precomputed"])
@pytest.mark.parametrize("count", [1, 3])
@pytest.mark.parametrize("tree", [False, True])
def test_nearest_centres_come_in_order_with_ties_to_the_earlier(metric, count, tree, monkeypatch):
    if tree:
        monkeypatch.setattr(nearest, "_TREE_CENTERS", 1)
        monkeypatch.setattr(nearest, "_TREE_PAIRS", 1)
    rng = np.random.default_rng(0)
    points = rng.integers(12, size=(700, 2)) * 1.0
    if metric == "haversine":  # only copies tie exactly there
        points = rng.uniform(-90, 90, (100, 2))[rng.integers(100, size=700)]
    centers = rng.permutation(700)[:150]
    if given := metric == "precomputed":
        points = np.abs(points[:, :1] - points[:, 1])
    truth = (points[centers] if given else distance_matrix(points[centers], points, metric)).T
    positions, costs = Problem(points, k=1, metric=metric).nearest(centers, count)
    assert (positions == np.argsort(truth, kind="stable")[:, :count]).all()
    np.testing.assert_allclose(costs, np.sort(truth)[:, :count], atol=1e-9)


def test_nearest_pads_when_the_centres_are_too_few():
    positions, costs = Problem([[0], [2]], k=1).nearest([1], 2)
    assert positions.tolist() == [[0, -1]] * 2 and costs.tolist() == [[2, np.inf], [0, np.inf]]


def test_ten_thousand_centres_need_little_memory():
    problem = Problem(np.arange(70_000.0)[:, None], k=10_000)
    problem.cost(np.arange(3, 70_000, 7))
    tracemalloc.start()
    cost = problem.cost(np.arange(3, 70_000, 7))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert cost == 10_000 * 12 and peak < 30e6
