"""Lists from the user's matrix of distances."""

from collections.abc import Callable
from copy import copy

import numpy as np

from faircenter.problem import Problem
from faircenter.solver.costs.lists import HIGHEST
from faircenter.solver.kernels.bisection import bisect
from faircenter.solver.kernels.gather import gather_matrix
from faircenter.solver.kernels.lists import Tiles
from faircenter.solver.kernels.simd import WIDE

Gatherer = Callable[[np.ndarray, Tiles], tuple[int, float]]

# Rows, or columns, whose entries serve as coordinates for putting neighbours side by side.
_LANDMARKS = 32


class Matrix:
    """`rows` and `clients` are the problem's, in the solver's order. Lists count in `unit`."""

    axes = None

    def __init__(self, problem: Problem, served: np.ndarray) -> None:
        self._entries, self._square = problem.points, problem.objective == "means"
        largest = self._entries.max() or 1.0
        rows, columns = (
            np.linspace(0, it - 1, _LANDMARKS, dtype=int) for it in problem.points.shape
        )
        self.rows = _order(self._entries[:, columns] / largest)
        clients = served[_order(self._entries[rows].T[served] / largest)]
        highest = largest ** (1 + self._square) * (problem.weights.max() or 1.0)
        # A power of two keeps whole numbers exact.
        self.unit = max(2.0 ** int(np.frexp(highest)[1]) / HIGHEST, 2.0**-1000)
        self.clients, self.weights = clients, problem.weights[clients]

    def for_clients(self, positions: np.ndarray, weights: np.ndarray) -> "Matrix":
        other = copy(self)
        other.clients, other.weights = self.clients[positions], weights
        return other

    def allow_dense(self, radii: np.ndarray) -> bool:
        return False

    def gatherer(self, radii: np.ndarray) -> Gatherer:
        """A function that lists facilities up to `radii`, and returns how many and its work."""
        spare = len(radii) - len(self.clients)
        columns, factors = np.pad(self.clients, (0, spare)), np.pad(self.weights, (0, spare))
        panels = WIDE * np.flatnonzero(radii.reshape(-1, WIDE).any(axis=1))
        served = columns, factors / self.unit, self._square, radii, panels
        return lambda rows, out: gather_matrix(self._entries, self.rows[rows], *served, out)


def _order(coordinates: np.ndarray) -> np.ndarray:
    return bisect(np.ascontiguousarray(coordinates, np.float32))[0]
