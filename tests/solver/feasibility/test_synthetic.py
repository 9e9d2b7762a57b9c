import numpy as np
import pytest
from oracles import feasible_sizes

from faircenter.suite.data import synthetic
from faircenter.suite.data.synthetic import synthetic_instance, synthetic_memberships


def test_memberships_follow_the_stated_law():
    groups, _ = synthetic_memberships(200_000, 7, 5, 0)
    joined = groups.sum(axis=1)
    assert np.bincount(joined) / len(groups) == pytest.approx([0] + [0.25] * 4, abs=0.005)
    _, counts = np.unique(groups[joined == 3] @ 2 ** np.arange(7), return_counts=True)
    assert counts / counts.sum() == pytest.approx([1 / 35] * 35, rel=0.12)


def test_quotas_follow_the_stated_law():
    quotas = np.concatenate([synthetic_memberships(60, 6, 20, seed)[1] for seed in range(300)])
    assert np.bincount(quotas) / len(quotas) == pytest.approx([0, 5 / 9, 3 / 9, 1 / 9], abs=0.04)


@pytest.mark.parametrize(("t", "k"), [(1, 1), (5, 2), (7, 3)])
def test_every_instance_is_feasible(t, k):
    for seed in range(8):
        groups, at_least = synthetic_memberships(12, t, k, seed)
        assert k in feasible_sizes(groups, at_least)


def test_the_seed_alone_decides(monkeypatch):
    first = synthetic_instance(500, 5, 4, 2**40)
    monkeypatch.setattr(synthetic, "_BLOCK_ROWS", 64)
    assert all(map(np.array_equal, first, synthetic_instance(500, 5, 4, 2**40)))
    assert first[0].shape == (500, 5)
    assert not any(map(np.array_equal, first[:2], synthetic_instance(500, 5, 4, 1)))


def test_impossible_parameters_are_refused():
    with pytest.raises(ValueError, match="cannot cover"):
        synthetic_memberships(100, 4, 1, 0)
    with pytest.raises(ValueError, match="n must be"):
        synthetic_memberships(3, 4, 5, 0)
