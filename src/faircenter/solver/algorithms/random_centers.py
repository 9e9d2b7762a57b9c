"""Random centres that meet the quotas: the floor for every comparison.

Plain draws come first, and one that meets the quotas is exactly uniform. Where they all miss, a
Markov chain whose limit is uniform walks away from a feasible pattern.
"""

import numpy as np

from faircenter.algorithms.table import Answer
from faircenter.context import Context
from faircenter.core.quotas import Quotas
from faircenter.problem import Problem
from faircenter.solver.feasibility.classes import FacilityClasses, classify
from faircenter.solver.feasibility.members import Members
from faircenter.solver.feasibility.patterns import any_pattern

# More of any of these is closer to uniform, and slower.
_DRAWS = 200
_STEPS_PER_SEAT = 20
_MOST_REDRAWN = 4


def run(problem: Problem, context: Context) -> Answer:
    rng = context.rng()
    for _ in range(_DRAWS):
        centers = rng.choice(problem.n, problem.k, replace=False)
        if problem.quotas.met_by(problem.groups[centers].sum(axis=0)):
            return Answer(centers, details={"steps": 0})
    classes, labels = classify(problem.groups)
    pattern = any_pattern(classes, problem.quotas, context.limited(), rng)
    steps = 0
    while steps < _STEPS_PER_SEAT * problem.k and not context.expired():
        pattern = _step(classes, problem.quotas, rng.permutation(pattern), rng)
        steps += 1
    return Answer(Members(labels).draw(pattern, rng), details={"steps": steps})


def _step(
    classes: FacilityClasses, quotas: Quotas, pattern: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Draw the last few seats again. Metropolis' rule undoes the bias of drawing seat by seat."""
    kept = quotas.k - rng.integers(1, min(quotas.k, _MOST_REDRAWN) + 1)
    proposal, odds = pattern.copy(), 1.0
    for seat in range(kept, quotas.k):
        choices = _choices(classes, quotas, proposal[:seat]).cumsum()
        if choices[-1] == 0:
            return pattern
        proposal[seat] = np.searchsorted(choices, rng.integers(choices[-1]), side="right")
        odds *= choices[-1] / _choices(classes, quotas, pattern[:seat]).sum()
    return proposal if rng.random() < odds else pattern


def _choices(classes: FacilityClasses, quotas: Quotas, taken: np.ndarray) -> np.ndarray:
    """How many facilities of each class may take the next seat and leave each quota in reach."""
    seats = classes.seats(taken)
    needed = classes.signatures[:, quotas.at_least - seats >= quotas.k - len(taken)].all(axis=1)
    barred = classes.signatures[:, seats >= quotas.ceiling].any(axis=1)
    return (classes.sizes - np.bincount(taken, minlength=len(classes))) * (needed & ~barred)
