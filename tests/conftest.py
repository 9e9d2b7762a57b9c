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
