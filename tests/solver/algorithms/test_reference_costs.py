"""Published optima and the best known costs, on files that are not part of the project."""

from pathlib import Path

import pytest

from faircenter import Problem, solve
from faircenter.suite.data.prepare import prepare
from faircenter.suite.data.spec import load_spec, load_specs

DATASETS = Path(__file__).parents[3] / "datasets"
# k-median at k = 6: the best known without quotas and with 3, 3, 2, 1, and a bound for the latter.
BEST_KNOWN = {
    "switzerland": (11.750327, 13.944970, 13.938),
    "hepatitis": (14.512045, 15.184646, 15.152),
    "hungarian": (16.902185, 18.033613, 18.033),
    "cleveland": (26.489615, 26.839042, 26.839),
    "student-mat": (60.940920, 60.940920, 60.785),
    "house-votes-84": (24.360516, 24.794542, 24.793),
    "drug-consumption": (176.735239, 179.061896, 179.061),
    "bank": (140.177135, 143.850095, 143.720),
    "vehicle-coupon": (315.105518, 322.111386, 321.204),
    "credit-card": (434.464605, 437.542675, 437.542),
}


@pytest.mark.parametrize("name", BEST_KNOWN)
def test_costs_on_real_data_match_the_best_known(name, uci_mirror, tmp_path):
    free, fair, fair_bound = BEST_KNOWN[name]
    dataset = prepare(load_spec(DATASETS / f"{name}.yaml"), tmp_path, uci_mirror)
    problem = Problem(dataset.points, dataset.groups, dataset.at_least, dataset.k)
    assert solve(problem, "ls0").cost <= 1.005 * free
    assert fair_bound <= solve(problem, "es+ls1").cost <= 1.005 * fair
    proved = solve(problem)
    assert fair_bound <= proved.cost <= 1.0005 * fair
    assert 0.99 * proved.cost <= proved.lower_bound <= fair + 1e-6


@pytest.mark.parametrize("number", range(1, 41))
def test_or_library_optima_lie_between_bound_and_cost(number, orlib, tmp_path):
    (tmp_path / "orlib").symlink_to(orlib.resolve())
    (spec,) = load_specs(DATASETS / "orlib.yaml", f"pmed{number}")
    published = spec.published_at("median", spec.k).cost
    matrix = prepare(spec, tmp_path / "cache", mirror=tmp_path).points
    solution = solve(Problem(matrix, k=spec.k, metric="precomputed"), gap=0.002)
    assert solution.lower_bound <= published <= solution.cost <= 1.002 * published
