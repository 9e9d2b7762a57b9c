import numpy as np
import pytest
from oracles import meets_quotas, optimum, random_problem

from faircenter import Problem, solve
from faircenter.solver.algorithms import duplicates
from faircenter.solver.algorithms.duplicates import reduced


@pytest.fixture
def always(monkeypatch):
    monkeypatch.setattr(duplicates, "_FEWEST_PAIRS", 0)
    monkeypatch.setattr(duplicates, "_LARGEST_SHARE", 1)


@pytest.mark.parametrize("collide", [False, True])
def test_the_optimum_is_kept(always, monkeypatch, collide):
    if collide:
        monkeypatch.setattr(duplicates, "row_hashes", lambda rows: (rows[:, 0] > 0).astype("u8"))
    dropped = 0
    for seed in range(24):
        options = {"weights": seed % 2, "clients": seed % 3 == 0, "at_most": seed % 4 < 2}
        problem = random_problem(seed, 12, 2 + seed % 3, 1 + seed % 2, duplicates=True, **options)
        dropped += problem.n - reduced(problem)[0].n
        solution = solve(problem, gap=0)
        assert meets_quotas(problem, solution.centers) and len(set(solution.centers)) == problem.k
        assert solution.cost == pytest.approx(optimum(problem))
    assert dropped > 5


def test_copies_stay_where_the_quotas_need_them(always):
    points = np.array([[0.0]] * 5 + [[-0.0]] * 5 + [[1.0]] * 5)
    problem = Problem(points, np.arange(15)[:, None] < 5, [3], 3)
    smaller, rows, _ = reduced(problem)
    assert rows.tolist() == [0, 1, 2, 5, 6, 10]
    assert smaller.weights.tolist() == [10, 5]
    assert solve(problem).cost == 5


def test_distinct_rows_are_left_alone():
    assert reduced(Problem(np.random.default_rng(0).normal(size=(2000, 3)), k=3)) is None


@pytest.mark.parametrize("algorithm", ["certified", "ls0"])
def test_answers_and_reports_name_the_given_rows(algorithm):
    places = np.random.default_rng(0).normal(size=(20, 12))
    problem, seen = Problem(np.repeat(places, 5000, axis=0), k=3), []
    assert reduced(problem)[0].n == 20
    solution = solve(problem, algorithm, progress=seen.append)
    assert solution.cost == pytest.approx(5000 * optimum(Problem(places, k=3)), rel=0.01)
    assert all(it.cost == pytest.approx(problem.cost(it.centers)) for it in seen)


def test_a_time_limit_is_passed_on_and_noted():
    points = np.repeat(np.random.default_rng(0).normal(size=(600, 12)), 3, axis=0)
    assert solve(Problem(points, k=5), time_limit=0).details["cut_short"]
