import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from oracles import random_problem, true_cost
from scipy import sparse

from faircenter import InfeasibleError, Problem, Solution, find_feasible, solve

POINTS = [[0.0, 0], [3, 4], [6, 8]]
GROUPS = [[1, 0], [0, 1], [1, 1]]


def problem(**changes):
    return Problem(**{"points": POINTS, "groups": GROUPS, "at_least": [1, 1], "k": 2, **changes})


BAD_QUOTAS = [
    ({"groups": [1, 0, 1]}, "groups must be a facilities-by-groups matrix"),
    ({"groups": [[1], [0, 1], [1]]}, "groups must be a facilities-by-groups matrix"),
    ({"groups": [[1, 0], [2, 1], [1, 1]]}, r"groups\[1, 0\] is 2"),
    ({"groups": [[1, 0], [0, np.nan], [1, 1]]}, r"groups\[1, 1\] is nan"),
    ({"groups": [["a", "b"]] * 3}, "groups"),
    ({"at_least": [1, -1]}, r"at_least\[1\] is -1"),
    ({"at_least": [0.5, 1]}, r"at_least\[0\] is 0.5"),
    ({"at_least": [1, np.nan]}, r"at_least\[1\] is nan"),
    ({"at_least": [1]}, "at_least needs one number for each of 2 groups"),
    ({"at_least": 1}, "at_least needs one number for each of 2 groups"),
    ({"at_most": [1, 0]}, r"at_most\[1\] is 0"),
    ({"at_most": [1, 1, 1]}, "at_most needs one number"),
    ({"k": 4}, "k is 4, but there are only 3"),
    ({"k": 0}, "k must be an integer of at least 1"),
    ({"k": 1.5}, "k must be an integer"),
    ({"k": True}, "k must be an integer"),
]
BAD_INPUT = [
    ({"points": [[0, 0], [1, np.nan], [2, 2]]}, r"points\[1, 1\] is nan"),
    ({"points": [[0, 0], [1, 1], [-np.inf, 2]]}, r"points\[2, 0\] is -inf"),
    ({"points": [0, 1, 2]}, "points must be 2-dimensional"),
    ({"points": np.zeros((3, 0))}, "points.*not empty"),
    ({"points": [[0, 0], [1], [2, 2]]}, "points must be a dense array"),
    ({"points": [["a"], ["b"], ["c"]]}, "points must be a dense array"),
    ({"points": np.eye(3) * 1j}, "complex"),
    ({"points": sparse.eye_array(3)}, "points must be a dense array"),
    ({"points": np.eye(3) * 1e200}, "rescale"),
    ({"points": np.eye(3) * 1e-200}, "rescale"),
    ({"groups": GROUPS[:2]}, "groups has 2 rows, but points has 3"),
    ({"groups": None}, "at_least needs one number for each of 0 groups"),
    ({"k": None}, "k, the number of centres"),
    ({"objective": "medain"}, "median, means"),
    ({"metric": "cosin"}, "euclidean, manhattan, cosine, haversine, precomputed"),
    ({"clients": [[0, 0, 0]]}, "clients has 3 columns, but points has 2"),
    ({"clients": [[0, np.inf]]}, r"clients\[0, 1\] is inf"),
    ({"weights": [1, 1]}, "weights has 2 entries for 3 clients"),
    ({"weights": [1, -1, 1]}, r"weights\[1\] is -1"),
    ({"weights": [1, 1, np.nan]}, r"weights\[2\] is nan"),
    ({"metric": "precomputed", "points": [[0, 1], [-1, 0], [1, 1]]}, r"points\[1, 0\] is -1"),
    ({"metric": "precomputed", "points": [[0, -np.inf]] * 3}, r"points\[0, 1\] is -inf"),
    ({"metric": "precomputed", "points": [[np.inf, 1e200]] * 3}, "is 1e.200; rescale"),
    ({"points": np.ma.masked_equal([[0, 0], [1, 9], [2, 2]], 9)}, r"points\[1, 1\] is masked"),
    ({"clients": np.ma.masked_equal([[0, 9]], 9)}, r"clients\[0, 1\] is masked"),
    ({"weights": np.ma.masked_equal([1, 1, 9], 9)}, r"weights\[2\] is masked"),
    ({"groups": np.ma.masked_equal(GROUPS, 0)}, r"groups\[.*\] is masked"),
    ({"metric": "precomputed", "clients": POINTS}, "columns of points"),
    ({"metric": "precomputed", "weights": [1, 1, 1]}, "3 entries for 2 clients"),
]


