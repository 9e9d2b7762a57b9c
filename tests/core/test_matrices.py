"""Given distances: pairs that cannot be used, and matrices that are not what they seem."""

from itertools import combinations

import numpy as np
import pytest

from faircenter import FairCenters, Problem
from faircenter.problem import ALL_OBJECTIVES

pytestmark = pytest.mark.filterwarnings("error")

LINE = np.abs(np.arange(5.0)[:, None] - np.arange(5))


@pytest.mark.parametrize("objective", ALL_OBJECTIVES)
@pytest.mark.parametrize("masked", [False, True])
def test_a_client_out_of_reach_costs_inf_unless_it_weighs_nothing(objective, masked):
    rng = np.random.default_rng(0)
    distances, barred = rng.integers(1, 9, (6, 5)), rng.random((6, 5)) < 0.4
    barred[:, 0], weights = True, [0, 1, 2, 0, 3]
    matrix = np.ma.array(distances, mask=barred) if masked else np.where(barred, np.inf, distances)
    problem = Problem(matrix, k=2, objective=objective, weights=weights, metric="precomputed")
    costs = set()
    for pair in combinations(range(6), 2):
        terms = [
            weight
            * min((distances[f, j] for f in pair if not barred[f, j]), default=np.inf)
            ** (2 if objective == "means" else 1)
            for j, weight in enumerate(weights)
            if weight
        ]
        costs.add(problem.cost(pair))
        assert problem.cost(pair) == (max(terms) if objective == "center" else sum(terms))
    assert min(costs) < max(costs) == np.inf


def test_a_centre_that_cannot_serve_a_client_is_not_among_its_nearest():
    problem = Problem([[1, np.inf, np.inf], [2, 3, np.inf]], k=2, metric="precomputed")
    assert problem.nearest([0, 1], 2)[0].tolist() == [[0, 1], [1, -1], [-1, -1]]
    assert problem.nearest([0, 1])[0].tolist() == [[0], [1], [-1]]


def test_noise_is_clipped_beside_unusable_pairs():
    problem = Problem([[-1e-9, np.inf, 1]], k=1, metric="precomputed")
    assert problem.points.tolist() == [[0, np.inf, 1]]


@pytest.mark.parametrize(
    "matrix", [np.triu(LINE), np.tril(LINE), np.ma.array(LINE, mask=np.tri(5, k=-1))]
)
def test_half_a_matrix_gets_a_warning(matrix):
    with pytest.warns(UserWarning, match="half the matrix is empty") as caught:
        Problem(matrix, k=2, metric="precomputed")
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "matrix",
    [LINE, 0 * LINE, np.triu(LINE)[:4], np.where(LINE, np.inf, 0), LINE + np.diag([np.inf] * 5)],
)
def test_whole_matrices_get_none(matrix):
    assert np.array_equal(Problem(matrix, k=2, metric="precomputed").points, matrix)


def test_an_empty_mask_is_no_fault():
    assert Problem(np.ma.array(LINE, mask=False), k=1).points.tolist() == LINE.tolist()


@pytest.mark.parametrize("metric", ["euclidean", "precomputed"])
def test_the_estimator_refuses_masked_entries(metric):
    with pytest.raises(ValueError, match=r"X\[0, 4\] is masked"):
        FairCenters(2, metric=metric).fit(np.ma.masked_equal(LINE, 4))
    with pytest.raises(ValueError, match=r"groups\[1\] is masked"):
        FairCenters(2, metric=metric).fit(LINE, groups=np.ma.masked_equal(LINE[0], 1))
