import subprocess
import sys

import numpy as np
import pytest
from oracles import cost_matrix, meets_quotas, optimum, random_problem, true_cost

from faircenter import Problem, solve
from faircenter.context import Context
from faircenter.solver.bounds import picks
from faircenter.solver.bounds.picks import Selector
from faircenter.solver.coarse import root, scores, settling, swaps
from faircenter.solver.coarse.ascent import LoggedAscent, Start
from faircenter.solver.coarse.leaves import Layout, Shape
from faircenter.solver.costs import choice
from faircenter.solver.costs.space import Space

VARIANTS = [
    {},
    {"weights": True, "at_most": True},
    {"clients": True, "weights": True, "d": 4},
    {"duplicates": True, "at_most": True, "shift": 1e6},
    {"metric": "manhattan", "clients": True},
    {"metric": "haversine", "scale": 15},
]


@pytest.fixture
def forced(monkeypatch):
    """Tiny problems take every step: samples, a shortlist and cells. Gives the roots' bounds."""
    for module, sizes in {
        choice: {"_CELL_PAIRS": 0, "_CELL_CLIENTS": 0},
        root: {"_FIRST_SAMPLE": 4, "_CLIENTS_PER_CENTER": 1, "_SHORTLIST": 6},
        scores: {"_FEWEST_MEMBERS": 2, "_FIRST_BITS": 1},
    }.items():
        for name, value in sizes.items():
            monkeypatch.setattr(module, name, value)
    monkeypatch.setattr("faircenter.solver.coarse.working._SITES_PER_CLASS", 1)
    bounds, record = [], root.CoarseRoot._record

    def recording(self, prices):
        bounds.append(prices.bound)
        record(self, prices)

    monkeypatch.setattr(root.CoarseRoot, "_record", recording)
    return bounds


def best_swap(problem, centers):
    costs, others = cost_matrix(problem), np.setdiff1d(np.arange(problem.n), centers)
    swapped = ([*np.delete(centers, slot), row] for slot in range(problem.k) for row in others)
    return min(costs[rows].min(axis=0).sum() for rows in swapped if meets_quotas(problem, rows))


def blobs(n, objective="median", d=2):
    rng = np.random.default_rng(0)
    points = rng.normal(size=(n, d)) + 3 * rng.normal(size=(5, d))[rng.integers(5, size=n)]
    groups = points[:, :1] + rng.normal(size=(n, 3)) > [0, 1, 2]
    return Problem(points, groups, [3, 2, 2], 5, objective)


@pytest.mark.parametrize("objective", ["median", "means"])
@pytest.mark.parametrize("variant", VARIANTS)
def test_the_optimum_survives_the_cells(forced, variant, objective):
    for seed in range(3):
        problem = random_problem(seed, 16, (1, 2, 4)[seed], 3, objective, **variant)
        forced.clear()
        best, solution = optimum(problem), solve(problem, gap=0, seed=seed)
        assert meets_quotas(problem, solution.centers)
        assert solution.cost == pytest.approx(best, rel=1e-8)
        assert 0.5 * best < max(forced) <= best


def test_priced_quotas_keep_the_bound_valid(forced, monkeypatch):
    monkeypatch.setattr(picks, "_BUDGET", 0)
    for seed in range(6):
        problem = random_problem(seed, 14, 3, 4, at_most=seed % 2 == 1)
        assert len(Selector(problem).demands)
        forced.clear()
        best = optimum(problem)
        assert solve(problem, gap=0).cost == pytest.approx(best, rel=1e-8)
        assert 0.5 * best < max(forced) <= best


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_answer_is_a_local_optimum(forced, variant):
    problem = random_problem(1, 150, 4, 3, **variant)
    solution = solve(problem, gap=0.5, starts=1)
    assert best_swap(problem, solution.centers) >= solution.cost * (1 - 1e-9)


@pytest.mark.parametrize("objective", ["median", "means"])
@pytest.mark.parametrize("variant", VARIANTS[:-1])
def test_cell_swaps_reach_a_local_optimum_from_a_poor_start(forced, variant, objective):
    problem = random_problem(2, 150, 3, 2, objective, **variant)
    layout = Layout(Space(problem, Context(threads=1)), Shape.of(problem))
    starts = np.random.default_rng(0).permuted(np.tile(np.arange(150), (500, 1)), axis=1)[:, :3]
    start = next(rows for rows in starts if meets_quotas(problem, rows))
    search = swaps.CellSwaps(layout.all_leaves(), start, swaps.SwapRule.within_quotas(problem))
    assert search.descend(layout.sites)
    assert search.swaps and meets_quotas(problem, search.centers)
    assert best_swap(problem, search.centers) >= true_cost(problem, search.centers) * (1 - 1e-9)


