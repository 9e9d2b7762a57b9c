import os
import subprocess
import sys

import numpy as np
import pytest
from oracles import cost_matrix, random_problem

from faircenter import Problem
from faircenter.context import Context
from faircenter.solver.costs.space import OutOfTime, Space


def true_sums(problem, space, caps):
    costs = cost_matrix(problem)[:, space.clients.rows]
    return np.minimum(costs, caps * space.clients.weights).sum(axis=1)


@pytest.mark.parametrize("objective", ["median", "means"])
@pytest.mark.parametrize("d", [1, 3, 17, 200])
@pytest.mark.parametrize("scale, shift", [(1, 0), (1, 1e8), (1e-80, 0), (1e80, 1e83)])
def test_rounded_sums_are_close_and_never_too_high(objective, d, scale, shift):
    problem = random_problem(
        d, 301, d=d, objective=objective, weights=True, duplicates=True, scale=scale, shift=shift
    )
    space = Space(problem, Context())
    assert space.rounded is not None
    caps = problem.costs([0, 1], space.clients.rows).max(axis=0)
    caps[::7], caps[::11] = np.inf, 0
    truth = true_sums(problem, space, caps)
    assert (space.capped_sums(caps) <= truth).all()
    np.testing.assert_allclose(space.capped_sums(caps), truth, rtol=1e-3)
    np.testing.assert_allclose(space.capped_sums(caps, exact=True), truth, rtol=1e-12)


@pytest.mark.parametrize("objective", ["median", "means"])
@pytest.mark.parametrize("apart", [1e3, 1e5, 1e8])
def test_tight_distant_clusters_fall_back_to_float64_and_would_be_safe_without(objective, apart):
    from faircenter.solver.costs.rounded import RoundedPoints

    rng = np.random.default_rng(0)
    points = rng.normal(size=(240, 4)) + apart * rng.normal(size=(3, 4))[np.arange(240) % 3]
    problem = Problem(points, k=3, objective=objective)
    space = Space(problem, Context())
    assert space.rounded is None
    caps = problem.costs([0, 1, 2]).min(axis=0)
    space.rounded = RoundedPoints(points, points, objective == "median")
    assert (space.capped_sums(caps) <= true_sums(problem, space, caps)).all()


def test_sums_do_not_depend_on_the_threads():
    problem = random_problem(0, 5000, d=4)
    caps = problem.costs([0])[0]
    one, three = (Space(problem, Context(threads=t)).capped_sums(caps) for t in (1, 3))
    assert (one == three).all()


def test_a_sample_keeps_the_total_weight_and_every_heavy_client():
    weights = np.ones(1000)
    weights[17], weights[18] = 500, 0
    space = Space(Problem(np.arange(1000.0)[:, None], k=2, weights=weights), Context())
    for seed in range(20):
        sample = space.sample(50, np.random.default_rng(seed))
        assert sample.weights.sum() == pytest.approx(weights.sum())
        assert 17 in sample.rows
        assert 18 not in sample.rows


def test_the_clock_stops_a_pass():
    space = Space(random_problem(0), Context(time_limit=0))
    with pytest.raises(OutOfTime):
        space.capped_sums(np.ones(12))


def test_the_tiles_are_right_on_a_processor_without_wide_vectors(tmp_path):
    script = """
import numpy as np
from faircenter import Problem
from faircenter.context import Context
from faircenter.solver.kernels.simd import WIDTH
from faircenter.solver.costs.space import Space
points = np.random.default_rng(0).normal(size=(150, 7))
truth = np.minimum(np.linalg.norm(points[:, None] - points, axis=2), 3).sum(axis=1)
sums = Space(Problem(points, k=2), Context()).capped_sums(np.full(150, 3.0))
assert WIDTH == 16 and (sums <= truth).all() and (sums > 0.9999 * truth).all()
"""
    portable = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", script], env=portable, check=True)


def test_a_sample_holds_the_outsized_clients_and_still_stands_for_the_rest():
    rng = np.random.default_rng(0)
    points, weights = rng.normal(size=(5000, 2)), np.ones(5000)
    points[11], weights[22] = 1e6, 1e9
    sample = Space(Problem(points, k=3, weights=weights), Context()).sample(100, rng)
    weight_of = dict(zip(*sample, strict=True))
    assert (weight_of.pop(11), weight_of.pop(22)) == (1, 1e9)
    assert len(weight_of) > 90 and sum(weight_of.values()) == pytest.approx(4998)
