import pytest
from workdir import Workdir


@pytest.fixture
def workdir(tmp_path):
    return Workdir(tmp_path)
