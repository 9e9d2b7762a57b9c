"""Which rows each facility meets at one radius."""

import numpy as np

from faircenter.solver.center.budget import Budget, work_of_cost
from faircenter.solver.center.demands import Demands
from faircenter.solver.kernels.bitsets import distinct_columns, mark_within, maximal_columns

# Costs in one task: few enough for the second cache, enough to be worth the calls.
_BLOCK_ENTRIES = 2**17


class Reach:
    """`bits[i]` holds the rows that `facilities[i]` meets with a weighted cost below `radius`.

    beyond: the least cost that is not below it. Up to there, the bits would be the same.
    """

    def __init__(
        self, demands: Demands, budget: Budget, facilities: np.ndarray, radius: float
    ) -> None:
        self.demands, self.budget = demands, budget
        self.facilities, self.radius = facilities, radius
        self.bits = np.zeros((len(facilities), 0), np.uint64)
        self.beyond = np.inf
        self._rows = 0

    def update(self) -> None:
        """Catch up with the rows that were added."""
        demands, fresh = self.demands, range(self._rows, len(self.demands))
        if missing := -(-len(demands) // 64) - self.bits.shape[1]:
            self.bits = np.pad(self.bits, ((0, 0), (0, missing)))
        for row in filter(demands.quotas.__contains__, fresh):
            meets = demands.quotas[row][demands.labels[self.facilities]]
            self.bits[:, row // 64] |= meets.astype(np.uint64) << np.uint64(row % 64)
        if rows := [row for row in fresh if row in demands.clients]:
            self._mark(np.array(rows), np.array([demands.clients[row] for row in rows]))
        self._rows = len(demands)
        self.budget.used += len(fresh) * len(self.facilities) * work_of_cost(demands.problem)

    def _mark(self, rows: np.ndarray, clients: np.ndarray) -> None:
        problem, step = self.demands.problem, max(64, _BLOCK_ENTRIES // max(len(rows), 8))
        weights = problem.weights[clients]

        def mark(start: int) -> float:
            self.budget.check()
            part = slice(start, start + step)
            costs = problem.costs(self.facilities[part], clients)
            return mark_within(self.bits[part], rows, costs, weights, self.radius)

        starts = range(0, len(self.bits), step)
        self.beyond = min(self.beyond, *self.budget.context.map(mark, starts))

    def undominated(self) -> np.ndarray:
        """Facilities such that for every other, one of them meets all of its rows."""
        columns = distinct_columns(self.bits)
        sizes = np.bitwise_count(self.bits[columns]).sum(axis=1, dtype=np.int64)
        # Supersets first, and next to the columns that are most like them.
        columns = columns[np.lexsort((sizes, self.bits[columns, 0]))[::-1]]
        return self.facilities[columns[maximal_columns(self.bits[columns])]]
