import os
import subprocess
import sys

import numpy as np
import pytest
from oracles import cost_matrix, random_problem

from faircenter import Problem
from faircenter.context import Context
from faircenter.solver.costs.assignment import assign
from faircenter.solver.costs.costs import Costs
from faircenter.solver.costs.dense import dense_lists
from faircenter.solver.costs.effort import OutOfTime
from faircenter.solver.costs.passes import exact_scores, scores
from faircenter.solver.costs.working_set import importance, sample_of


def true_scores(costs, multipliers):
    matrix = cost_matrix(costs.problem)[costs.rows][:, costs.clients]
    return np.minimum(matrix - multipliers, 0).sum(axis=1)


@pytest.mark.parametrize("objective", ["median", "means"])
@pytest.mark.parametrize("d", [1, 3, 17, 200])
@pytest.mark.parametrize("scale, shift", [(1, 0), (1, 1e8), (1e-80, 0), (1e80, 1e83)])
def test_rounded_scores_are_close_and_never_too_high(objective, d, scale, shift):
    problem = random_problem(
        d, 301, d=d, objective=objective, weights=True, duplicates=True, scale=scale, shift=shift
    )
    costs = Costs(problem, Context())
    multipliers = cost_matrix(problem)[:2, costs.clients].max(axis=0)
    multipliers[::7], multipliers[::11] = 10 * multipliers[::7], 0
    truth, everyone = true_scores(costs, multipliers), costs.facilities
    assert (scores(costs, everyone, multipliers) <= truth).all()
    np.testing.assert_allclose(scores(costs, everyone, multipliers), truth, rtol=1e-3)
    np.testing.assert_allclose(exact_scores(costs, everyone, multipliers), truth, rtol=1e-12)


@pytest.mark.parametrize("objective", ["median", "means"])
@pytest.mark.parametrize("apart", [1e3, 1e5, 1e8])
def test_tight_distant_clusters_get_safe_scores_and_exact_assignments(objective, apart):
    rng = np.random.default_rng(0)
    points = rng.normal(size=(240, 4)) + apart * rng.normal(size=(3, 4))[np.arange(240) % 3]
    costs = Costs(problem := Problem(points, k=3, objective=objective), Context())
    served = assign(costs, costs.position[:3])
    assert served.cost == pytest.approx(cost_matrix(problem)[:3].min(axis=0).sum(), rel=1e-12)
    assert (scores(costs, costs.facilities, served.first) <= true_scores(costs, served.first)).all()


@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "cosine"])
@pytest.mark.parametrize("objective", ["median", "means"])
@pytest.mark.parametrize(("n", "d", "shift"), [(1100, 7, 0), (300, 2, 1e8), (200, 300, 3)])
def test_a_dense_pass_is_close_never_too_high_and_alike_on_any_threads(
    metric, objective, n, d, shift
):
    rng = np.random.default_rng(n)
    points = rng.normal(size=(n, d))[rng.integers(n, size=n)] + shift * (metric != "cosine")
    problem = Problem(
        points, k=3, objective=objective, metric=metric, weights=rng.lognormal(size=n)
    )
    one, three = (Costs(problem, Context(threads=it)) for it in (1, 3))
    multipliers = cost_matrix(problem)[:2, one.clients].max(axis=0) * (np.arange(n) % 11 > 0)
    for found, counted in one.dense_scores(multipliers, parts=2):
        truth = true_scores(one, multipliers * counted)
        assert (found <= truth).all()
        assert found.sum() == pytest.approx(truth.sum(), rel=3e-3)
    assert counted.all() and (found == next(three.dense_scores(multipliers))[0]).all()
    starts, ends, blocks, entries = dense_lists(one.effort, one.source)
    assert all(
        blocks[a:b].tolist() == list(range(0, n, 8)) for a, b in zip(starts, ends, strict=True)
    )
    listed = entries[8 * starts[:, None] + np.arange(n)]
    truth = cost_matrix(problem)[one.rows][:, one.clients] / one.unit
    assert (listed <= truth * (1 + 2.0**-22)).all()
    assert listed.sum(dtype=float) == pytest.approx(truth.sum(), rel=3e-3)


def test_scores_do_not_depend_on_the_threads():
    problem = random_problem(0, 5000, d=4)
    one, three = (Costs(problem, Context(threads=it)) for it in (1, 3))
    caps = problem.costs([0])[0]
    assert (scores(one, one.facilities, caps) == scores(three, three.facilities, caps)).all()


def test_a_sample_keeps_the_total_weight_and_every_heavy_client():
    weights = np.ones(1000)
    weights[17], weights[18] = 500, 0
    costs = Costs(Problem(np.arange(1000.0)[:, None], k=2, weights=weights), Context())
    for seed in range(20):
        sample, _ = sample_of(costs, costs.weights, 50, np.random.default_rng(seed))
        assert sample.weights.sum() == pytest.approx(weights.sum())
        assert 17 in sample.clients
        assert 18 not in sample.clients


def test_the_clock_stops_a_pass():
    costs = Costs(random_problem(0), Context(time_limit=0))
    with pytest.raises(OutOfTime):
        scores(costs, costs.facilities, np.ones(12))


@pytest.mark.long
@pytest.mark.parametrize("wide", [16, 64])
def test_lists_are_right_for_every_width_of_vector(tmp_path, wide):
    """The width of AVX-512 is compiled here for a plain processor, so that any machine runs it."""
    script = f"""
import numpy as np
from faircenter.solver.kernels import simd
assert simd.WIDE == 16
simd.WIDE, (simd.load_wide, simd.splat_wide) = {wide}, simd._load_and_splat({wide})
from faircenter import Problem
from faircenter.context import Context
from faircenter.solver.costs.costs import Costs
from faircenter.solver.costs.passes import scores
costs = Costs(Problem(points := np.random.default_rng(0).normal(size=(150, 7)), k=2), Context())
truth = np.minimum(np.linalg.norm(points[costs.rows, None] - points, axis=2) - 3, 0).sum(axis=1)
found = scores(costs, costs.facilities, np.full(150, 3.0))
assert (found <= truth).all() and (found > 1.001 * truth).all()
"""
    portable = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", script], env=portable, check=True)


def test_a_sample_holds_the_outsized_clients_and_still_stands_for_the_rest():
    rng = np.random.default_rng(0)
    points, weights = rng.normal(size=(5000, 2)), np.ones(5000)
    points[11], weights[22] = 1e6, 1e9
    costs = Costs(Problem(points, k=3, weights=weights), Context())
    masses = importance(costs, assign(costs, costs.position[20:23]))
    sample, _ = sample_of(costs, masses, 100, rng)
    weight_of = dict(zip(sample.clients, sample.weights, strict=True))
    assert (weight_of.pop(11), weight_of.pop(22)) == (1, 1e9)
    assert len(weight_of) > 90 and sum(weight_of.values()) == pytest.approx(4998, rel=0.2)
