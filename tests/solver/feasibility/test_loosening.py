import pickle
from itertools import combinations

import numpy as np
import pytest
from oracles import feasible_sets, random_quotas

from faircenter import InfeasibleError, Problem, find_feasible, solve


def seats_off(groups, at_least, at_most, sizes):
    subsets = (rows for size in sizes for rows in combinations(range(len(groups)), size))
    seats = np.array([groups[list(rows)].sum(axis=0) for rows in subsets])
    return np.abs(seats - seats.clip(at_least, at_most)).sum(axis=1).min()


@pytest.mark.parametrize("upper", [False, True])
@pytest.mark.parametrize("exactly_k", [False, True])
def test_the_loosening_suffices_and_none_is_smaller(upper, exactly_k):
    bounds_seen = set()
    for seed in range(40):
        groups, at_least, at_most, k = random_quotas(seed, upper)
        sizes = [k] if exactly_k else range(k + 1)
        if not (least := seats_off(groups, at_least, at_most, sizes)):
            continue
        problem = Problem(np.eye(len(groups)), groups, at_least, k, at_most=at_most)
        with pytest.raises(InfeasibleError) as raised:
            if exactly_k:
                solve(problem, "random")
            find_feasible(groups, at_least, k, "ilp", at_most=at_most)
        loosening = pickle.loads(pickle.dumps(raised.value)).loosening
        assert sum(abs(change.new - change.old) for change in loosening) == least
        for group, bound, old, new in loosening:
            quotas = at_least if bound == "at_least" else at_most
            assert quotas[group] == old
            quotas[group] = new
            bounds_seen.add(bound)
        assert any(True for size in sizes for _ in feasible_sets(groups, at_least, size, at_most))
    assert "at_least" in bounds_seen and ("at_most" in bounds_seen or not (upper and exactly_k))
