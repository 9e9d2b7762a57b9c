"""What `certified` promises beside its bound: no worse than `ls0` or a start, and a log."""

import logging
from itertools import islice

import numpy as np
import pytest
from oracles import meets_quotas, optimum, random_problem

from faircenter import Problem, solve
from faircenter.solver import tuning
from faircenter.solver.bounds.branching import Tree
from faircenter.solver.bounds.pricing import Pricer
from faircenter.solver.costs import costs
from faircenter.solver.costs.effort import OutOfTime
from faircenter.solver.plan import Plan


def towns(seed, n=900):
    """Clusters that lie far apart, and differ much in size and spread."""
    rng = np.random.default_rng(seed)
    sizes, d = 1 / np.arange(1, 41), [2, 3, 20][seed % 3]
    town = rng.choice(40, n, p=sizes / sizes.sum())
    points = 100 * rng.random((40, d))[town] + rng.normal(size=(n, d)) * sizes[town, None] ** 0.5
    return Problem(points, k=int(rng.integers(3, 90)), objective=["median", "means"][seed % 2])


@pytest.mark.parametrize("search", ["whole", "not confirmed", "hurried"])
def test_certified_is_never_dearer_than_ls0_and_proves_clusters_that_lie_apart(search, monkeypatch):
    cases = [(towns(seed), seed) for seed in range(12)]
    free = [solve(problem, "ls0", seed=seed).cost for problem, seed in cases]
    if search == "not confirmed":
        monkeypatch.setattr(tuning, "LONG_PASS", 1e-3)
    if search == "hurried":
        monkeypatch.setattr(tuning, "SEARCH_SHARE", 0)
    for (problem, seed), cost in zip(cases, free, strict=True):
        for gap in 0.01, 0.9:
            solution = solve(problem, seed=seed, gap=gap, time_limit=1000)
            assert solution.cost <= cost * (1 + 1e-12)
            assert solution.gap <= gap and solution.details["local_optimum"]
            assert solution.details["cut_short"] == (search == "hurried")


@pytest.mark.parametrize("time_limit", [0, None])
@pytest.mark.parametrize(
    ("name", "objective"), [("certified", "median"), ("certified", "center"), ("ls0", "means")]
)
def test_the_answer_is_no_dearer_than_a_start(name, objective, time_limit):
    for seed in range(8):
        problem = random_problem(seed, 14, 4, 0 if name == "ls0" else 3, objective)
        start = solve(problem, "brute-force").centers.tolist()
        found = solve(problem, name, start=start, time_limit=time_limit)
        assert found.cost == pytest.approx(optimum(problem), rel=1e-12)


def test_a_start_may_hold_copies_of_one_row():
    rng = np.random.default_rng(0)
    points = rng.normal(size=(30, 2))[np.arange(900) % 30]
    problem = Problem(points, np.arange(900)[:, None] % 2 == 0, [3], 5)
    start = [0, 30, 60, 7, 37]
    found = solve(problem, start=start, time_limit=0)
    assert len(set(found.centers)) == 5 and meets_quotas(problem, found.centers)
    assert found.cost <= problem.cost(start) * (1 + 1e-12)


@pytest.mark.parametrize("objective", ["median", "center"])
def test_a_start_that_breaks_the_quotas_is_only_a_hint(objective):
    problem = Problem(np.arange(12.0)[:, None], np.arange(12)[:, None] > 8, [2], 3, objective)
    found = solve(problem, start=[0, 1, 2], gap=0)
    assert meets_quotas(problem, found.centers) and found.cost == pytest.approx(optimum(problem))


@pytest.mark.parametrize(
    ("start", "words"),
    [
        ([0, 1], "3 different rows"),
        ([0, 1, 1], "3 different rows"),
        ([0, 1, 12], "from 0 to 11"),
        ([-1, 1, 2], "from 0 to 11"),
        ([0.0, 1.5, 2.0], "row numbers"),
        ("012", "row numbers"),
    ],
)
def test_a_wrong_start_is_refused(start, words):
    with pytest.raises((TypeError, ValueError), match=words):
        solve(random_problem(0), start=start)


@pytest.mark.parametrize("dense", [False, True])
def test_a_long_first_pass_that_is_cut_short_leaves_a_bound(monkeypatch, dense):
    problem, parts = (
        Problem(np.random.default_rng(0).random((4200, 12)), k=4),
        Pricer.price_in_parts,
    )
    best = solve(problem)

    def two_fifths(*given):
        yield from islice(parts(*given), 2 if dense else 4)
        raise OutOfTime

    for name, value in {"LONG_PASS": 1}.items():
        monkeypatch.setattr(tuning, name, value)
    monkeypatch.setattr(Pricer, "price_in_parts", two_fifths)
    monkeypatch.setattr(
        costs, "choose_plan", lambda _, work, *__: Plan(False, (), work, dense * work)
    )
    cut = solve(problem, time_limit=1000)
    assert 0.3 * best.cost < cut.lower_bound < 0.5 * best.cost
    assert cut.details["stopped"] == "time"