def test_an_answer_that_was_too_dear_to_polish_says_so(forced, monkeypatch):
    monkeypatch.setattr(swaps, "_WORK_PER_CLIENT", 0)
    monkeypatch.setattr(settling, "_PLAIN_PAIRS", 0)
    assert solve(blobs(300)).details["local_optimum"] is False


@pytest.mark.parametrize("objective", ["median", "means"])
def test_a_replay_gives_the_caps_of_the_ascent(objective):
    problem = blobs(700, objective, d=4)
    layout = Layout(Space(problem, Context(threads=1)), Shape.of(problem))
    centers = solve(problem, gap=0.5).centers
    everyone = layout.all_leaves()
    start = Start(everyone, centers)
    ascent = LoggedAscent(Selector(problem), start, everyone)
    first = ascent.caps
    ascent.climb(np.arange(700), 300, problem.cost(centers), np.inf)
    climbed = ascent.caps
    ascent.carry_over(everyone)
    assert not np.allclose(climbed, first)
    assert np.isclose(ascent.caps, climbed, rtol=1e-9).mean() > 0.98


@pytest.mark.parametrize("objective", ["median", "means"])
def test_many_points_are_proved_without_a_tree_and_alike_on_any_threads(objective):
    problem, seen = blobs(34_000, objective), []
    one = solve(problem, threads=1, progress=seen.append)
    two = solve(problem, threads=2)
    assert one.gap <= 0.01 and one.details["nodes"] == 0
    assert (one.centers.tolist(), one.lower_bound) == (two.centers.tolist(), two.lower_bound)
    assert (seen[-1].cost, seen[-1].lower_bound) == pytest.approx((one.cost, one.lower_bound))


def test_the_clock_may_stop_any_step(forced, monkeypatch):
    problem = random_problem(0, 16, 3, 3)
    best = optimum(problem)
    for looks in range(1, 400, 13):
        left = iter(range(looks))
        monkeypatch.setattr(Space, "out_of_time", lambda _, left=left: next(left, None) is None)
        solution = solve(problem, threads=1)
        assert meets_quotas(problem, solution.centers)
        assert (solution.lower_bound or 0) <= best * (1 + 1e-12)


def test_ls0_ends_at_a_local_optimum_without_a_plain_pass(forced, monkeypatch):
    monkeypatch.setattr("faircenter.solver.algorithms.ls0.confirm", None)
    problem = Problem(np.random.default_rng(0).normal(size=(150, 2)), k=4)
    poor = swaps.SwapSearch(Space(problem, Context()), np.arange(4), swaps.SwapRule.free(problem))
    assert swaps.confirm_by_cells(poor) and poor.swaps
    for centers in (poor.centers, solve(problem, "ls0").centers):
        assert best_swap(problem, centers) >= true_cost(problem, centers) * (1 - 1e-9)


@pytest.mark.parametrize(
    ("scale", "shift", "apart"), [(1e-110, 0, 1), (1e110, 0, 1), (1, 1e12, 1), (1, 0, 1e10)]
)
def test_cells_close_the_gap_at_any_scale(scale, shift, apart):
    rng = np.random.default_rng(0)
    points = rng.normal(size=(9000, 2)) + apart * 4 * np.eye(3, 2)[rng.integers(3, size=9000)]
    solution = solve(Problem(points * scale + shift, k=4, objective="means"), gap=0.02, starts=1)
    assert solution.gap <= 0.02 and solution.details["nodes"] == 0


def test_the_warm_up_leaves_nothing_to_compile():
    script = """
import numpy as np
from faircenter.solver.costs import choice
from faircenter import Problem, solve
from faircenter.solver.coarse.settling import warm_up_cells
from faircenter.solver.kernels import cell_bounds, hashing, kd, leaves, replay, rough_scores

def compiled():
    modules = cell_bounds, hashing, kd, leaves, replay, rough_scores
    kernels = [it for m in modules for it in vars(m).values() if hasattr(it, "stats")]
    return {it.__name__: len(it.signatures) for it in kernels}

warm_up_cells()
before, rng = compiled(), np.random.default_rng(0)
points, groups = rng.normal(size=(9000, 4)), rng.random((9000, 2)) < 0.3
solve(Problem(points, groups, [1, 1], 3, "means"), gap=0.05, starts=1)
assert compiled() == before, (before, compiled())
"""
    subprocess.run([sys.executable, "-c", script], check=True)
