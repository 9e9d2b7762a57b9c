"""How ε is spent: on the width of the bins and on the steps of the maximizer."""

import math
from dataclasses import dataclass

from faircenter.core.checks import check_number

_FEWEST_STEPS = 16


@dataclass(frozen=True)
class Accuracy:
    """The right guess costs at most `factor` times the optimum, with bins of ratio 1 + `eta`.

    nu: the distortion that the coreset aims at. It steers the search; no proof rests on it.
    """

    factor: float
    eta: float
    nu: float


def check_epsilon(epsilon: object) -> float:
    return check_number("epsilon", epsilon, 0.01, 1)


def power_of(objective: str) -> int:
    """A cost is a distance to this power."""
    return 2 if objective == "means" else 1


def simple_accuracy(epsilon: float, objective: str) -> Accuracy:
    """Any member of the right ring is within 3 + 2η times a client's optimal distance."""
    power = power_of(objective)
    factor = 3**power + epsilon
    return Accuracy(factor, _eta(factor, power), epsilon / 2)


def submodular_accuracy(epsilon: float, objective: str) -> Accuracy:
    """The cost is at most `share` of the optimum plus 1 - `share` of the fictitious cost."""
    power = power_of(objective)
    factor = 1 + (3**power - 1) / math.e + epsilon
    share = greedy_share(greedy_steps(epsilon, objective))
    return Accuracy(factor, _eta((factor - share) / (1 - share), power), epsilon / 2)


def greedy_share(steps: int) -> float:
    """The share of the best improvement that the maximizer reaches: 1/2, 5/9, ..., 1 - 1/e."""
    return 1 - (1 + 1 / steps) ** -steps


def greedy_steps(epsilon: float, objective: str) -> int:
    """Enough that falling short of 1 - 1/e, by under 1 / (2e steps), uses at most ε/2."""
    return max(_FEWEST_STEPS, math.ceil((3 ** power_of(objective) - 1) / (math.e * epsilon)))


def _eta(stretch: float, power: int) -> float:
    """Solve (3 + 2η)^power = stretch."""
    return (stretch ** (1 / power) - 3) / 2
