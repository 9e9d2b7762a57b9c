"""Each metric against brute force, from tiny inputs to those that take the float32 path."""

import numpy as np
import pytest
from oracles import DISTANCES, cost_matrix, meets_quotas, optimum, random_problem

from faircenter import Problem, solve
from faircenter.problem import ALL_OBJECTIVES, OBJECTIVES

new_metrics = pytest.mark.parametrize("metric", [it for it in DISTANCES if it != "euclidean"])


@new_metrics
@pytest.mark.parametrize("objective", ALL_OBJECTIVES)
@pytest.mark.parametrize("name", ["certified", "brute-force", "milp"])
def test_exact_algorithms_find_and_prove_the_optimum(metric, objective, name):
    for seed in range(4):
        options = {"weights": seed % 2, "clients": seed > 1, "at_most": seed == 3}
        problem = random_problem(seed, objective=objective, d=2 + seed, metric=metric, **options)
        solution = solve(problem, name, **({"gap": 0} if name == "certified" else {}))
        best = optimum(problem)
        assert meets_quotas(problem, solution.centers)
        assert solution.cost == pytest.approx(best, rel=1e-9)
        assert best * (1 - 1e-5) <= solution.lower_bound <= best * (1 + 1e-12)


@new_metrics
@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-3, 0.5)])
def test_hundreds_of_points_get_the_best_pair_and_a_local_optimum(metric, objective, scale, shift):
    drawn = random_problem(5, 600, 2, 1, d=4, metric=metric, scale=scale, shift=shift)
    members = np.arange(600) % 20 == 0
    problem = Problem(drawn.points, members[:, None], [1], 2, objective, metric=metric)
    costs = cost_matrix(problem)
    best = min(np.minimum(costs, row).sum(axis=1).min() for row in costs[members])
    solution = solve(problem, gap=0)
    assert solution.cost == pytest.approx(best, rel=1e-9)
    assert best * (1 - 1e-5) <= solution.lower_bound <= best * (1 + 1e-9)
    free = solve(problem, "ls0", starts=1)
    swapped = min(np.minimum(costs, row).sum(axis=1).min() for row in costs[free.centers])
    assert swapped >= free.cost * (1 - 1e-6)


@pytest.mark.parametrize("name", ["km", "ls0", "certified"])
def test_places_across_the_date_line_share_a_centre(name):
    places = [[0, 179], [0, -180], [0, -179], [0, 9], [0, 10], [0, 11]]
    assert solve(Problem(places, k=2, metric="haversine"), name).centers.tolist() == [1, 4]
