"""The baselines for individual and social fairness, against their guarantees and enumeration."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from faircenter import NoSolutionFound, Problem, solve


def drawn(seed):
    """Clusters of very different widths, so that the fair radii matter."""
    rng = np.random.default_rng([381, seed])
    n, k = int(rng.integers(12, 30)), int(rng.integers(1, 7))
    cluster = rng.integers(0, 4, n)
    points = rng.normal(size=(n, 2)) * (6.0**cluster)[:, None] + 300 * cluster[:, None]
    objective = "means" if seed % 2 else "median"
    weights = rng.integers(0, 4, n) if seed % 3 == 0 else np.ones(n, int)
    distances = cdist(points, points)
    # A client of weight w counts as w clients.
    radii = np.sort(distances.repeat(weights, axis=1))[:, -(-weights.sum() // k) - 1]
    return {"points": points, "k": k, "objective": objective, "weights": weights}, distances, radii


def worst_ratio(distances, radii, weights, centers):
    nearest = distances[centers].min(axis=0)
    away = (nearest > 0) & (weights > 0)
    return (nearest[away] / radii[away]).max(initial=0)


def neighbours(centers, n):
    for newcomer in np.setdiff1d(range(n), centers):
        for slot in range(len(centers)):
            yield np.append(np.delete(centers, slot), newcomer)


@pytest.mark.parametrize("seed", range(30))
def test_the_greedy_serves_everyone_within_twice_the_fair_radius(seed):
    given, distances, radii = drawn(seed)
    solution = solve(Problem(**given), "jung")
    attained = worst_ratio(distances, radii, given["weights"], solution.centers)
    assert attained <= 2 and solution.details["fair_ratio"] == pytest.approx(attained)


def test_the_greedy_finds_a_smaller_factor_than_two():
    # With the factor 2, the centre at 1 covers everyone, and the spare seat goes to 10.
    solution = solve(Problem(np.array([[0.0], [1], [2], [4], [6.5], [10]]), k=2), "jung")
    assert solution.details["fair_ratio"] <= 1.2 + 1e-6


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize(("alpha", "spacing"), [(1, 6), (1.3, 2)])
def test_mahabadi_ends_at_a_local_optimum_with_a_centre_in_each_ball(seed, alpha, spacing):
    given, distances, radii = drawn(seed)
    weights, critical = given["weights"], []
    for client in np.argsort(radii, kind="stable"):
        if (
            weights[client]
            and (distances[client, critical] > spacing * alpha * radii[client]).all()
        ):
            critical.append(client)
    balls = distances[:, critical] <= alpha * radii[critical] * (1 + 1e-12)
    costs = weights * distances ** (2 if given["objective"] == "means" else 1)

    solution = solve(Problem(**given), "mahabadi", alpha=alpha, spacing=spacing)
    assert solution.details["balls"] == len(critical) and balls[solution.centers].any(axis=0).all()
    attained = worst_ratio(distances, radii, weights, solution.centers)
    assert solution.details["fair_ratio"] == pytest.approx(attained)
    assert attained <= (spacing + 1) * alpha
    for other in neighbours(solution.centers, len(radii)):
        if balls[other].any(axis=0).all():
            assert costs[other].min(axis=0).sum() >= solution.cost * (1 - 1e-9)


@pytest.mark.parametrize("seed", range(30))
def test_no_swap_lowers_the_social_cost_any_further(seed):
    given, distances, _ = drawn(seed)
    weights = given["weights"] = given["weights"] + (np.arange(len(distances)) < 3)
    members = np.random.default_rng(seed).random((len(distances), 3)) < 0.4
    members[:3] |= np.eye(3, dtype=bool)
    costs = distances ** (2 if given["objective"] == "means" else 1)

    def social(centers):
        nearest = costs[centers].min(axis=0)
        return max(np.average(nearest[rows], weights=weights[rows]) for rows in members.T)

    solution = solve(Problem(**given, client_groups=members), "social-swaps", starts=1, seed=seed)
    assert solution.cost == pytest.approx(social(solution.centers))
    best_swap = min(map(social, neighbours(solution.centers, len(distances))))
    assert best_swap >= solution.cost * (1 - 1e-9)


@pytest.mark.parametrize("name", ["jung", "mahabadi"])
@pytest.mark.parametrize("seed", range(1, 9))
def test_under_a_reach_the_same_centres_are_an_answer_only_if_they_keep_to_it(name, seed):
    given, distances, radii = drawn(seed)
    free, seen = solve(Problem(**given), name), []
    attained = worst_ratio(distances, radii, given["weights"], free.centers)
    kept = solve(Problem(**given, reach=1.001 * attained * radii), name)
    assert kept.centers.tolist() == free.centers.tolist()
    with pytest.raises(NoSolutionFound, match="clients beyond their reach") as error:
        solve(Problem(**given, reach=0.999 * attained * radii), name, progress=seen.append)
    assert error.value.details["cost"] == pytest.approx(free.cost) and seen == []
