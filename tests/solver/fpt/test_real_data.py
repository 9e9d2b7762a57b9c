from pathlib import Path

import pytest

from faircenter import Problem, solve
from faircenter.suite.data.prepare import prepare
from faircenter.suite.data.spec import load_spec

DATASETS = Path(__file__).parents[3] / "datasets"
BEST_KNOWN = {
    "switzerland": (13.944970, "enumeration"),
    "house-votes-84": (24.794542, "enumeration"),
    "bank": (143.850095, "bound"),
}


@pytest.mark.parametrize("algorithm", ["fpt-3", "fpt-submodular"])
@pytest.mark.parametrize("name", BEST_KNOWN)
def test_guarantee_and_cost_on_the_papers_datasets(name, algorithm, uci_mirror, tmp_path):
    dataset = prepare(load_spec(DATASETS / f"{name}.yaml"), tmp_path, uci_mirror)
    problem = Problem(dataset.points, dataset.groups, dataset.at_least, dataset.k)
    solution, (best, guarantee) = solve(problem, algorithm), BEST_KNOWN[name]
    assert solution.details["guarantee"] == guarantee
    assert solution.lower_bound <= best + 1e-6
    assert solution.cost <= 1.1 * best
