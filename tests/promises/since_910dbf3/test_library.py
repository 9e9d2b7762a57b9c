"""The first promise, for Python: what commit 910dbf3 added keeps working."""

import inspect
import itertools
import warnings
from importlib import import_module

import numpy as np
import pandas as pd
import pytest

from faircenter import FairCenters, InfeasibleError, Problem, solve
from faircenter.algorithms.table import ALGORITHMS
from faircenter.context import Context

POINTS = np.random.default_rng(0).uniform(1, 50, size=(10, 2))
GROUPS = pd.DataFrame(np.arange(10)[:, None] % [2, 3] == 0, columns=["even", "third"])


def test_every_module_path_imports(facts):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        for name in facts["modules"]:
            try:
                assert import_module(name).__name__.startswith("faircenter")
            except ModuleNotFoundError as error:  # a peer's own package is optional
                assert ".peers." in name and not error.name.startswith("faircenter")


def test_every_public_name_takes_its_arguments_in_their_places(facts):
    for path, arguments in facts["arguments"].items():
        module, name = path.split(":")
        public = getattr(import_module(module), name)
        if not arguments:
            continue
        now = inspect.signature(public)
        by_place = [it for it in arguments.split() if not it.startswith("*")]
        assert list(now.parameters)[: len(by_place)] == by_place, path
        now.bind(*by_place, **{it[1:]: None for it in arguments.split()[len(by_place) :]})


def test_every_algorithm_keeps_its_objectives_and_options(facts):
    for name, objectives in facts["algorithms"].items():
        for objective, options in objectives.items():
            assert objective in ALGORITHMS[name].objectives, name
            assert set(options) <= set(ALGORITHMS[name].options(objective)), name


@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "cosine", "haversine"])
@pytest.mark.parametrize("objective", ["median", "center"])
def test_metrics_the_radius_and_quotas_by_name(metric, objective):
    problem = Problem(POINTS, GROUPS, {"third": 2}, 3, objective, metric=metric)
    sets = map(list, itertools.combinations(range(10), 3))
    best = min(problem.cost(rows) for rows in sets if GROUPS.third[rows].sum() >= 2)
    seen = []
    found = solve(problem, gap=0, progress=seen.append)
    assert [found.cost, seen[-1].cost] == pytest.approx([best, best])


def test_the_nearest_centres():
    problem = Problem(POINTS, k=2)
    positions, costs = problem.nearest([3, 7, 8], count=2)
    table = problem.costs([3, 7, 8]).T
    assert (positions == table.argsort(axis=1)[:, :2]).all()
    assert costs == pytest.approx(np.sort(table, axis=1)[:, :2])


def test_impossible_quotas_come_with_a_loosening():
    apart = np.column_stack([GROUPS.even, ~GROUPS.even])
    with pytest.raises(InfeasibleError, match="odd") as caught:
        solve(Problem(POINTS, apart, [2, 2], 3, group_names=["even", "odd"]))
    (change,) = caught.value.loosening
    assert change.group in (0, 1) and (change.bound, change.old, change.new) == ("at_least", 2, 1)


def test_the_estimator_takes_a_metric_of_scikit_learn():
    model = FairCenters(2, metric="minkowski", metric_params={"p": 1}, options={"gap": 0})
    expected = solve(Problem(POINTS, k=2, metric="manhattan"), gap=0).cost
    assert model.fit(POINTS).inertia_ == pytest.approx(expected)


def test_an_outside_algorithm_can_ask_for_the_time_left():
    assert 0 < Context(time_limit=600).remaining() <= 600
