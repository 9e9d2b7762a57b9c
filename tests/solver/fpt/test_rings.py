import sys

import numpy as np
import pytest
from oracles import random_problem

from faircenter import Problem, solve
from faircenter.context import Context
from faircenter.solver.feasibility.classes import classify
from faircenter.solver.fpt import rings as rings_module
from faircenter.solver.fpt.bins import bin_radii
from faircenter.solver.fpt.coreset import all_clients, sample_coreset
from faircenter.solver.fpt.rings import find_rings, obey_triangle_inequality


@pytest.mark.parametrize("objective", ["median", "means"])
def test_rings_partition_the_facilities_by_class_leader_and_radius(objective):
    problem = random_problem(0, n=400, t=2, objective=objective)
    coreset = sample_coreset(problem, 8, np.random.default_rng(0))
    labels = classify(problem.groups)[1]
    rings = find_rings(coreset, labels, "geometric", 0.3, Context())
    distances = np.linalg.norm(problem.points[:, None] - problem.points[coreset.clients], axis=2)
    assert sorted(rings.facilities) == list(range(400))
    assert rings.sizes.max() > 3
    for ring in range(len(rings)):
        members = rings.members(ring)
        radii = distances[members].min(axis=1)
        assert set(labels[members]) == {rings.classes[ring]}
        assert len(set(distances[members].argmin(axis=1))) == 1
        assert rings.radii[ring] == pytest.approx(radii.max())
        assert radii.max() <= 1.3 * radii[0]


def test_a_ring_too_large_to_hold_is_split(monkeypatch):
    monkeypatch.setattr(rings_module, "_GUESS_ENTRIES", 4)
    problem = Problem(np.ones((10, 1)), k=1, clients=[[0.0]])
    rings = find_rings(all_clients(problem), np.zeros(10, int), "geometric", 0.1, Context())
    assert rings.sizes.tolist() == [4, 4, 2]


def test_radius_zero_has_a_bin_of_its_own():
    bins = bin_radii(np.array([0, 1e-300, 1.01, 1.09, 1.11, 0]), "geometric", 0.1)
    assert bins[0] == bins[5] < bins[1] < bins[2] == bins[3] < bins[4]


def test_scikit_gstat_bins_have_one_width():
    pytest.importorskip("skgstat")
    radii = np.array([0, 0.001, 0.9, 1.5, 9.5, 10])
    assert bin_radii(radii, "scikit-gstat", 0.1).tolist() == [0, 1, 1, 2, 10, 10]


def test_missing_scikit_gstat_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "skgstat.binning", None)
    with pytest.raises(ValueError, match="pip install scikit-gstat"):
        solve(random_problem(0, clients=True), "fpt-3", bins="scikit-gstat")


@pytest.mark.parametrize(("far", "obeys"), [(7.0, True), (7.1, False)])
def test_a_precomputed_matrix_is_checked_for_the_triangle_inequality(far, obeys):
    problem = Problem([[1, 5], [1, far]], k=1, metric="precomputed")
    rings = find_rings(all_clients(problem), np.zeros(2, int), "geometric", 0.1, Context())
    assert obey_triangle_inequality(rings) == obeys