@pytest.mark.parametrize(("changes", "message"), BAD_QUOTAS + BAD_INPUT)
def test_bad_input_is_named(changes, message):
    with pytest.raises(ValueError, match=message):
        problem(**changes)


@pytest.mark.parametrize(("changes", "message"), BAD_QUOTAS)
def test_find_feasible_makes_the_same_checks(changes, message):
    with pytest.raises(ValueError, match=message):
        find_feasible(**{"groups": GROUPS, "at_least": [1, 1], "k": 2, **changes}, method="es")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"algorithm": "certifed"}, "ls0, km, .*certified"),
        ({"seed": -1}, "seed"),
        ({"seed": None}, "seed"),
        ({"threads": 0}, "threads"),
        ({"time_limit": -1}, "time_limit"),
        ({"time_limit": np.nan}, "time_limit"),
        ({"gap": 2}, "gap"),
        ({"algorithm": "ls0", "starts": 0}, "starts"),
        ({"algorithm": "ls0", "swap_size": 1.5}, "swap_size"),
        ({"algorithm": "fpt-3", "epsilon": 0}, "epsilon"),
        ({"algorithm": "ls0+dp", "method": "es"}, "unknown option"),
    ],
)
def test_bad_arguments_of_solve_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        solve(problem(), **arguments)


def read_only(values):
    return np.broadcast_to(values, np.shape(values))


@pytest.mark.parametrize(
    "convert",
    [
        pd.DataFrame,
        np.asfortranarray,
        read_only,
        lambda values: pd.DataFrame(values).convert_dtypes(),
        lambda values: np.array(values, np.float32),
        lambda values: np.array(values, ">i4"),
        lambda values: np.repeat(values, 2, axis=0)[::2],
    ],
)
def test_any_layout_of_the_same_numbers_is_the_same_problem(convert):
    converted = problem(points=convert(POINTS), groups=convert(GROUPS), k=np.int32(1))
    solution = solve(converted, "brute-force")
    assert (solution.centers.tolist(), solution.cost) == ([2], 15)


@pytest.mark.parametrize("objective", ["median", "means"])
@pytest.mark.parametrize("precomputed", [False, True])
def test_cost_is_the_weighted_sum_over_all_clients(objective, precomputed):
    drawn = random_problem(
        0, 300, objective=objective, d=7, weights=True, clients=True, precomputed=precomputed
    )
    assert drawn.cost([5, 80, 299]) == pytest.approx(true_cost(drawn, [5, 80, 299]), rel=1e-13)


@pytest.mark.parametrize("method", ["es", "dp", "lp", "ilp"])
def test_a_quota_beyond_all_reach_is_infeasible_not_an_overflow(method):
    with pytest.raises(InfeasibleError) as raised:
        find_feasible(GROUPS, [1, 1e30], 2, method)
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (copy.groups, copy.smallest_k) == ((1,), None)


@pytest.mark.parametrize(("cost", "bound", "gap"), [(8, 6, 0.25), (0, 0, 0), (8, None, None)])
def test_gap(cost, bound, gap):
    assert Solution(np.array([0]), cost, bound).gap == gap


def test_input_is_checked_before_anything_heavy_is_loaded():
    script = (
        "import sys, faircenter; faircenter.Problem([[0], [1]], k=1);"
        "print(sorted({'numba', 'scipy', 'sklearn', 'pandas'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
