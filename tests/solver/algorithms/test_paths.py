"""Every way to the costs, forced on problems small enough for brute force."""

import numpy as np
import pytest
from oracles import cost_matrix, meets_quotas, optimum, random_problem

from faircenter import Problem, solve
from faircenter.context import Context
from faircenter.solver.bounds import bounding, hints, picks, saddle
from faircenter.solver.costs import choice, gathering, list_space, neighbours
from faircenter.solver.costs.list_space import ListSpace
from faircenter.solver.costs.neighbours import Neighbours
from faircenter.solver.costs.space import Space
from faircenter.solver.search.core import best_in_core
from faircenter.solver.search.wandering import wander

LISTS = {
    (choice, "_lists_pay"): lambda _: True,
    (list_space, "_RANK"): 2,
    (list_space, "REACH"): 0.7,
    (gathering, "_BOX_ROWS"): 3,
    (gathering, "_BLOCK_PAIRS"): 64,
}
PATHS = {
    "tiles": {(choice, "_lists_pay"): lambda _: False, (bounding, "_LISTED_ENTRIES"): 0},
    "long lists": {(choice, "_lists_pay"): lambda _: False, (choice, "_LONG_LIST_CLIENTS"): 0},
    "cached matrix": {(choice, "_lists_pay"): lambda _: False, (choice, "_CACHED_AXES"): 1},
    "short lists": LISTS,
    "float32 lists": LISTS | {(gathering, "_EXACT_AXES"): 0},
    "lists of a cached matrix": LISTS
    | {(gathering, "_EXACT_AXES"): 0, (choice, "_CACHED_AXES"): 1},
    "lists in batches": LISTS | {(list_space, "listable"): lambda problem: problem.n // 3},
    "few working rows": LISTS | {(saddle, "_ROWS_PER_CENTER"): 2, (saddle, "_FEWEST_ROWS"): 1},
}
VARIANTS = [
    {},
    {"weights": True, "clients": True, "at_most": True},
    {"precomputed": True, "weights": True},
    {"duplicates": True, "shift": 1e8},
    {"scale": 1e-80, "metric": "manhattan", "weights": True},
    {"metric": "cosine", "clients": True},
    {"metric": "haversine", "at_most": True},
]


@pytest.fixture(params=PATHS)
def path(request, monkeypatch):
    for (module, name), value in PATHS[request.param].items():
        monkeypatch.setattr(module, name, value)


def problems(n, k, first_seed=0):
    for seed, variant in enumerate(VARIANTS * 2, first_seed):
        objective, d = ["median", "means"][seed % 2], 2 if "haversine" in str(variant) else 5
        yield random_problem(seed, n, k + seed % 3, 4, objective, d=d, **variant)


def improving_swaps(problem, centers, quotas):
    costs = cost_matrix(problem)
    cost = costs[centers].min(axis=0).sum()
    for leaving in centers:
        others = centers[centers != leaving]
        after = np.minimum(costs, costs[others].min(axis=0, initial=np.inf)).sum(axis=1)
        for joining in np.flatnonzero(after < cost * (1 - 1e-9)):
            if not quotas or meets_quotas(problem, [*others, joining]):
                yield leaving, joining


@pytest.mark.usefixtures("path", "no_heuristics")
@pytest.mark.parametrize("priced", [False, True])
def test_the_tree_alone_proves_the_optimum(priced, monkeypatch):
    monkeypatch.setattr(picks, "_BUDGET", 0 if priced else picks._BUDGET)
    for problem in problems(14, 2, first_seed=100 * priced):
        best, solution = optimum(problem), solve(problem, gap=0, threads=1)
        assert meets_quotas(problem, solution.centers)
        assert solution.lower_bound <= best * (1 + 1e-12) <= solution.cost * (1 + 1e-11)
        assert solution.gap < 1e-8


@pytest.mark.usefixtures("path")
@pytest.mark.parametrize("name", ["ls0", "certified"])
def test_no_allowed_swap_improves_the_answer(name):
    for problem in problems(90, 9):
        if name == "certified" or problem.at_most is None:
            options = {"gap": 0.05} if name == "certified" else {}
            centers = solve(problem, name, starts=2, threads=1, **options).centers
            assert len(set(centers)) == problem.k
            assert list(improving_swaps(problem, centers, name == "certified")) == []


@pytest.mark.usefixtures("path")
def test_quotas_that_force_distant_centres():
    rng = np.random.default_rng(0)
    points = rng.random((60, 2))
    problem = Problem(points, points[:, :1] < 0.25, [9], 10, weights=rng.random(60))
    assert solve(problem, gap=0).cost == pytest.approx(solve(problem, "milp").cost, rel=1e-7)


@pytest.mark.parametrize("long", [False, True])
def test_a_short_tree_keeps_off_lists_that_would_be_long(long, monkeypatch):
    problem, used = random_problem(1, 300, 6, d=25), set()

    def noting(module, name):
        function = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *args: (used.add(name), function(*args))[1])

    noting(bounding, "climb_on_lists")
    noting(hints, "wander")
    monkeypatch.setattr(hints, "_CORE_GAP", 0)
    monkeypatch.setattr(choice, "_LONG_LIST_CLIENTS", 299 if long else 300)
    solution = solve(problem, gap=0, threads=1)
    assert solution.gap < 1e-8
    assert solution.details["nodes"] > 1
    assert used == (set() if long else {"climb_on_lists", "wander"})


