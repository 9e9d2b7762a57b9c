"""Work, counted in units of about a nanosecond, but alike on every machine and in every run."""

import numpy as np

from faircenter.context import Context
from faircenter.problem import Problem


class Spent(Exception):
    """The clock or the work has run out."""


class Budget:
    def __init__(self, context: Context, limit: float = np.inf) -> None:
        self.context, self.limit = context, limit
        self.used = 0.0

    def check(self) -> None:
        if self.used > self.limit or self.context.expired():
            raise Spent


def work_of_cost(problem: Problem) -> float:
    return 2 if problem.geometry is None else 2 + problem.geometry.clients.shape[1] / 8
