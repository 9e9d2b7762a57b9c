import math
from itertools import combinations, product

import numpy as np
import pytest

from faircenter import Problem
from faircenter.context import Context
from faircenter.solver.fpt.accuracy import greedy_share, greedy_steps
from faircenter.solver.fpt.coreset import all_clients
from faircenter.solver.fpt.improvement import Improvement, improvement_of
from faircenter.solver.fpt.maximizer import maximize
from faircenter.solver.fpt.rings import find_rings
from faircenter.solver.kernels.expectation import expected_costs


def three_rings(seed, objective):
    """Three facilities around each of three clients, and further clients farther off."""
    rng = np.random.default_rng(seed)
    leaders = rng.normal(0, 1, (3, 2)) + np.array([[0, 0], [12, 0], [0, 12]])
    angles = rng.uniform(0, 2 * np.pi, 9)
    points = np.repeat(leaders, 3, axis=0) + np.c_[np.cos(angles), np.sin(angles)] * 1.1
    others = rng.uniform(-4, 16, (40, 2))
    others = others[np.linalg.norm(others[:, None] - points, axis=2).min(axis=1) > 1.2]
    clients = np.vstack([leaders, others])
    weights = rng.exponential(size=len(clients))
    problem = Problem(points, k=3, objective=objective, clients=clients, weights=weights)
    rings = find_rings(all_clients(problem), np.zeros(9, int), "geometric", 0.5, Context())
    assert rings.sizes.tolist() == [3, 3, 3]
    return problem, rings, improvement_of(rings, np.arange(3))


@pytest.mark.parametrize("objective", ["median", "means"])
@pytest.mark.parametrize("seed", range(3))
def test_improvement_is_monotone_and_submodular(seed, objective):
    improve = three_rings(seed, objective)[2]
    ground = list(product(range(3), range(3)))
    value = {frozenset(s): improve(s) for size in range(10) for s in combinations(ground, size)}
    assert value[frozenset()] == 0 < value[frozenset(ground)]
    for chosen in value:
        for a, b in product(set(ground) - chosen, repeat=2):
            gain = value[chosen | {a}] - value[chosen]
            assert gain >= -1e-9
            assert value[chosen | {a, b}] - value[chosen | {b}] <= gain + 1e-9


@pytest.mark.parametrize(("objective", "power"), [("median", 1), ("means", 2)])
def test_fictitious_facilities_lie_two_radii_behind_and_drop_out(objective, power):
    problem, rings, improve = three_rings(0, objective)
    nearest = np.linalg.norm(problem.points[:, None] - problem.clients, axis=2).min(axis=0)
    assert improve.fictitious == pytest.approx((nearest + 2.2) ** power * problem.weights)
    for choice in product(range(3), repeat=3):
        centers = [rings.members(ring)[member] for ring, member in enumerate(choice)]
        left = improve.fictitious.sum() - improve(enumerate(choice))
        assert left == pytest.approx(problem.cost(centers))


def coverage(weights, *parts):
    """The improvement that is the weight of the covered clients."""
    weights = np.array(weights, float)
    return Improvement(weights, [(1 - np.array(part)) * weights for part in parts])


def test_maximizer_beats_one_half_where_greedy_does_not():
    # The first part is lured to the one client that the second can cover.
    improve = coverage([1, 1, 0.001], [[1, 0, 1], [0, 1, 0]], [[1, 0, 0], [0, 0, 0]])
    greedy = {}
    while len(greedy) < 2:
        offers = [(part, i) for part in (0, 1) if part not in greedy for i in (0, 1)]
        greedy.update([max(offers, key=lambda offer: improve([*greedy.items(), offer]))])
    best = improve([(0, 1), (1, 0)])
    assert improve(greedy.items()) < 0.501 * best
    assert improve(enumerate(maximize(improve, 1))) >= 0.5 * best
    assert improve(enumerate(maximize(improve, greedy_steps(0.5, "median")))) == best


@pytest.mark.parametrize("seed", range(60))
def test_maximizer_reaches_one_minus_one_over_e(seed):
    rng = np.random.default_rng(seed)
    parts = [rng.random((rng.integers(1, 5), 7)) < 0.25 for _ in range(4)]
    improve = coverage(rng.exponential(size=7), *parts)
    best = max(improve(enumerate(c)) for c in product(*(range(len(part)) for part in parts)))
    assert improve(enumerate(maximize(improve, 16))) >= (1 - 1 / math.e) * best


@pytest.mark.parametrize(("objective", "stretch"), [("median", 3), ("means", 9)])
@pytest.mark.parametrize("epsilon", [0.01, 0.1, 1])
def test_the_finite_steps_use_at_most_half_of_epsilon(objective, stretch, epsilon):
    shortfall = 1 - 1 / math.e - greedy_share(greedy_steps(epsilon, objective))
    assert 0 < shortfall * (stretch - 1) <= epsilon / 2


@pytest.mark.parametrize("seed", range(5))
def test_expected_costs_match_a_sum_over_all_draws(seed):
    rng = np.random.default_rng(seed)
    candidates, rivals = rng.integers(0, 5, (2, 5, 6)).astype(float)
    caps = rng.uniform(2, 5, 6)
    parts, chances = np.array([0, 0, 2, 2, 3]), np.array([0.25, 0.5, 0.3, 0.7, 0.1])
    laws = [
        [
            *zip(chances[parts == p], rivals[parts == p], strict=True),
            (1 - chances @ (parts == p), caps),
        ]
        for p in (0, 2, 3)
    ]
    truth = np.zeros(5)
    for draws in product(*laws):
        odds, rows = zip(*draws, strict=True)
        truth += math.prod(odds) * np.minimum(candidates, np.min([caps, *rows], axis=0)).sum(axis=1)
    assert expected_costs(candidates, caps, rivals, parts, chances, 4) == pytest.approx(truth)
