import pytest

from faircenter.suite.data.prepare import prepare
from faircenter.suite.data.prepared import load_dataset, save_dataset
from faircenter.suite.data.spec import load_spec


@pytest.fixture
def described(tmp_path):
    """Write mine.yaml and the files beside it, and give its path."""

    def write(text, **files):
        for name, content in {"mine.yaml": text, **files}.items():
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / "mine.yaml"

    return write


@pytest.fixture
def made(described, tmp_path):
    """The dataset as a job gets it: prepared, stored and loaded."""

    def make(text, **files):
        save_dataset(prepare(load_spec(described(text, **files)), tmp_path), tmp_path / "mine.npz")
        return load_dataset(tmp_path / "mine.npz")

    return make
