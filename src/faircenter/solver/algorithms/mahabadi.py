"""Local search for individual fairness (Mahabadi and Vakilian, ICML 2020). It ignores the quotas.

A greedy cover by `spacing` · α fair radii picks clients whose balls of α radii are disjoint. The
search starts from those clients and the farthest others, and makes any swap that helps and leaves
a centre in each of these critical balls. Under the triangle inequality, and with the points as the
clients, each client then has a centre within (`spacing` + 1) · α radii. The paper's spacing is 6.
Its factor on the cost needs swaps of up to four centres; these are of one.

`details["fair_ratio"]` is the factor that it attained.
"""

from copy import copy

import numpy as np

from faircenter.algorithms.table import Answer
from faircenter.context import Context
from faircenter.core.checks import check_number
from faircenter.problem import Problem
from faircenter.solver.algorithms.reach_checked import checked_against_reach
from faircenter.solver.baselines.fair_balls import FairBalls
from faircenter.solver.baselines.plain_search import PlainSearch, fines_outside

_LARGEST_FACTOR = 1e6


@checked_against_reach
def run(problem: Problem, context: Context, *, alpha: float = 1, spacing: float = 6) -> Answer:
    alpha = check_number("alpha", alpha, 1, _LARGEST_FACTOR)
    spacing = check_number("spacing", spacing, 2, _LARGEST_FACTOR)
    balls = FairBalls(problem, context)
    opened = list(balls.cover(spacing * alpha).items())[: problem.k]
    critical = np.zeros((problem.n, len(opened)), bool)
    for ball, (center, client) in enumerate(opened):
        critical[:, ball] = balls.distances_to(client) <= alpha * balls.radii[client]
        critical[center, ball] = True

    with_balls = copy(problem)
    with_balls.groups, with_balls.t = critical, len(opened)
    fewest = np.ones(len(opened), int)
    end = PlainSearch(with_balls, context, fair=False).descend(
        balls.filled([center for center, _ in opened]),
        np.arange(problem.n),
        fines_outside(fewest, fewest * problem.k, problem.k),
    )
    details = {"balls": len(opened), "swaps": end.swaps}
    return Answer(end.centers, details=details | {"fair_ratio": balls.worst_ratio(end.centers)})
