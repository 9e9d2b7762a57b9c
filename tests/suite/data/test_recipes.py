import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

from faircenter.suite.data.spec import load_spec
from faircenter.suite.data.synthetic import planted_memberships

GROUPED = """\
generate: {kind: clusters, n: 20000, d: 3}
k: 4
groups: [{fraction: 0.5, at_least: 2}, {fraction: 0.1, at_least: 25%, name: few}]
"""


def is_feasible(groups, at_least, at_most, k):
    counted = np.vstack([groups.T, np.ones(len(groups))])
    rows = LinearConstraint(counted, [*at_least, k], [*at_most, k])
    return milp(np.zeros(len(groups)), constraints=rows, integrality=1, bounds=(0, 1)).success


@pytest.mark.parametrize("kind", ["uniform", "clusters", "embeddings"])
def test_the_seed_alone_decides(made, described, kind):
    text = f"generate: {{kind: {kind}, n: 50, d: 4, seed: 1}}\nk: 2"
    other = text.replace("seed: 1", "seed: 2")
    first = made(text)
    assert (first.points.shape, first.groups.shape, first.at_least) == ((50, 4), (50, 0), ())
    assert np.array_equal(first.points, made(text).points)
    assert not np.array_equal(first.points, made(other).points)
    assert load_spec(described(text)).fingerprint != load_spec(described(other)).fingerprint


def test_the_points_follow_their_laws(made):
    def points(keys):
        return made(f"generate: {{n: 3000, {keys}}}\nk: 2").points

    square = points("kind: uniform, d: 2")
    assert np.quantile(square, [0, 0.25, 1]) == pytest.approx([0, 0.25, 1], abs=0.02)
    assert points("kind: clusters, d: 2, clusters: 1").std(axis=0) == pytest.approx(1, abs=0.05)
    assert points("kind: clusters, d: 2").std(axis=0).min() > 3
    embedded = points("kind: embeddings, d: 128")
    variances = np.linalg.eigvalsh(np.cov(embedded.T))
    assert np.linalg.norm(embedded, axis=1) == pytest.approx(1)
    assert variances.min() > 1e-5 and variances[-10:].sum() > variances.sum() / 2


def test_groups_overlap_have_their_sizes_and_lean_to_one_side(made):
    dataset = made(GROUPED)
    assert (dataset.group_names, dataset.at_least) == (("group1", "few"), (2, 1))
    assert dataset.groups.mean(axis=0) == pytest.approx([0.5, 0.1], abs=0.002)
    assert len(np.unique(dataset.groups, axis=0)) == 4
    shift = dataset.points[dataset.groups[:, 1]].mean(axis=0) - dataset.points.mean(axis=0)
    assert np.linalg.norm(shift) > dataset.points.std(axis=0).min() / 2


@pytest.mark.parametrize(("n", "k"), [(9, 9), (30, 1), (40, 12)])
def test_a_panel_has_ranges_one_seat_wide_that_can_be_met(made, n, k):
    for seed in range(4):
        keys = f"kind: uniform, n: {n}, d: 2, seed: {seed}, attributes: [2, 7, 3]"
        panel = made(f"generate: {{{keys}}}\nk: {k}")
        assert (np.add.reduceat(panel.groups, [0, 2, 9], axis=1, dtype=int) == 1).all()
        assert (np.subtract(panel.at_most, panel.at_least) == 1).all()
        assert is_feasible(panel.groups, panel.at_least, panel.at_most, k)


@pytest.mark.parametrize(("n", "t", "k"), [(5, 1, 2), (6, 5, 6), (300, 6, 20)])
def test_planted_quotas_can_be_met_and_leave_no_seat_to_spare(n, t, k):
    for seed in range(4):
        groups, at_least = planted_memberships(n, t, k, seed)
        assert is_feasible(groups, at_least, [k] * t, k)
        assert at_least.sum() == k * groups.sum(axis=1).max() == k * -(-t // 2)
        assert np.array_equal(groups, planted_memberships(n, t, k, seed)[0])
