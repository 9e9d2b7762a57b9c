"""Costs that are looked up: the user's matrix, or float32 lower bounds that were computed once."""

from typing import NamedTuple

import numpy as np

from faircenter.problem import Problem
from faircenter.solver.costs.samples import Clients
from faircenter.solver.kernels.matrix import matrix_capped_sums, matrix_costs


class Matrix(NamedTuple):
    """A cost is an entry times `unit`, then squared if `square`."""

    entries: np.ndarray
    unit: float = 1.0
    square: bool = False

    @classmethod
    def given(cls, problem: Problem) -> "Matrix | None":
        if problem.geometry is not None:
            return None
        return cls(problem.points, square=problem.objective == "means")

    def costs(self, facilities: np.ndarray, columns: np.ndarray) -> np.ndarray:
        rows = np.ascontiguousarray(facilities, np.intp)
        return matrix_costs(self.entries, rows, columns, self.unit, self.square)

    def sums(
        self, clients: Clients, caps: np.ndarray, ends: np.ndarray, rows: np.ndarray
    ) -> np.ndarray:
        caps = np.ascontiguousarray(caps)  # one layout, so one compilation
        return matrix_capped_sums(
            self.entries, rows, clients.rows, self.unit, self.square, clients.weights, caps, ends
        )