@pytest.mark.parametrize("exact_axes", [0, 8])
def test_lists_hold_every_pair_within_the_radii_and_no_cost_too_high(exact_axes, monkeypatch):
    for (module, name), value in (LISTS | {(gathering, "_EXACT_AXES"): exact_axes}).items():
        monkeypatch.setattr(module, name, value)
    for problem in problems(70, 3):
        space, rng = ListSpace(problem, Context()), np.random.default_rng(0)
        truth = cost_matrix(problem)[:, space.clients.rows]
        lists = Neighbours(space, space.facilities, np.quantile(truth, 0.1, axis=0))
        for _ in range(3):
            lists.widen(truth[rng.integers(70)] * (rng.random(truth.shape[1]) < 0.4))
            lists.make_exact(rng.integers(70, size=9))
        held = np.tile(lists.radii, (70, 1))
        rows, clients = (
            np.repeat(np.arange(70), np.diff(lists.offsets)),
            lists.clients[: lists.size],
        )
        held[rows, clients] = np.minimum(lists.costs[: lists.size], lists.radii[clients])
        capped, noise = np.minimum(truth, lists.radii), 1e-13 * truth.max()
        assert len(set(zip(rows, clients, strict=True))) == lists.size < truth.size
        assert (held <= capped + noise).all()
        assert (held[lists.exact] >= capped[lists.exact] - noise).all()


def test_lists_that_outgrow_the_memory_give_way_to_batches(monkeypatch):
    monkeypatch.setattr(choice, "_lists_pay", lambda _: True)
    monkeypatch.setattr(neighbours, "MOST_ENTRIES", 6000)
    monkeypatch.setattr(list_space, "listable", lambda problem: problem.n)
    problem = random_problem(0, 300, 20)
    assert list(improving_swaps(problem, solve(problem, "ls0").centers, False)) == []
    assert solve(problem).lower_bound <= solve(problem, "milp").cost


@pytest.mark.parametrize("axes", [2, 20, 150])
def test_lists_give_the_same_centres_on_any_number_of_threads(axes):
    rng = np.random.default_rng(axes)
    problem = Problem(rng.normal(size=(1600, axes)), rng.random((1600, 3)) < 0.3, [15, 12, 9], 30)
    for name in "ls0", "certified":
        one, three = (solve(problem, name, threads=threads) for threads in (1, 3))
        assert (one.centers.tolist(), one.lower_bound) == (
            three.centers.tolist(),
            three.lower_bound,
        )


