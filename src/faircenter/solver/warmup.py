"""Compile or load what algorithms need, so that a timed run pays for neither."""

from collections.abc import Iterable
from functools import cache

import numpy as np

from faircenter.algorithms.table import ALGORITHMS
from faircenter.problem import Problem
from faircenter.solving import solve

# The modules whose searches and bounds take other kernels as the input grows.
_SCALING = {"ls0", "ls1", "bicriteria", "certified", "fpt_simple", "fpt_submodular"}


def warm_up(names: Iterable[str], *, large: bool = True) -> None:
    """Unless `large`, leave out the kernels that only many points, axes or centres reach."""
    rng = np.random.default_rng(0)
    points = rng.normal(size=(14, 2))
    groups = np.arange(14)[:, None] % np.array([2, 7]) == 1
    # Too many rows for the shortcuts that tiny inputs take.
    facilities, clients = rng.normal(size=(200, 2)), rng.normal(size=(700, 2))
    for name in names:
        entry = ALGORITHMS[name]
        if name != "milp":
            larger = Problem(facilities, k=2, objective=entry.objectives[0], clients=clients)
            solve(larger, name, threads=1)
        for objective in entry.objectives:
            solve(Problem(points, groups, [2, 2], 3, objective), name, threads=1)
        if "swap_size" in entry.options():
            solve(Problem(points, groups, [2, 2], 3), name, threads=1, swap_size=2)
        if large and entry.module in _SCALING and not name.startswith("km"):
            _warm_up_large()


@cache
def _warm_up_large() -> None:
    from faircenter.solver.coarse.settling import warm_up_cells

    warm_up_branching()
    rng = np.random.default_rng(0)
    for axes, k, n in (2, 16, 900), (128, 16, 200), (128, 2, 800):
        solve(Problem(rng.normal(size=(n, axes)), k=k), threads=1, starts=1, gap=0.05)
    distances = np.abs(np.arange(800.0)[:, None] - np.arange(800))
    for k in 2, 16:
        solve(Problem(distances, k=k, metric="precomputed"), threads=1, starts=1, gap=0.05)
    warm_up_cells()


@cache
def warm_up_branching() -> None:
    """Below the root, the proof of even a small problem works on lists."""
    from faircenter.context import Context
    from faircenter.solver.costs.space import Space
    from faircenter.solver.search.wandering import wander

    rng, rows = np.random.default_rng(0), np.arange(200)
    for axes in 2, 12:
        problem = Problem(rng.normal(size=(len(rows), axes)), k=16)
        solve(problem, threads=1, starts=1, gap=0.05)
    wander(Space(problem, Context(threads=1)), rows[:16], rows, 64, rng)
