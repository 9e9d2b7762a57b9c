import pytest

from faircenter import Problem, solve
from faircenter.suite.data.library_files import read_orlib


@pytest.mark.parametrize(
    ("name", "k", "radius"),
    [("pmed1", 5, 127), ("pmed10", 67, 20), ("pmed19", 80, 18), ("pmed30", 200, 9)],
)
def test_a_published_radius_is_reached_and_proved(orlib, name, k, radius):
    distances = read_orlib(orlib / f"{name}.txt")
    solution = solve(Problem(distances, k=k, objective="center", metric="precomputed"), gap=0)
    assert solution.cost == radius and solution.gap < 1e-12
