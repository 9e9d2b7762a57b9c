from pathlib import Path

import numpy as np
import pytest
from sklearn.datasets import load_diabetes

from faircenter.suite.data.prepare import prepare
from faircenter.suite.data.spec import load_spec

DATASETS = Path(__file__).parents[3] / "datasets"

# Shape, group sizes and the sum of the prepared matrix.
FACTS = {
    "switzerland": ((123, 14), [113, 10, 46, 17], 117.593767),
    "hepatitis": ((155, 20), [139, 16, 43, 25], 234.221962),
    "va": ((200, 14), [194, 6, 105, 10], 163.110737),
    "hungarian": ((294, 14), [213, 81, 11, 96], 173.322459),
    "heart-failure": ((299, 13), [194, 105, 77, 47], 170.949956),
    "cleveland": ((303, 14), [206, 97, 91, 55], 193.261664),
    "student-mat": ((395, 33), [187, 208, 111, 82], 530.028931),
    "house-votes-84": ((435, 17), [267, 168, 216, 187], 321.237319),
    "student-por": ((649, 33), [266, 383, 181, 112], 668.481931),
    "drug-consumption": ((1885, 32), [943, 942, 165, 111], 510.783677),
    "bank": ((4521, 17), [2797, 1724, 174, 482], 732.550319),
    "nursery": ((12960, 9), [6480, 6480, 3240, 3240], 791.395553),
    "vehicle-coupon": ((12684, 26), [6173, 6511, 1788, 547], 2234.986734),
    "credit-card": ((30000, 25), [11888, 18112, 2680, 2685], 1747.025411),
    "dutch-census": ((32561, 15), [21790, 10771, 4745, 2644], 2094.547647),
    "bank-full": ((45211, 17), [27214, 17997, 1784, 5273], 2297.305369),
    "diabetes": ((101766, 50), [47055, 54708, 23394, 2509], 10639.886967),
}


@pytest.mark.parametrize("name", FACTS)
def test_prepared_uci_dataset_matches_the_reference(name, uci_mirror, tmp_path):
    dataset = prepare(load_spec(DATASETS / f"{name}.yaml"), tmp_path, uci_mirror)
    shape, sizes, total = FACTS[name]
    assert dataset.points.shape == shape
    assert dataset.groups.sum(axis=0).tolist() == sizes
    assert dataset.points.sum() == pytest.approx(total, abs=1e-6)


@pytest.mark.parametrize("name", FACTS)
def test_uci_dataset_file_is_pinned_credited_and_has_the_papers_quotas(name):
    spec = load_spec(DATASETS / f"{name}.yaml")
    assert (spec.name, spec.k, spec.at_least, spec.at_most) == (name, 6, (3, 3, 2, 1), None)
    assert spec.source.sha256 and spec.source.fallback_url
    assert spec.source.mirror_path.endswith(f"/{spec.source.member[-1]}")
    assert "doi:10.24432/" in spec.credit and "CC BY 4.0" in spec.credit


def test_demo_dataset_needs_no_file(tmp_path):
    dataset = prepare(load_spec(DATASETS / "sklearn-diabetes-442.yaml"), tmp_path)
    raw = np.column_stack(load_diabetes(scaled=False, return_X_y=True))
    age, sex = raw[:, 0], raw[:, 1]
    np.testing.assert_allclose(dataset.points, raw / np.linalg.norm(raw, axis=0))
    np.testing.assert_array_equal(dataset.groups.T, [sex == 1, sex == 2, age >= 60, age < 30])
    assert not list(tmp_path.iterdir())
