from itertools import combinations

import numpy as np
import pytest
from oracles import cost_matrix, meets_quotas, optimum, random_problem

from faircenter import Problem, solve
from faircenter.errors import TooLargeError
from faircenter.solver import tuning

ALLOWED = {
    "ls0": lambda problem, centers, leaving, joining: True,
    "es+ls1": lambda p, _, leaving, joining: (p.groups[leaving] == p.groups[joining]).all(),
    "lp+ls1": lambda p, _, leaving, joining: (p.groups[leaving] == p.groups[joining]).all(),
    "certified": lambda p, centers, leaving, joining: meets_quotas(
        p, {*centers, joining} - {leaving}
    ),
}


def improving_swaps(problem, solution, allowed):
    costs, centers = cost_matrix(problem), solution.centers
    for leaving in centers:
        others = costs[centers[centers != leaving]].min(axis=0, initial=np.inf)
        cheaper = np.minimum(costs, others).sum(axis=1) < solution.cost * (1 - 1e-10)
        yield from (f for f in np.flatnonzero(cheaper) if allowed(problem, centers, leaving, f))


@pytest.fixture
def tiny_samples(monkeypatch):
    """Send a few hundred points down every stage that large inputs take."""
    sizes = {"ROWS_PER_CENTER": 2, "FEWEST_ROWS": 8, "SAMPLE_PER_CENTER": 2, "THINNING": 3}
    nothing_stored = {"STORE_WORK": 1e9, "WRITE_WORK": 1e9}
    for name, size in (sizes | nothing_stored | {"SMALLEST_CELL": 1}).items():
        monkeypatch.setattr(tuning, name, size)
    monkeypatch.setattr("faircenter.solver.algorithms.ls1._SAMPLE", 30)


@pytest.mark.usefixtures("tiny_samples")
@pytest.mark.parametrize("name", ALLOWED)
@pytest.mark.parametrize("objective", ["median", "means"])
@pytest.mark.parametrize(
    "variant",
    [
        {},
        {"weights": True, "clients": True},
        {"precomputed": True},
        {"duplicates": True, "shift": 1e7},
    ],
    ids=str,
)
def test_no_allowed_swap_improves_the_answer(name, objective, variant):
    for seed, k in enumerate([1, 2, 5]):
        problem = random_problem(seed, 500, k, objective=objective, d=6, **variant)
        solution = solve(problem, name, seed=seed, starts=1)
        assert list(improving_swaps(problem, solution, ALLOWED[name])) == []


@pytest.mark.parametrize("name", ALLOWED)
@pytest.mark.parametrize("apart", [0, 30, 1e7])
def test_no_allowed_swap_improves_a_larger_answer(name, apart):
    rng = np.random.default_rng(1)
    points = rng.standard_t(3, (2500, 2)) + apart * rng.normal(size=(4, 2))[np.arange(2500) % 4]
    problem = Problem(points, rng.random((2500, 2)) < 0.1, [2, 2], 6)
    assert list(improving_swaps(problem, solve(problem, name), ALLOWED[name])) == []


def test_the_check_for_improving_swaps_finds_them():
    problem = random_problem(0, 200, 4)
    unsearched = solve(problem, "ls0", time_limit=0)
    assert any(True for _ in improving_swaps(problem, unsearched, ALLOWED["ls0"]))


@pytest.mark.parametrize("objective", ["median", "means"])
def test_no_swap_of_two_improves_ls0_with_swap_size_two(objective):
    gained = 0
    for seed in range(25):
        problem = random_problem(seed, 26, 5, objective=objective, d=4, weights=seed % 2)
        costs, wide = cost_matrix(problem), solve(problem, "ls0", starts=1, swap_size=2)
        gained += wide.cost < solve(problem, "ls0", starts=1).cost * (1 - 1e-9)
        pairs = np.minimum(costs[:, None], costs[None])
        for staying in combinations(wide.centers, 3):
            cheapest = np.minimum(pairs, costs[list(staying)].min(axis=0)).sum(axis=2).min()
            assert cheapest >= wide.cost * (1 - 1e-10)
    assert gained > 0


def test_swapping_all_centres_at_once_finds_the_optimum():
    for seed in range(15):
        problem = random_problem(seed, 14, 4, d=5)
        found = solve(problem, "ls0", starts=1, swap_size=9)
        assert found.cost == pytest.approx(optimum(problem, quotas=False))


def test_wide_swaps_refuse_a_large_problem():
    with pytest.raises(TooLargeError, match="use swap_size=1"):
        solve(Problem(np.arange(20_000.0)[:, None], k=3), "ls0", swap_size=2)


def test_es_ls1_searches_every_feasible_pattern():
    for seed in range(10):
        problem = random_problem(seed, 14, 4, at_most=seed % 2)
        feasible = (rows for rows in combinations(range(14), 4) if meets_quotas(problem, rows))
        patterns = {tuple(sorted(map(bytes, problem.groups[list(rows)]))) for rows in feasible}
        assert solve(problem, "es+ls1").details["patterns"] == len(patterns)
