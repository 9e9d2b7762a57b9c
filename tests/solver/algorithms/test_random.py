from collections import Counter

import numpy as np
import pytest
from oracles import feasible_sets
from scipy.stats import chisquare

from faircenter import Problem, solve
from faircenter.solver.algorithms import random_centers

# Classes of unequal sizes, and patterns that no single swap connects.
GROUPS = np.array([[1, 1], [0, 0], [0, 0], [0, 0], [1, 0], [0, 1], [0, 1]])


@pytest.mark.parametrize("draws", [200, 0], ids=["plain draws", "chain"])
def test_every_feasible_set_is_as_likely(draws, monkeypatch):
    monkeypatch.setattr(random_centers, "_DRAWS", draws)
    problem = Problem(np.eye(7), GROUPS, [1, 1], 3, at_most=[1, 1])
    seen = Counter(tuple(solve(problem, "random", seed=seed).centers) for seed in range(250))
    assert set(seen) == set(feasible_sets(GROUPS, [1, 1], 3, [1, 1]))
    assert chisquare(list(seen.values())).pvalue > 0.001


def test_quotas_that_plain_draws_never_meet():
    groups = np.arange(5000)[:, None] // 4 == np.arange(3)
    problem = Problem(np.zeros((5000, 1)), groups, [2, 2, 1], 6)
    answers = [solve(problem, "random", seed=seed).centers for seed in range(5)]
    assert all((groups[centers].sum(axis=0) >= [2, 2, 1]).all() for centers in answers)
    assert len(set(map(tuple, answers))) == 5
