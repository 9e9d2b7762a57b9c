import os
from pathlib import Path

import pytest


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
    """A good first answer would hide a bound that is too high, since it caps the bound."""
    for name, stub in {
        "algorithms.certified.search_roughly": lambda *_: None,
        "algorithms.certified.best_of": lambda space, searches, *_: searches[0],
        "search.incumbent.Incumbent.search_from": lambda *_: None,
        "search.incumbent.Incumbent.polish": lambda *_: None,
        "bounds.branching.Tree._search": lambda *_: None,
    }.items():
        monkeypatch.setattr(f"faircenter.solver.{name}", stub)
