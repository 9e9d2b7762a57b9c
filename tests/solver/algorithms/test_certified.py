from dataclasses import replace
from itertools import count

import numpy as np
import pytest
from oracles import meets_quotas, optimum, random_problem

from faircenter import NoSolutionFound, Problem, solve
from faircenter.algorithms.table import Answer
from faircenter.context import Context
from faircenter.solver import tuning
from faircenter.solver.algorithms import certified
from faircenter.solver.bounds.branching import Tree
from faircenter.solver.bounds.relaxation import Relaxation
from faircenter.solver.costs.costs import Costs
from faircenter.solver.search.rule import SwapRule
from faircenter.solver.search.starts import begin
from faircenter.suite.data.synthetic import synthetic_instance

VARIANTS = [
    {},
    {"shift": 1e9},
    {"scale": 1e-90},
    {"scale": 1e90, "shift": 1e95},
    {"duplicates": True},
    {"weights": True},
    {"clients": True, "at_most": True},
    {"precomputed": True, "weights": True, "at_most": True},
]
OBJECTIVES = ["median", "means"]


def assert_proved(problem, gap, best=None):
    best = optimum(problem) if best is None else best
    solution = solve(problem, gap=gap)
    assert meets_quotas(problem, solution.centers)
    assert solution.lower_bound <= best * (1 + 1e-14) <= solution.cost * (1 + 1e-13)
    assert solution.gap <= max(gap, 1.01e-9)
    return solution


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("variant", VARIANTS, ids=str)
def test_the_optimum_lies_between_bound_and_cost(objective, variant):
    for seed in range(10):
        problem = random_problem(seed, 13, 1 + seed % 5, objective=objective, d=4, **variant)
        assert_proved(problem, [0, 0.01][seed % 2])


@pytest.mark.usefixtures("no_heuristics")
@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("variant", VARIANTS, ids=str)
@pytest.mark.parametrize("depth_first", [False, True])
def test_branching_alone_finds_and_proves_it(objective, variant, depth_first, monkeypatch):
    if depth_first:
        monkeypatch.setattr(Tree, "_crowded", lambda *_: True)
    for seed in range(6):
        problem = random_problem(seed, 13, 2 + seed % 4, 5, objective, d=8, **variant)
        assert_proved(problem, [0, 0.02, 0.3][seed % 3])


@pytest.mark.usefixtures("no_heuristics")
def test_matrices_that_are_no_metric_need_branching_and_get_it():
    nodes = 0
    for seed in range(20):
        rng = np.random.default_rng(seed)
        matrix = rng.random((14, 40)) if seed % 2 else rng.integers(0, 5, (14, 40))
        problem = Problem(matrix, rng.random((14, 2)) < 0.6, [2, 1], 4, metric="precomputed")
        nodes += assert_proved(problem, 0).details["nodes"]
    assert nodes > 60


@pytest.mark.usefixtures("no_heuristics")
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_small_working_sets_leave_the_proof_valid(objective, monkeypatch):
    for name in "ROWS_PER_CENTER", "FEWEST_ROWS":
        monkeypatch.setattr(tuning, name, 4)
    for seed in range(3):
        problem = random_problem(seed, 170, 3, objective=objective, d=5, weights=True)
        assert_proved(problem, 1e-3, solve(problem, "brute-force").cost)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("apart", [1e3, 1e6, 1e12])
def test_tight_clusters_far_apart(objective, apart):
    for seed in range(4):
        base = random_problem(seed, 14, 4)
        points = base.points + apart * (np.arange(14) % 3)[:, None]
        assert_proved(Problem(points, base.groups, base.at_least, 4, objective), 0)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_it_agrees_with_the_milp(objective):
    for seed in range(3):
        problem = random_problem(seed, 60, 7, 5, objective, d=6, at_most=seed % 2)
        assert assert_proved(problem, 0, solve(problem, "milp").cost).gap < 1e-8


