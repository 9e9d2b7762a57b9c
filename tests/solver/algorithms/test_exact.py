from itertools import combinations

import numpy as np
import pytest
from oracles import cost_matrix, meets_quotas, optimum, random_problem

from faircenter import Problem, solve
from faircenter.errors import TooLargeError
from faircenter.solver.algorithms import brute_force

exact_algorithms = pytest.mark.parametrize("name", ["brute-force", "milp"])


def assert_optimal(problem, solution):
    best = optimum(problem)
    assert meets_quotas(problem, solution.centers)
    assert solution.cost == pytest.approx(best, rel=1e-8, abs=0)
    assert best * (1 - 1e-7) <= solution.lower_bound <= best


@exact_algorithms
@pytest.mark.parametrize("objective", ["median", "means"])
def test_the_optimum_is_found_and_proved(name, objective):
    for seed in range(32):
        flags = ("weights", "clients", "at_most", "duplicates", "precomputed")
        options = {flag: bool(seed >> bit & 1) for bit, flag in enumerate(flags)}
        scale = 10.0 ** (60 * (seed % 3 - 1))
        problem = random_problem(seed, 11, 1 + seed % 5, 3, objective, scale=scale, **options)
        assert_optimal(problem, solve(problem, name))


@exact_algorithms
@pytest.mark.parametrize("seed", range(6))
def test_costs_that_span_many_orders_of_magnitude(name, seed):
    rng = np.random.default_rng(seed)
    points = rng.normal(size=(12, 2)) * 1e-4
    points[:2] = [[1e9, 0], [0, -1e5]]
    groups = rng.random((12, 2)) < 0.5
    problem = Problem(points, groups, groups[:4].sum(axis=0), 4, "means")
    assert_optimal(problem, solve(problem, name))


def test_milp_stops_at_its_gap_with_a_valid_bound():
    distances = np.random.default_rng(0).random((18, 40))
    problem = Problem(distances, k=4, metric="precomputed")
    solution = solve(problem, "milp", gap=0.5)
    assert solution.lower_bound <= optimum(problem) <= solution.cost
    assert 1e-6 < solution.gap <= 0.5
    assert_optimal(problem, solve(problem, "milp"))


@pytest.mark.parametrize("steps", [1, 1000])
def test_brute_force_tasks_join_up_and_ties_go_to_the_first(steps, monkeypatch):
    monkeypatch.setattr(brute_force, "_TASK_STEPS", steps)
    for seed in range(5):
        distances = np.random.default_rng(seed).integers(0, 4, (10, 7))
        problem = Problem(distances, k=4, metric="precomputed")
        costs = cost_matrix(problem)
        first = min(combinations(range(10), 4), key=lambda rows: costs[list(rows)].min(0).sum())
        assert tuple(solve(problem, "brute-force", threads=3).centers) == first


@pytest.mark.parametrize(("name", "n"), [("brute-force", 200), ("milp", 800)])
def test_too_large_is_refused_with_the_size_and_an_alternative(name, n):
    with pytest.raises(TooLargeError, match=f"{n}.*limit.*certified"):
        solve(Problem(np.arange(n)[:, None], k=6), name)
