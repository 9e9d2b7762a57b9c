import tracemalloc
from itertools import combinations_with_replacement

import numpy as np
import pytest
from oracles import feasible_sizes, random_quotas, within_quotas

from faircenter import InfeasibleError, NoSolutionFound, find_feasible
from faircenter.errors import TooLargeError
from faircenter.solver.feasibility import dp, layout
from faircenter.solver.feasibility.classes import classify
from faircenter.solver.feasibility.methods import METHODS
from faircenter.suite.data.synthetic import synthetic_memberships

CASES = [(m, upper) for m in METHODS for upper in (False, True) if (m, upper) != ("dp", True)]


def assert_valid(rows, groups, at_least, k, at_most=None):
    assert rows.dtype == np.int64
    assert rows.tolist() == sorted(set(rows.tolist()))
    assert len(rows) <= k
    assert within_quotas(groups, rows, at_least, at_most)


@pytest.mark.parametrize(("method", "upper"), CASES)
def test_methods_agree_with_brute_force(method, upper):
    verdicts = set()
    for seed in range(120):
        groups, at_least, at_most, k = random_quotas(seed, upper)
        sizes = [size for size in feasible_sizes(groups, at_least, at_most) if size <= k]
        verdicts.add(bool(sizes))
        try:
            rows = find_feasible(groups, at_least, k, method, seed, at_most=at_most)
        except InfeasibleError:
            assert not sizes
        except NoSolutionFound:
            assert method == "lp"
        else:
            assert_valid(rows, groups, at_least, k, at_most)
            assert method != "dp" or len(rows) == sizes[0]
    assert verdicts == {True, False}


@pytest.mark.parametrize("seed", range(8))
def test_dp_is_smallest_on_a_table_of_many_rows(seed, monkeypatch):
    monkeypatch.setattr(dp, "_CALL_STATES", 1000)
    rng = np.random.default_rng(seed)
    groups = rng.random((14, 9)) < 0.45
    at_least = np.minimum(rng.integers(1, 4, 9), groups.sum(axis=0))
    rows = find_feasible(groups, at_least, 14, "dp")
    assert_valid(rows, groups, at_least, 14)
    assert len(rows) == feasible_sizes(groups, at_least)[0]


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("seed", range(4))
def test_es_returns_the_first_multiset_in_order(seed, threads, monkeypatch):
    monkeypatch.setattr(layout, "_CALL_WORK", 1000)
    groups, at_least = synthetic_memberships(200, 8, 3, seed)
    classes, labels = classify(groups)
    assert len(classes) > 64
    expected = next(
        pattern
        for pattern in combinations_with_replacement(range(len(classes)), 3)
        if within_quotas(classes.signatures, pattern, at_least)
        and all(pattern.count(c) <= classes.sizes[c] for c in pattern)
    )
    rows = find_feasible(groups, at_least, 3, "es", threads=threads)
    assert tuple(sorted(labels[rows])) == expected


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("t", [0, 16, 17, 70])
def test_any_number_of_groups(method, t):
    groups = np.random.default_rng(t).random((40, t)) < 0.3
    at_least = np.where(np.arange(t) >= t - 6, groups[:3].sum(axis=0), 0)
    assert_valid(find_feasible(groups, at_least, 3, method), groups, at_least, 3)


@pytest.mark.parametrize("method", METHODS)
def test_one_row_can_serve_two_groups(method):
    assert find_feasible([[1, 0], [1, 1], [0, 1]], [1, 1], 1, method).tolist() == [1]


@pytest.mark.parametrize("method", METHODS)
def test_rare_rows_at_the_end_of_a_long_input_are_found_without_a_copy(method):
    groups = np.zeros((6_000_000, 3), bool)
    groups[:, 0] = groups[-1, 1] = groups[-3, 2] = True
    find_feasible(groups[-5:], [2, 1, 1], 2, method)
    tracemalloc.start()
    rows = find_feasible(groups, [2, 1, 1], 2, method, threads=2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert rows.tolist() == [len(groups) - 3, len(groups) - 1]
    assert peak < len(groups)


def test_lp_gives_up_where_only_fractions_fit():
    two_triangles = np.kron(np.eye(2), 1 - np.eye(3))
    with pytest.raises(NoSolutionFound, match="ilp"):
        find_feasible(two_triangles, [1] * 6, 3, "lp")


@pytest.mark.parametrize("method", ["es", "dp"])
def test_time_limit_ends_a_long_search(method):
    groups, _ = synthetic_memberships(10_000, 14, 5, 0)
    with pytest.raises(NoSolutionFound, match="time limit"):
        find_feasible(groups, [2] * 14, 5 if method == "dp" else 3, method, time_limit=0)


def test_dp_refuses_what_it_cannot_do():
    with pytest.raises(TooLargeError, match="200,000,000"):
        find_feasible(np.ones((9, 400), bool), [9] * 400, 9, "dp")
    with pytest.raises(ValueError, match="dp cannot honour at_most"):
        find_feasible([[1]], [1], 1, "dp", at_most=[1])


def test_a_misspelt_method_lists_the_valid_ones():
    with pytest.raises(ValueError, match="es, dp, lp, ilp"):
        find_feasible([[1]], [1], 1, "pd")
