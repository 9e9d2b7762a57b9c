"""The search over guesses by itself, from a poor start and with rings of several members."""

from functools import partial

import numpy as np
import pytest
from oracles import feasible_sets, meets_quotas, optimum, random_problem

from faircenter import Problem
from faircenter.context import Context
from faircenter.solver.algorithms.fpt_submodular import most_improving
from faircenter.solver.feasibility.classes import classify
from faircenter.solver.feasibility.patterns import feasible_patterns
from faircenter.solver.fpt.accuracy import simple_accuracy, submodular_accuracy
from faircenter.solver.fpt.best_guess import Incumbent
from faircenter.solver.fpt.coreset import all_clients
from faircenter.solver.fpt.enumeration import Enumeration
from faircenter.solver.fpt.rings import Rings, find_rings

VARIANTS = {
    "simple": (Rings.innermost, simple_accuracy),
    "submodular": (partial(most_improving, steps=16), submodular_accuracy),
}
each_variant = pytest.mark.parametrize("variant", VARIANTS)
each_objective = pytest.mark.parametrize("objective", ["median", "means"])


def crowded_rings(seed, objective):
    """Facilities at nearly one distance from few clients, whose weights differ widely."""
    rng = np.random.default_rng(seed)
    clients = rng.normal(0, 3, (5, 2))
    angles = rng.uniform(0, 2 * np.pi, 12)
    offsets = np.c_[np.cos(angles), np.sin(angles)] * rng.uniform(1.001, 1.02, (12, 1))
    quotas = random_problem(seed, t=seed % 3, at_most=seed % 2)
    return Problem(
        *(
            clients[rng.integers(3, size=12)] + offsets,
            quotas.groups,
            quotas.at_least,
            3,
            objective,
        ),
        clients=clients,
        weights=rng.lognormal(0, 2, 5),
        at_most=quotas.at_most,
    )


def enumerate_guesses(problem, pick, eta, slack, budget=np.inf):
    classes, labels = classify(problem.groups)
    rings = find_rings(all_clients(problem), labels, "geometric", eta, Context())
    patterns = np.vstack(list(feasible_patterns(classes, problem.quotas)))
    incumbent = Incumbent(problem, pick)
    incumbent.try_guess(rings, rings.any_guess(patterns[0]))
    enumeration = Enumeration(rings, incumbent, slack, Context())
    return enumeration.run(patterns, budget), enumeration


@pytest.mark.parametrize("seed", range(12))
def test_unpruned_enumeration_tries_the_guess_of_every_feasible_set_once(seed):
    problem, tried = crowded_rings(seed, "median"), []

    def pick(rings, guess):
        tried.append(tuple(guess))
        return rings.innermost(guess)

    rings = enumerate_guesses(problem, pick, 0.25, slack=0)[1].rings
    ring_of = {f: ring for ring in range(len(rings)) for f in rings.members(ring)}
    sets = feasible_sets(problem.groups, problem.at_least, problem.k, problem.at_most)
    assert len(rings) < problem.n
    assert sorted(tried[1:]) == sorted({tuple(sorted(map(ring_of.get, rows))) for rows in sets})


@each_variant
@each_objective
@pytest.mark.parametrize("seed", range(20))
def test_pruning_keeps_what_unpruned_enumeration_promises(variant, objective, seed):
    problem = crowded_rings(seed, objective)
    pick, accuracy = VARIANTS[variant][0], VARIANTS[variant][1](0.5, objective)
    best, found = optimum(problem), []
    for slack in (0, 1, accuracy.factor):
        finished, enumeration = enumerate_guesses(problem, pick, accuracy.eta, slack)
        found.append(enumeration.incumbent)
        assert finished
        assert len(set(found[-1].centers)) == problem.k
        assert meets_quotas(problem, found[-1].centers)
        assert enumeration.lower_bound <= best
        assert found[-1].cost <= accuracy.factor * best
    assert found[1].cost == pytest.approx(found[0].cost)
    assert found[1].guesses <= found[0].guesses


@each_objective
@pytest.mark.parametrize("seed", range(10))
def test_pruning_skips_most_guesses_and_not_the_optimum(objective, seed):
    problem = random_problem(seed, n=16, k=4, t=1, objective=objective, weights=False)
    _, enumeration = enumerate_guesses(problem, Rings.innermost, 0.1, slack=1)
    sets = feasible_sets(problem.groups, problem.at_least, problem.k)
    assert enumeration.incumbent.cost == pytest.approx(optimum(problem))
    assert enumeration.incumbent.guesses < len(list(sets)) / 4


def test_an_enumeration_out_of_work_is_not_finished():
    assert not enumerate_guesses(random_problem(0), Rings.innermost, 0.1, 0, budget=1e6)[0]
