"""The first promise, for Python: a program written against commit 2251a23 keeps working."""

import itertools
import sys
import warnings
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import faircenter
from faircenter import (
    FairCenters,
    InfeasibleError,
    NoSolutionFound,
    Problem,
    Solution,
    find_feasible,
    solve,
)
from faircenter.algorithms.table import Answer
from faircenter.context import Context

POINTS = np.random.default_rng(0).normal(size=(12, 2))
GROUPS = np.arange(12)[:, None] % [2, 3] == 0
DISTANCES = np.linalg.norm(POINTS[:, None] - POINTS, axis=2)
WEIGHTS = np.arange(1.0, 13)

SEARCH, FPT = {"starts": 2}, {"epsilon": 1.0, "bins": "geometric"}
OPTIONS = {
    "certified": SEARCH | {"gap": 0.01},
    "es+ls1": SEARCH,
    "lp+ls1": SEARCH,
    "fpt-3": FPT,
    "fpt-submodular": FPT,
    "brute-force": {},
    "milp": {"gap": 0},
    **{f"ls0{repair}": SEARCH | {"swap_size": 2} for repair in ("", "+es", "+dp", "+lp")},
    **{f"km{repair}": SEARCH for repair in ("", "+es", "+dp", "+lp")},
}


def optimum(costs, at_least, at_most=(3, 3)):
    sets = map(list, itertools.combinations(range(len(costs)), 3))
    seats = ((rows, GROUPS[rows].sum(axis=0)) for rows in sets)
    fair = (rows for rows, held in seats if (at_least <= held).all() and (held <= at_most).all())
    return min(costs[rows].min(axis=0).sum() for rows in fair)


def test_every_module_path_imports_and_a_moved_one_says_so(facts):
    source = Path(faircenter.__file__).parents[1]
    for name in facts["modules"]:
        place = source.joinpath(*name.split("."))
        moved = not (place.with_suffix(".py").is_file() or (place / "__init__.py").is_file())
        if not moved:
            assert import_module(name).__name__ == name
            continue
        sys.modules.pop(name, None)
        with pytest.warns(DeprecationWarning, match=name):
            module = import_module(name)
        assert module is sys.modules[module.__name__], "the old path must be the same module"


def test_the_warning_points_at_the_line_that_imports():
    import_module("faircenter.bench")
    sys.modules.pop("faircenter.bench.plan", None)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        from faircenter.bench.plan import Run
    assert Run.__module__.startswith("faircenter.suite.planning")
    assert [it.filename for it in caught] == [__file__]


@pytest.mark.parametrize("algorithm", OPTIONS)
def test_every_algorithm_takes_its_options(algorithm):
    problem = Problem(POINTS, GROUPS, [2, 1], 3, "median")
    found = solve(problem, algorithm, seed=1, time_limit=600, threads=1, **OPTIONS[algorithm])
    assert isinstance(found, Solution) and found.details["cut_short"] is False
    assert found.cost == pytest.approx(DISTANCES[found.centers].min(axis=0).sum())
    assert found.cost == pytest.approx(problem.cost(centers=found.centers))
    assert found.gap is None or found.gap == pytest.approx(1 - found.lower_bound / found.cost)


def test_a_problem_takes_every_argument_by_name():
    problem = Problem(
        points=POINTS,
        groups=GROUPS,
        at_least=[1, 1],
        k=3,
        objective="means",
        clients=POINTS[:7],
        weights=WEIGHTS[:7],
        metric="euclidean",
        at_most=[1, 2],
    )
    best = optimum(DISTANCES[:, :7] ** 2 * WEIGHTS[:7], [1, 1], [1, 2])
    assert solve(problem=problem, algorithm="certified", gap=0).cost == pytest.approx(best)
    assert (problem.n, problem.n_clients, problem.t, problem.k) == (12, 7, 2, 3)
    assert (problem.at_least.tolist(), problem.at_most.tolist()) == ([1, 1], [1, 2])
    assert problem.costs(facilities=[4], clients=[2]) == pytest.approx(DISTANCES[4, 2] ** 2)
    assert problem.quotas.met_by(problem.groups[[0, 1, 3]].sum(axis=0))
    matrix = Problem(DISTANCES, k=3, metric="precomputed")
    assert solve(matrix, gap=0).cost == pytest.approx(optimum(DISTANCES, [0, 0]))


@pytest.mark.parametrize("method", ["es", "dp", "lp", "ilp"])
def test_find_feasible(method):
    rows = find_feasible(GROUPS, [2, 1], 3, method, 0, at_most=None, time_limit=600, threads=1)
    named = find_feasible(groups=GROUPS, at_least=[2, 1], k=3, method=method, seed=0)
    assert list(rows) == list(named) and (GROUPS[rows].sum(axis=0) >= [2, 1]).all()


def test_errors_keep_their_fields():
    apart = np.column_stack([GROUPS[:, 0], ~GROUPS[:, 0]])
    with pytest.raises(InfeasibleError) as caught:
        solve(Problem(POINTS, apart, [2, 2], 3))
    assert (caught.value.groups, caught.value.smallest_k) == ((0, 1), 4)
    assert str(NoSolutionFound("gave up")) == "gave up"
    with pytest.raises(ValueError, match="k"):
        Problem(POINTS)


def test_the_estimator():
    model = FairCenters(
        3,
        at_least={"a": 2},
        at_most={"b": 1},
        objective="median",
        metric="euclidean",
        algorithm="certified",
        options={"gap": 0},
        time_limit=600,
        threads=1,
        random_state=np.random.default_rng(0),
    ).fit(POINTS, None, groups=pd.DataFrame(GROUPS, columns=["a", "b"]), sample_weight=WEIGHTS)
    to_centers = DISTANCES[:, model.medoid_indices_]
    best = optimum(DISTANCES * WEIGHTS, [2, 0], [3, 1])
    assert [model.inertia_, model.lower_bound_] == pytest.approx([best, best], rel=1e-5)
    assert (model.cluster_centers_ == POINTS[model.medoid_indices_]).all()
    assert list(model.labels_) == list(model.predict(POINTS)) == list(to_centers.argmin(axis=1))
    assert model.transform(POINTS) == pytest.approx(to_centers, abs=1e-7)
    assert model.score(POINTS) == pytest.approx(-to_centers.min(axis=1).sum())
    by_label = FairCenters(n_clusters=2, at_least={"F": 2}, metric="precomputed", random_state=None)
    assert max(by_label.fit(DISTANCES, groups=list("FFF" + 9 * "M")).medoid_indices_) < 3


def test_what_an_outside_algorithm_is_given_and_returns():
    context = Context(seed=3, time_limit=600, threads=2)
    assert (context.seed, context.threads, context.expired()) == (3, 2, False)
    assert context.rng().random() == Context(3).rng().random()
    assert context.map(abs, [-1, -2]) == [1, 2]
    answer = Answer([0, 1], 0.5, {"steps": 1})
    assert (answer.centers, answer.lower_bound, answer.details) == ([0, 1], 0.5, {"steps": 1})
