import numpy as np
import pytest
from oracles import feasible_sets, random_quotas

from faircenter import Problem
from faircenter.solver.bounds.picks import Selector


@pytest.mark.parametrize("at_most", [False, True])
def test_the_selection_is_the_cheapest_and_each_forced_total_is_bounded(at_most):
    feasible = 0
    for seed in range(300):
        groups, lower, upper, k = random_quotas(seed, at_most)
        selector = Selector(Problem(np.zeros((len(groups), 1)), groups, lower, k, at_most=upper))
        scores = np.random.default_rng(seed).integers(-9, 4, len(groups)).astype(float)
        totals = {rows: scores[list(rows)].sum() for rows in feasible_sets(groups, lower, k, upper)}
        quick = selector.select(scores, selector.labels, 0, k)
        full = selector.select(scores, selector.labels, 0, k, each=True)
        assert quick.total == full.total == min(totals.values(), default=np.inf)
        if totals:
            feasible += 1
            assert tuple(sorted(quick.picks)) in totals
        for rows, total in totals.items():
            assert (full.with_each[list(rows)] <= total).all()
    assert feasible > 50
