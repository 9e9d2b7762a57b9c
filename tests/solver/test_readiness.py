"""The short warm-up must leave a small problem nothing to compile on its clock."""

import subprocess
import sys

import numpy as np
import pytest
from workdir import ROOT

from faircenter.cli import main
from faircenter.solver import readiness
from faircenter.suite.data.prepare import prepare
from faircenter.suite.data.prepared import save_dataset
from faircenter.suite.running import warm
from faircenter.suite.suite import Suite, prepared_arrays

SMALL_PROBLEMS = """
import sys
import numpy as np
from numba.core.dispatcher import Dispatcher
from faircenter import Problem, solve
from faircenter.solver.readiness import get_ready, is_large
KERNELS = "faircenter.solver.kernels."


def kernels():
    modules = [it for name, it in sys.modules.items() if name.startswith(KERNELS)]
    found = (it for module in modules for it in vars(module).values() if isinstance(it, Dispatcher))
    return {f"{it.__name__}{types}" for it in found for types in it.overloads}

rng = np.random.default_rng(1)
for name, objective in [
    ("certified", "center"), ("ls0", "median"), ("lp+ls1", "means"), ("fpt-3", "median"),
    ("certified", "median"),
]:
    get_ready(name, objective, large=False)
    ready = kernels()
    for n, d, k in (120, 8, 6), (442, 11, 6), (1000, 2, 15), (600, 63, 8):
        assert not is_large(n * n, d, k)
        problem = Problem(rng.normal(size=(n, d)), rng.random((n, 2)) < 0.3, [3, 2], k, objective)
        options = {"gap": 0} if name == "certified" else {}
        solve(problem, name, threads=1, time_limit=0.3, **options)
        assert kernels() == ready, (name, objective, n, kernels() - ready)
assert not any(it.startswith("cell_bounds") for it in ready), "cells are for large problems"
"""


def test_small_problems_load_no_further_kernel():
    done = subprocess.run([sys.executable, "-c", SMALL_PROBLEMS], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.fixture
def asked(tmp_path, monkeypatch):
    """The values of `large` that the warm-up is called with."""
    monkeypatch.chdir(tmp_path)
    found = set()
    monkeypatch.setattr(readiness, "warm_up", lambda names, large: found.add(large))
    return found


@pytest.mark.parametrize(
    ("change", "large"),
    [
        ({}, False),
        ({"objective": "center"}, False),
        ({"k": 16}, True),
        ({"metric": "precomputed"}, True),
        ({"datasets": ["uniform-10000"]}, True),
    ],
    ids=str,
)
def test_a_job_warms_up_for_its_instances(asked, monkeypatch, change, large):
    monkeypatch.setattr(warm, "compile_guard", lambda: None)
    sweep = {"datasets": ["clusters-500"], "algorithms": ["random"]} | change
    suite = Suite({"preset": "blank", "hardware": "desktop", "experiments": {"it": sweep}}, ROOT)
    for name, spec in suite.settings.datasets.items():
        save_dataset(prepare(spec, "cache"), prepared_arrays(name))
    warm.warm_up(suite.jobs[0].runs)
    assert asked == {large}


@pytest.mark.parametrize(
    ("flags", "large"), [("-k 3", False), ("-k 3 --objective center", False), ("-k 16", True)]
)
def test_a_time_limit_warms_up_for_the_table(asked, flags, large):
    points = np.random.default_rng(0).normal(size=(20, 2))
    np.savetxt("it.csv", points, "%.4f", ",", header="a,b", comments="")
    assert main(["select", "it.csv", "--time-limit", "60", *flags.split()]) == 0
    assert asked == {large}