def test_running_out_of_memory_keeps_the_answer_and_its_bound(monkeypatch):
    def fail(*_):
        raise MemoryError

    monkeypatch.setattr(Tree, "_expand", fail)
    problem = Problem(np.random.default_rng(0).random((14, 80)), k=4, metric="precomputed")
    found = solve(problem, gap=0)
    assert found.details["stopped"] == "memory" and 0 < found.lower_bound <= optimum(problem)


def test_the_log_tells_the_steps(caplog):
    problem = Problem(np.random.default_rng(0).random((14, 80)), k=4, metric="precomputed")
    with caplog.at_level(logging.INFO, "faircenter"):
        plan = solve(problem, gap=0.02).details["plan"]
    for words in plan, "search on all 80 clients", "ascent", "branching", "stopped on gap":
        assert words in caplog.text


def test_many_facilities_that_are_nearly_alike_do_not_drive_the_multipliers_up(monkeypatch):
    """On a line the relaxation is exact, so the root alone must close the gap."""
    monkeypatch.setattr(Tree, "_expand", None)
    rng = np.random.default_rng(0)
    counts = np.append(rng.poisson(54, 4000), rng.normal(300, 70, 5000).round())
    points = np.column_stack([counts, 0.04 * rng.normal(size=(9000, 3))])
    found = solve(Problem(points, k=3, objective="means"), gap=0.001)
    assert found.gap <= 0.001 and found.details["steps"] <= 1000


@pytest.mark.parametrize("objective", ["median", "means"])
@pytest.mark.parametrize("huge", [1e30, 3.4e38, 1e99])
def test_a_huge_entry_in_a_matrix_changes_nothing(objective, huge):
    points = np.random.default_rng(0).normal(size=(120, 2))
    matrix = np.linalg.norm(points[:, None] - points, axis=2)
    best = solve(Problem(matrix, k=5, objective=objective, metric="precomputed"), gap=0)
    marked = matrix.copy()
    marked[np.setdiff1d(range(120), best.centers)[:3], 1] = huge
    found = solve(Problem(marked, k=5, objective=objective, metric="precomputed"), gap=0)
    assert (found.cost, found.lower_bound) == pytest.approx((best.cost, best.cost), rel=1e-8)


def test_a_heavy_client_among_its_copies_does_not_inflate_the_price_of_a_seat(monkeypatch):
    monkeypatch.setattr(Tree, "_expand", None)
    points, weights = np.random.default_rng(0).normal(size=(400, 2)), np.ones(400)
    points[:5], weights[0] = points[0], 1e12
    found = solve(Problem(points, k=1, objective="means", weights=weights))
    assert found.gap <= 0.01 and found.details["steps"] == 0


def test_quotas_with_a_high_price_take_few_steps():
    """The smallest regions get the most seats. Steps are counted, so this is no timed test."""
    steps = 0
    for seed in range(6):
        rng = np.random.default_rng(seed)
        region = rng.choice(6, 3000, p=[0.4, 0.3, 0.15, 0.1, 0.03, 0.02])
        points = 8 * rng.normal(size=(6, 2))[region] + rng.standard_t(3, size=(3000, 2))
        groups, seats = region[:, None] == np.arange(6), [15, 15, 30, 30, 30, 30]
        weights = rng.lognormal(0, 2, 3000)
        problem = Problem(
            points, groups, seats, k=150, at_most=seats, objective="means", weights=weights
        )
        solution = solve(problem)
        assert solution.gap <= 0.01
        steps += solution.details["steps"]
    assert steps < 3000


def test_heuristics_stop_at_the_limit_on_work_however_dear_the_root_was(monkeypatch):
    """Their share counts the root's work, which alone would entitle them to hours here."""
    raise_root, branch, overruns = Tree.raise_root, Tree.branch, []

    def dear_root(tree):
        raise_root(tree)
        tree.costs.effort.work += 1e13

    def measured_branch(tree, most_work):
        closed = branch(tree, most_work)
        overruns.append(tree.costs.effort.work - most_work)
        return closed

    monkeypatch.setattr(Tree, "raise_root", dear_root)
    monkeypatch.setattr(Tree, "branch", measured_branch)
    monkeypatch.setattr(tuning, "DEFAULT_GAP", 0)
    monkeypatch.setattr(tuning, "DEFAULT_WORK", 1e8)
    solution = solve(Problem(np.random.default_rng(0).normal(size=(400, 8)), k=12), time_limit=20)
    assert solution.details["stopped"] == "effort" and overruns[0] < 1e9
