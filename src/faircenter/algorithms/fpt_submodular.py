"""`fpt-submodular`: in each guess, take the facilities that most improve on fictitious ones.

This is the paper's Algorithm 2. The factor is 1 + 2/e + ε for k-median and 1 + 8/e + ε for k-means.
"""

from functools import partial

import numpy as np

from faircenter.algorithms.table import Answer
from faircenter.context import Context
from faircenter.fpt.accuracy import check_epsilon, greedy_steps, submodular_accuracy
from faircenter.fpt.improvement import improvement_of
from faircenter.fpt.maximizer import maximize
from faircenter.fpt.rings import Rings
from faircenter.fpt.scheme import Scheme
from faircenter.problem import Problem


def run(
    problem: Problem, context: Context, *, epsilon: float = 0.5, bins: str = "geometric"
) -> Answer:
    epsilon = check_epsilon(epsilon)
    pick = partial(most_improving, steps=greedy_steps(epsilon, problem.objective))
    accuracy = submodular_accuracy(epsilon, problem.objective)
    return Answer(*Scheme(problem, context, pick, accuracy, bins).run())


def most_improving(rings: Rings, guess: np.ndarray, steps: int) -> np.ndarray:
    centers: list[int] = []
    for ring, candidate in zip(guess, maximize(improvement_of(rings, guess), steps), strict=True):
        # A ring guessed twice may give one facility twice. Any other member does no harm.
        members = rings.members(ring)
        centers.append(next(f for f in (members[candidate], *members) if f not in centers))
    return np.array(centers)
