import numpy as np
import pytest
from oracles import feasible_sizes, meets_quotas, random_problem

from faircenter import NoSolutionFound, Problem, solve
from faircenter.solver.feasibility import lp
from faircenter.suite.data.synthetic import synthetic_instance


@pytest.mark.parametrize("baseline", ["ls0", "km"])
@pytest.mark.parametrize("method", ["es", "dp", "lp"])
def test_the_baseline_is_kept_and_only_unmet_quotas_add_to_it(baseline, method):
    additions = set()
    for seed in range(15):
        problem = random_problem(seed, 14, 4, 3)
        base = solve(problem, baseline, seed=seed, starts=2).centers
        solution = solve(problem, f"{baseline}+{method}", seed=seed, starts=2)
        added = len(solution.centers) - problem.k
        assert set(base) <= set(solution.centers) and solution.details["added"] == added
        assert (added == 0) == meets_quotas(problem, base)
        if method == "dp":
            unmet = problem.at_least - problem.groups[base].sum(axis=0)
            assert added == feasible_sizes(np.delete(problem.groups, base, axis=0), unmet)[0]
        additions.add(added > 0)
    assert additions == {True, False}


def test_failed_rounding_is_reported_not_papered_over(monkeypatch):
    monkeypatch.setattr(lp, "ROUNDINGS", 0)
    with pytest.raises(NoSolutionFound):
        solve(Problem([[0], [1], [2], [9]], [[0], [0], [0], [1]], [1], 1), "ls0+lp")


def test_quotas_are_still_met_when_the_clock_stops_the_method():
    points, groups, _ = synthetic_instance(3000, 14, 8, 0)
    unused = np.zeros((8, 14), bool)
    problem = Problem(
        np.vstack([points[:8] + 100, points]),
        np.vstack([unused, groups]),
        [2] * 14,
        8,
        clients=points[:8] + 100,
    )
    solution = solve(problem, "km+dp", time_limit=0)
    assert solution.details["cut_short"] and meets_quotas(problem, solution.centers)


def test_km_takes_the_facility_nearest_to_each_mean():
    points = np.array([0, 1, 2, 3, 14, 100, 101, 108, 109, 112], float)[:, None]
    assert solve(Problem(points, k=2, objective="means"), "km").centers.tolist() == [3, 7]


def test_km_means_that_share_a_nearest_facility_get_different_ones():
    problem = Problem([[0], [50], [60], [70]], k=2, clients=[[-2], [-1], [1], [2]])
    assert solve(problem, "km").centers.tolist() == [0, 1]
