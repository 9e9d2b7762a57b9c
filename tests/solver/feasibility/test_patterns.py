import numpy as np
import pytest
from oracles import feasible_sets, feasible_sizes, random_quotas

from faircenter import InfeasibleError, NoSolutionFound
from faircenter.context import Context
from faircenter.core.quotas import Quotas
from faircenter.solver.feasibility import decide, layout
from faircenter.solver.feasibility.classes import classify, count_classes
from faircenter.solver.feasibility.dominance import undominated
from faircenter.solver.feasibility.patterns import any_pattern, feasible_patterns, lp_patterns
from faircenter.suite.data.synthetic import synthetic_memberships


def cases(upper, count=100):
    """Classes, quotas, and all feasible patterns as brute force over the rows finds them."""
    for seed in range(count):
        groups, at_least, at_most, k = random_quotas(seed, upper)
        classes, labels = classify(groups)
        sets = feasible_sets(groups, at_least, k, at_most)
        patterns = sorted({tuple(sorted(labels[list(rows)].tolist())) for rows in sets})
        yield classes, Quotas(at_least, at_most, k), patterns


@pytest.mark.parametrize("t", [0, 1, 5, 16, 17, 130])
def test_classes_partition_the_rows(t):
    rng = np.random.default_rng(t)
    groups = (rng.random((25, t)) < 0.5)[rng.integers(0, 25, 300)]
    classes, labels = classify(groups)
    assert (classes.signatures[labels] == groups).all()
    assert len(classes) == len({tuple(row) for row in groups})
    assert classes.sizes.tolist() == np.bincount(labels).tolist()
    assert (np.diff(classes.signatures.sum(axis=1)) <= 0).all()
    counted = count_classes(groups, Context())
    assert np.array_equal(counted.signatures, classes.signatures)
    assert np.array_equal(counted.sizes, classes.sizes)


@pytest.mark.parametrize("upper", [False, True])
@pytest.mark.parametrize(("batch", "work"), [(1, 10**6), (4, 1), (1000, 10**6)])
def test_the_stream_holds_every_feasible_pattern_once(upper, batch, work, monkeypatch):
    monkeypatch.setattr(layout, "_CALL_WORK", work)
    for classes, quotas, expected in cases(upper):
        batches = list(feasible_patterns(classes, quotas, batch))
        assert all(1 <= len(rows) <= batch and rows.dtype == np.int32 for rows in batches)
        assert [tuple(row) for rows in batches for row in rows] == expected


def test_the_stream_spans_several_words_of_classes():
    groups = np.unique(np.random.default_rng(0).random((300, 8)) < 0.6, axis=0)
    classes, labels = classify(groups)
    sets = feasible_sets(groups, [1] * 8, 2)
    (batch,) = feasible_patterns(classes, Quotas(np.ones(8, np.int64), None, 2))
    assert len(classes) > 128
    assert batch.tolist() == sorted(sorted(labels[list(rows)].tolist()) for rows in sets)


def test_the_clock_ends_a_stream_that_finds_nothing():
    classes, _ = classify(synthetic_memberships(5000, 14, 5, 0)[0])
    crossed = Quotas(np.array([0] * 13 + [1]), np.array([9] * 13 + [0]), 6)
    context = Context(time_limit=0)
    assert list(feasible_patterns(classes, crossed, context=context)) == []
    assert context.cut_short


@pytest.mark.parametrize("upper", [False, True])
@pytest.mark.parametrize("repair", [True, False])
def test_any_pattern_is_exact(upper, repair, monkeypatch):
    if not repair:
        monkeypatch.setattr(decide, "repair", lambda *_: None)
    for classes, quotas, expected in cases(upper, 60):
        if expected:
            assert tuple(any_pattern(classes, quotas, Context())) in expected
        else:
            with pytest.raises(InfeasibleError):
                any_pattern(classes, quotas, Context())


def test_any_pattern_varies_with_its_generator():
    groups, at_least = synthetic_memberships(2000, 14, 20, 0)
    classes, quotas, context = classify(groups)[0], Quotas(at_least, None, 20), Context()
    drawn = {tuple(any_pattern(classes, quotas, context, context.rng(i))) for i in range(10)}
    assert len(drawn) == 10


@pytest.mark.parametrize("upper", [False, True])
def test_lp_patterns_are_feasible_and_distinct(upper):
    most = 0
    for classes, quotas, expected in cases(upper, 30):
        try:
            found = [tuple(row) for row in lp_patterns(classes, quotas, Context())]
        except (InfeasibleError, NoSolutionFound):
            assert not expected
        else:
            assert len(set(found)) == len(found) and set(found) <= set(expected)
            most = max(most, len(found))
    assert most > 1


@pytest.mark.parametrize("upper", [False, True])
def test_conflicts_are_minimal_and_name_the_smallest_k(upper):
    conflict_sizes = set()
    for seed in range(200):
        groups, at_least, at_most, k = random_quotas(seed, upper)
        ceiling = np.full(len(at_least), len(groups)) if at_most is None else at_most
        sizes = feasible_sizes(groups, at_least, ceiling)
        if k in sizes:
            continue
        with pytest.raises(InfeasibleError) as raised:
            any_pattern(classify(groups)[0], Quotas(at_least, at_most, k), Context())
        assert raised.value.smallest_k == next((size for size in sizes if size), None)
        conflict = list(raised.value.groups)
        for dropped in [None, *conflict]:
            kept = [group for group in conflict if group != dropped]
            feasible = k in feasible_sizes(groups[:, kept], at_least[kept], ceiling[kept])
            assert feasible == (dropped is not None)
        conflict_sizes.add(len(conflict))
    assert {1, 2} <= conflict_sizes


@pytest.mark.parametrize("upper", [False, True])
def test_dominated_classes_are_never_needed(upper):
    dropped = 0
    for classes, quotas, expected in cases(upper, 300):
        kept = set(undominated(classes, quotas).tolist())
        assert any(set(pattern) <= kept for pattern in expected) == bool(expected)
        dropped += len(classes) - len(kept)
    assert dropped > 100


def test_an_explanation_ends_without_a_time_limit(monkeypatch):
    monkeypatch.setattr("faircenter.context._PATIENCE", 0.0)
    classes, quotas = classify(np.eye(3, dtype=bool))[0], Quotas(np.array([2, 1, 0]), None, 3)
    with pytest.raises(InfeasibleError, match="Time ran out") as raised:
        any_pattern(classes, quotas, Context())
    assert raised.value.groups == (0, 1)
    with pytest.raises(InfeasibleError, match="No k would do") as raised:
        any_pattern(classes, quotas, Context(time_limit=3600))
    assert raised.value.groups == (0,)
