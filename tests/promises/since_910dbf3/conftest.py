import json
import os
import shutil
import sys
from pathlib import Path

import pytest

RELEASED = Path(__file__).parents[1] / "released-910dbf3"


@pytest.fixture(scope="session")
def facts():
    return json.loads((RELEASED / "facts.json").read_text())


@pytest.fixture
def study(tmp_path, monkeypatch):
    """A copy of the working directory that the release left, as the current directory."""
    shutil.copytree(RELEASED, tmp_path, dirs_exist_ok=True)
    # Git keeps no dates. The user wrote these files before the runs.
    for path in tmp_path.rglob("*.py"):
        os.utime(path, (10**9, 10**9))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    return tmp_path
