"""The weighted costs of some facilities, held so that they can be scored thousands of times."""

import numpy as np

from faircenter.solver.costs.space import Space
from faircenter.solver.kernels.ascent import row_scores, unserved

# Closing the last digits of a gap takes float64, which is half as fast; by then few costs are left.
_DOUBLE_PAIRS = 2**17
# Fewer costs are scored before a thread has started.
_THREAD_PAIRS = 2**21


class WorkingSet:
    """Every client's cost, in multiples of `unit`, since float32 needs numbers near one."""

    def __init__(self, space: Space, unit: float) -> None:
        self._space, self._unit = space, unit
        self._clients = len(space.clients.rows)
        self._costs = np.empty((0, self._clients))
        self.rows = np.arange(0)

    def hold(self, rows: np.ndarray) -> None:
        """Hold `rows`, in any order. Those that stay are reused."""
        staying, arriving = np.isin(self.rows, rows), np.setdiff1d(rows, self.rows)
        if len(rows) == len(self.rows):
            places = np.flatnonzero(~staying)
            self.rows = self.rows.copy()
            self.rows[places] = arriving
        else:
            self._resize(staying, arriving)
            places = np.arange(len(rows) - len(arriving), len(rows))
        self._fill(places)

    def scores(self, multipliers: np.ndarray) -> np.ndarray:
        """As `Space.scores`, but rounded either way."""
        costs, scores, context = self._costs, np.empty(len(self.rows)), self._space.context
        self._scaled = scaled = (multipliers / self._unit).astype(costs.dtype, copy=False)
        if costs.size < _THREAD_PAIRS:
            row_scores(costs, scaled, 0, len(costs), scores)
        else:
            share = -(-len(costs) // context.threads)
            context.map(
                lambda at: row_scores(costs, scaled, at, min(at + share, len(costs)), scores),
                range(0, len(costs), share),
            )
        return scores * self._unit

    def unserved(self, picks: np.ndarray, out: np.ndarray) -> None:
        """For the multipliers last scored: one, less the picks that serve each client."""
        unserved(self._costs, self._scaled, picks, out)

    def _resize(self, staying: np.ndarray, arriving: np.ndarray) -> None:
        self.rows = np.concatenate([self.rows[staying], arriving])
        double = len(self.rows) * self._clients <= _DOUBLE_PAIRS or len(self.rows) <= 32
        costs = np.empty((len(self.rows), self._clients), np.float64 if double else np.float32)
        if costs.dtype == self._costs.dtype:
            costs[: staying.sum()], self._costs = self._costs[staying], costs
        else:
            self._costs = costs
            self._fill(np.arange(staying.sum()))

    def _fill(self, places: np.ndarray) -> None:
        space, exact = self._space, self._costs.dtype == np.float64
        factors, chunk = space.clients.weights / self._unit, max(4, 2**19 // self._clients)

        def fill(start: int) -> None:
            space.check_clock()
            part = places[start : start + chunk]
            block = space.costs(self.rows[part], space.clients, exact)
            with np.errstate(over="ignore"):
                self._costs[part] = np.minimum(
                    np.multiply(block, factors, out=block), 1e30, out=block
                )

        space.map(fill, range(0, len(places), chunk), len(places) * self._clients)
