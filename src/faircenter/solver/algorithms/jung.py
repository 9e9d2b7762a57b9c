"""The greedy for individual fairness of Jung, Kannan and Lutz (FORC 2020). It ignores the quotas.

Clients are taken by rising fair radius, and one opens a centre unless there is one within a factor
of its radius. With the factor 2, the balls of those that open are disjoint, so k centres are
enough. That needs the triangle inequality, and the points as the clients. Bisection then looks for
a smaller factor with which k are enough. Spare seats go to the farthest clients.

`details["fair_ratio"]` is the factor that it attained.
"""

from faircenter.algorithms.table import Answer
from faircenter.context import Context
from faircenter.problem import Problem
from faircenter.solver.algorithms.reach_checked import checked_against_reach
from faircenter.solver.baselines.fair_balls import FairBalls

# The factor is then known to a millionth.
_HALVINGS = 20


@checked_against_reach
def run(problem: Problem, context: Context) -> Answer:
    balls, too_small, enough = FairBalls(problem, context), 1.0, 2.0
    opened = balls.cover(enough)
    for _ in range(_HALVINGS):
        factor = (too_small + enough) / 2
        tried = balls.cover(factor)
        if context.expired():
            break
        if len(tried) <= problem.k:
            enough, opened = factor, tried
        else:
            too_small = factor
    centers = balls.filled(list(opened))
    return Answer(centers, details={"fair_ratio": balls.worst_ratio(centers)})