@pytest.mark.parametrize("variant", VARIANTS, ids=str)
def test_any_multipliers_give_valid_bounds(variant):
    for seed in range(10):
        problem, rng = random_problem(seed, 11, 3, **variant), np.random.default_rng(seed)
        costs, best = Costs(problem, Context()), optimum(problem)
        centers = costs.position[solve(problem, "brute-force").centers]
        relaxed = Relaxation(begin(costs, SwapRule.within_quotas(costs), rng, centers), 0)
        Tree(relaxed, searching=False).raise_root()
        pricer, everyone = relaxed.pricer, costs.facilities
        for noise in 0, 1e-9, 0.1:
            node = replace(relaxed.root, forced=everyone[:0])
            node.multipliers = node.multipliers * (1 + noise * rng.random(len(node.multipliers)))
            node.prices = node.prices + noise * best * rng.normal(size=len(node.prices))
            for it in pricer.price(node, everyone), pricer.price_exactly(node, everyone):
                assert it.bound <= best
                assert (it.bound + np.maximum(it.reduced[centers], 0) <= best).all()


@pytest.mark.parametrize("n, t, k", [(1500, 14, 20), (800, 5, 100), (1500, 14, 6)])
def test_many_groups_and_many_centres(n, t, k):
    problem = Problem(*synthetic_instance(n, t, k, seed=0), k)
    solution = solve(problem)
    assert meets_quotas(problem, solution.centers)
    assert solution.gap <= 0.01


def test_wherever_the_clock_cuts_in_the_answer_is_feasible_and_the_bound_valid(monkeypatch):
    rng = np.random.default_rng(3)
    problem = Problem(
        rng.random((16, 50)), rng.random((16, 2)) < 0.5, [2, 2], 4, metric="precomputed"
    )
    best, bounded = optimum(problem), 0
    counter = count()
    monkeypatch.setattr(Context, "remaining", lambda _: next(counter) + 1e9)
    solve(problem, gap=0, threads=1)
    for looks in [0, *np.geomspace(1, 0.8 * next(counter), 12).astype(int)]:
        readings = iter([1e9] * looks)
        monkeypatch.setattr(Context, "remaining", lambda _, left=readings: next(left, 0.0))
        solution = solve(problem, gap=0, threads=1)
        assert solution.details["cut_short"] and solution.details["stopped"] == "time"
        assert meets_quotas(problem, solution.centers)
        assert (solution.lower_bound or 0) <= best
        bounded += solution.lower_bound is not None
    assert 0 < bounded < 13


def test_the_default_stops_branching_and_an_explicit_gap_does_not(monkeypatch):
    monkeypatch.setattr(tuning, "DEFAULT_WORK", 1)
    problem = Problem(np.random.default_rng(0).random((40, 80)), k=5, metric="precomputed")
    default, asked = solve(problem), solve(problem, gap=0.01)
    assert default.gap > 0.01 >= asked.gap
    assert (default.details["stopped"], asked.details["stopped"]) == ("effort", "gap")


@pytest.mark.parametrize("objective", ["median", "means"])
@pytest.mark.parametrize("kind", ["heavy tail", "outlier", "heavy client"])
def test_outsized_clients_need_no_branching(kind, objective, monkeypatch):
    monkeypatch.setattr(tuning, "DEFAULT_WORK", 0)
    rng = np.random.default_rng(1)
    points, weights = rng.normal(size=(600, 2)), np.ones(600)
    if kind == "heavy tail":
        points = np.exp(4 * points)
    elif kind == "outlier":
        points[7] *= 1e9
    else:
        weights[7] = 1e9
    problem = Problem(points, rng.random((600, 3)) < 0.3, [2, 2, 2], 6, objective, weights=weights)
    assert solve(problem).gap <= 0.01


def test_the_default_call_gives_up_on_quotas_that_it_cannot_decide(monkeypatch):
    monkeypatch.setattr("faircenter.context._PATIENCE", 0.0)
    groups = np.random.default_rng(0).random((1000, 40)) < 0.5
    seats = groups[:8].sum(axis=0)
    with pytest.raises(NoSolutionFound, match="longer time limit"):
        solve(Problem(np.arange(1000)[:, None], groups, seats, 8, at_most=seats))


def test_a_bound_above_the_cost_is_forgiven_only_within_rounding(monkeypatch):
    def claiming(bound):
        monkeypatch.setattr(certified, "run", lambda *_: Answer(np.array([0]), bound))
        return solve(Problem([[0], [1]], k=1))

    assert claiming(1 + 1e-14).lower_bound == 1
    for bound in 1 + 1e-8, np.nan:
        with pytest.raises(RuntimeError, match="exceeds the cost"):
            claiming(bound)
