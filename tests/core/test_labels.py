"""Labelled input is matched by name, or the user is told that it was not."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from faircenter import FairCenters, InfeasibleError, Problem, find_feasible, solve

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

POINTS = pd.DataFrame({"x": [0.0, 1, 2, 10]}, index=list("pqrs"))
GROUPS = pd.DataFrame({"a": [1, 0, 0, 1], "b": [0, 1, 1, 0]}, index=POINTS.index)


@pytest.mark.parametrize(
    ("groups", "at_least"),
    [
        (GROUPS, pd.Series({"b": 0, "a": 2})),
        (GROUPS, pd.Series({"a": 2})),
        (GROUPS, {"a": 2}),
        (GROUPS, pd.Series([2, 0])),
        (GROUPS.set_axis([1, 0], axis=1), pd.Series([0, 2])),
        (GROUPS.set_axis([1, 2], axis=1), pd.Series([2, 0])),
        (GROUPS.set_axis(["a", "a"], axis=1), pd.Series([2, 0], ["a", "a"])),
        (GROUPS.to_numpy(), pd.Series({"a": 2, "b": 0})),
        (GROUPS.to_numpy(), {0: 2}),
    ],
)
def test_quotas_reach_their_groups(groups, at_least):
    assert solve(Problem(POINTS, groups, at_least, 2)).centers.tolist() == [0, 3]
    assert find_feasible(groups, at_least, 2).tolist() == [0, 3]


def test_a_group_without_an_upper_quota_has_none():
    problem = Problem(POINTS, GROUPS.to_numpy(), k=2, at_most={"b": 0}, group_names=["a", "b"])
    assert solve(problem).centers.tolist() == [0, 3]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"at_least": pd.Series({"b": 0, "A": 2})}, r"names 'A', but the groups are \['a', 'b'\]"),
        ({"at_most": {"c": 1, "d": 1}}, "at_most names 'c'"),
        ({"at_least": pd.Series([1, 2], ["a", "a"])}, "'a' is there twice"),
        ({"at_least": {"a": 1}, "group_names": "aa"}, "'a' is there twice"),
        ({"at_least": pd.Series([1])}, "one number for each of 2 groups"),
        ({"at_least": {"b": 2}, "at_most": {"b": 1}}, "at_least of 'b'"),
        ({"group_names": ["a"]}, "1 entries for 2 groups"),
    ],
)
def test_labels_that_do_not_match_are_named(changes, message):
    with pytest.raises(ValueError, match=message):
        Problem(POINTS, GROUPS, k=2, **changes)


def test_wholly_other_labels_are_read_by_position_with_a_warning():
    with pytest.warns(UserWarning, match="read by position") as caught:
        problem = Problem(POINTS, GROUPS, pd.Series({"x": 2, "y": 0}), 2)
    assert problem.at_least.tolist() == [2, 0] and caught[0].filename == __file__


def test_rows_in_another_order_get_a_warning():
    weights = pd.Series(1.0, POINTS.index)
    matrix = pd.DataFrame(1 - np.eye(4), POINTS.index, POINTS.index[::-1])
    for points, options in [
        (POINTS, {"groups": GROUPS[::-1]}),
        (POINTS, {"weights": weights[::-1]}),
        (POINTS, {"weights": weights, "clients": POINTS[::-1]}),
        (matrix, {"weights": weights, "metric": "precomputed"}),
    ]:
        with pytest.warns(UserWarning, match="same labels in another order"):
            Problem(points, k=2, **options)
    Problem(POINTS, GROUPS.reset_index(drop=True), k=2, weights=weights)


def test_a_conflict_names_the_users_groups():
    expected = r"'a' \(at least 2 of its 2 members\); 'b' .* 'b' at least 1 in place of 2\.$"
    groups = GROUPS.assign(c=GROUPS.a)
    with pytest.raises(InfeasibleError, match=expected):
        solve(Problem(POINTS, groups, [2, 2, 2], 3))
    with pytest.raises(InfeasibleError, match=expected):
        find_feasible(groups, [2, 2, 2], 3)


@pytest.mark.parametrize(
    ("site_columns", "home_columns"),
    [("lat lon", "lon lat"), ("lon lat", "lon lat"), ("lon lat", "lat lon")],
)
@pytest.mark.parametrize("names", [{}, {"lat": "homeLatitude", "lon": "home_lng"}])
def test_places_are_matched_by_name(site_columns, home_columns, names):
    tables = Path(__file__).parents[1] / "cli" / "tables"
    sites = pd.read_csv(tables / "sites.csv")[site_columns.split()]
    homes = pd.read_csv(tables / "homes.csv")[home_columns.split()].rename(columns=names)
    solution = solve(Problem(sites, k=3, clients=homes, metric="haversine"), "brute-force")
    assert solution.centers.tolist() == [0, 3, 7] and round(solution.cost) == 3705


def test_features_are_matched_by_name():
    sites, home = pd.DataFrame({"x": [0, 3], "y": [4, 0]}), pd.DataFrame({"y": [0], "x": [3]})
    assert Problem(sites, k=1, clients=home).costs([0, 1]).tolist() == [[5], [0]]
    with pytest.warns(UserWarning, match="matched by position"):
        Problem(sites, k=1, clients=home.rename(columns={"y": "z"}))
    assert Problem(sites, k=1, clients=home.set_axis(["a", "b"], axis=1)).cost([0]) == 1


def test_what_cannot_be_matched_by_name_gets_a_warning():
    places = pd.DataFrame({"lon": [7.0, 8, 9], "lat": [46.0, 47, 48]})
    for nameless in places.to_numpy(), pd.DataFrame(places.to_numpy()):
        with pytest.warns(UserWarning, match="the other as latitude, then longitude"):
            Problem(places, k=1, clients=nameless, metric="haversine")
    with pytest.warns(UserWarning, match="X has the longitude first"):
        FairCenters(1, metric="haversine").fit(places)
    matrix = pd.DataFrame([[1, 0, 2], [0, 1, 1], [1, 2, 0]], list("abc"), list("bac"))
    with pytest.warns(UserWarning, match="the rows and the columns of points"):
        Problem(matrix, k=1, metric="precomputed")
    with pytest.warns(UserWarning, match="the rows and the columns of X"):
        FairCenters(1, metric="precomputed").fit(matrix)
