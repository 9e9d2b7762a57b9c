"""Names of commit 2251a23 that the manual does not list, but that a program may have used."""

from importlib import import_module

import pytest
from faircenter.report.runs import by_dataset, load_runs
from faircenter.report.tables.datasets import gap_cell
from faircenter.report.tables.model import ABSENT, time_cell

from benchmarks import orlib

NAMES = {
    "faircenter.bench.running.warm": "CompileGuard compile_guard",
    "faircenter.report.claims.verdict": "HOLDS DOES_NOT_HOLD NOT_TESTED",
    "faircenter.report.tables.model": "failure result cut_short",
    "benchmarks.common": "Result DATASETS load_problem timed",
}


@pytest.mark.parametrize("module", NAMES)
def test_they_import(module):
    assert set(NAMES[module].split()) <= set(dir(import_module(module)))


def test_single_runs_make_cells(study):
    (row,) = by_dataset(load_runs("runs.csv"), "table2").values()
    run = row["certified"]
    assert float(time_cell(run).text) == pytest.approx(run.seconds, rel=0.01)
    assert gap_cell(run, run).plain == pytest.approx(1 - run.lower_bound / run.cost, abs=1e-6)
    assert time_cell(row["outside:broken"]).text == "error" and time_cell(None) == ABSENT


def test_or_library_files_are_read(tmp_path):
    (tmp_path / "pmed1.txt").write_text("3 2 1\n1 2 4\n2 3 5\n")
    (tmp_path / "pmedopt.txt").write_text("Data file Optimal solution value\npmed1 9\n")
    problem = orlib.read_instance(tmp_path / "pmed1.txt")
    assert (problem.k, problem.cost([0])) == (1, 13)
    assert orlib.read_optima(tmp_path) == {"pmed1": 9}
