"""Which tests are long, and where outside files are. These variables name them:

FAIRCENTER_UCI_MIRROR     a mirror with the paper's 17 datasets, as docs/datasets.md describes it
FAIRCENTER_MIRROR         a mirror with the other datasets
FAIRCENTER_ORLIB          a folder with OR-Library's pmed1.txt to pmed40.txt
FAIRCENTER_TABLES         a folder with the public tables that cli/test_real_tables.py reads
FAIRCENTER_SLURM_JOB_LOG  the job log of a test Slurm, as suite/workflow/test_slurm.py describes it
"""

import os
from pathlib import Path

import pytest

TESTS = Path(__file__).parent

# The files and folders that `make test` leaves to `make test-all`. Any other test is quick, unless
# it carries the marker `long` itself.
LONG = (
    "solver/algorithms/test_local_search.py",
    "solver/algorithms/test_paths.py",
    "solver/algorithms/test_reference_costs.py",
    "solver/algorithms/test_many_points.py",
    "solver/costs/test_cells.py",
    "solver/fpt/test_coreset.py",
    "solver/fpt/test_real_data.py",
    "suite/data/test_datasets.py",
    "suite/peers",
    "suite/report/test_render.py",
    "suite/running/test_hosts.py",
    "suite/running/test_programs.py",
    "suite/running/test_reruns.py",
    "suite/running/test_sharing.py",
    "suite/running/test_supervision.py",
    "suite/workflow",
)


@pytest.hookimpl(tryfirst=True)  # before -m selects
def pytest_collection_modifyitems(items):
    places = {TESTS / name for name in LONG}
    for item in items:
        if places.intersection([item.path, *item.path.parents]):
            item.add_marker(pytest.mark.long)


def outside_folder(variable, holds):
    if not os.environ.get(variable):
        pytest.skip(f"set {variable} to a folder with {holds}")
    return Path(os.environ[variable]).resolve()


@pytest.fixture(scope="session")
def uci_mirror():
    return outside_folder("FAIRCENTER_UCI_MIRROR", "the UCI files as <uci id>/<file>")


@pytest.fixture(scope="session")
def orlib():
    return outside_folder("FAIRCENTER_ORLIB", "the OR-Library files pmed1.txt to pmed40.txt")


@pytest.fixture
def no_heuristics(monkeypatch):
    """A good first answer would hide a bound that is too high, since it caps the bound.

    Small problems also meet every kind of split, and not only that on single facilities.
    """
    monkeypatch.setattr("faircenter.solver.tuning.FEW_WAYS", 4)
    for name, stub in {
        "method.find_good_centers": lambda *_: None,
        "search.local_search.LocalSearch.search_among": lambda *_: False,
        "search.local_search.LocalSearch.confirm": lambda *_: True,
        "bounds.heuristics.Heuristics.run": lambda *_: None,
        "bounds.heuristics.Heuristics.due": lambda *_: False,
    }.items():
        monkeypatch.setattr(f"faircenter.solver.{name}", stub)