def test_the_program_on_a_core_finds_the_best_that_keeps_the_kept():
    for problem in problems(13, 2):
        space, best = Space(problem, Context()), solve(problem, "brute-force")
        kept, radii = best.centers[:1], 2 * cost_matrix(problem).max(axis=0)[space.clients.rows]
        found = best_in_core(space, kept, np.setdiff1d(space.facilities, kept), radii)
        assert meets_quotas(problem, found)
        assert problem.cost(found) == pytest.approx(best.cost, rel=1e-5)


def test_annealing_crosses_between_answers_that_no_single_swap_links():
    """With exact quotas on two attributes, the pairs {0, 1} and {2, 3} alone are feasible."""
    groups = [[1, 1], [0, 0], [1, 0], [0, 1]]
    points, clients = [[-9], [20], [0], [10]], [[0], [1], [10], [11]]
    problem = Problem(points, groups, [1, 1], 2, clients=clients, at_most=[1, 1])
    start, rng = np.array([0, 1]), np.random.default_rng(0)
    assert list(improving_swaps(problem, start, True)) == []
    assert sorted(wander(Space(problem, Context()), start, np.arange(4), 4000, rng)) == [2, 3]


def test_tight_ranges_on_many_groups_end_near_the_optimum():
    rng = np.random.default_rng(5)
    groups = np.hstack(
        [rng.integers(size, size=(70, 1)) == np.arange(size) for size in (2, 3, 4, 4)]
    )
    seats = groups[rng.choice(70, 16, replace=False)].sum(axis=0)
    problem = Problem(rng.normal(size=(70, 4)), groups, seats, 16, at_most=seats)
    best, solution = solve(problem, "milp").cost, solve(problem, gap=0.002)
    assert solution.lower_bound <= best * (1 + 1e-9) <= solution.cost * (1 + 1e-7) <= best * 1.0021


def test_memory_does_not_grow_as_centres_times_clients():
    import tracemalloc

    problem = Problem(np.random.default_rng(0).random((20_000, 2)), k=4000)
    solve(Problem(problem.points[:2000], k=400), threads=1)
    tracemalloc.start()
    solution = solve(problem, threads=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert solution.gap <= 0.01
    assert peak < 2 * problem.k * problem.n


def many_centres(points=lambda given: given, k=20, **options):
    rng = np.random.default_rng(0)
    given, groups = rng.normal(size=(200, 2)), rng.random((200, 3)) < 0.3
    return Problem(points(given), groups, [9] * 3, k, **options)


@pytest.mark.parametrize("scale", [1e-100, 1e100])
def test_lists_prove_the_same_optimum_at_extreme_scales(scale):
    plain = solve(many_centres(objective="means"), gap=0, starts=1)
    scaled = solve(many_centres(lambda it: it * scale, objective="means"), gap=0, starts=1)
    assert scaled.cost / scale / scale == pytest.approx(plain.cost, rel=1e-9)
    assert plain.cost == pytest.approx(27.431, abs=1e-3)


def test_heavy_clients_hide_no_swap():
    for seed in range(12):
        weights = np.where(np.arange(200) < 8, 1e20, 1.0)
        problem = Problem(np.random.default_rng(seed).normal(size=(200, 2)), k=20, weights=weights)
        assert list(improving_swaps(problem, solve(problem, "ls0").centers, False)) == []


@pytest.mark.parametrize("k, far, linear_program", [(20, 100, 35.418), (199, 1, 1.4308e-4)])
def test_centres_that_serve_themselves_alone_do_not_stall_the_root(
    k, far, linear_program, monkeypatch
):
    monkeypatch.setattr("faircenter.solver.algorithms.certified._DEFAULT_WORK", 0)
    stretch = np.where(np.arange(200) < 4, far, 1)[:, None]
    problem = many_centres(lambda it: it * stretch, k, objective="means")
    assert solve(problem).lower_bound >= 0.99 * linear_program


def test_a_seat_for_each_of_many_disjoint_groups():
    rng = np.random.default_rng(0)
    groups = (np.arange(1600) % 400)[:, None] == np.arange(400)
    problem = Problem(rng.random((1600, 2)), groups, [1] * 400, 400, at_most=[1] * 400)
    solution = solve(problem, gap=0.15)
    assert meets_quotas(problem, solution.centers) and solution.gap <= 0.15
