"""The best centres and the bound, brought together by deciding one radius after another."""

from collections.abc import Callable

import numpy as np

from faircenter.problem import Problem
from faircenter.solver.center.budget import Budget, work_of_cost
from faircenter.solver.center.cover import CoverSolver
from faircenter.solver.center.demands import Demands
from faircenter.solver.center.reach import Reach
from faircenter.solver.center.traversal import rounding, weighted_nearest
from faircenter.solver.kernels.cover_tree import COVERED, OPEN, REFUTED

Method = Callable[[np.ndarray, np.ndarray, np.ndarray, float], int]

# The effort that one covering problem may get at first, and its growth when that decides nothing.
_FIRST_EFFORT, _GROWTH = 2e7, 3
# A step down that is less than this share of the gap makes way for the radius that would end it.
_LEAST_SHARE = 0.03
# Bisections of the gap at each effort: they tighten a gap that stays open, and delay its closing.
_LIFTS = 3
# Of many facilities this many are tried first: more fail less often, and cost more each time.
_SAMPLE = 2**15
# A gap below this has no room for a radius between the goal and the cost.
_NO_GAP = 1e-6
# Centres that get this share of the way down to a radius do: the rest would take many more clients.
_NEAR_ENOUGH = 0.7
# The work of choosing among all facilities, for each of them, and of a round's bookkeeping.
_WIDENING, _ROUND = 300.0, 3e5


class Narrowing:
    """`centers` meet the quotas at `cost`, and no centres that do cost less than `bound`."""

    def __init__(self, problem: Problem, budget: Budget, centers: np.ndarray, gap: float) -> None:
        self.problem, self.budget, self.context = problem, budget, budget.context
        self.demands, self.solver = Demands(problem), CoverSolver(budget)
        self.centers, self.cost, self.bound = centers, np.inf, 0.0
        self.radii = 0
        self._rounding = rounding(problem)
        # Costs that differ by rounding alone are ties.
        self._gap = max(gap, 8 * self._rounding)
        self._rng = self.context.rng(2)
        self._seats, self._pool = centers, centers
        self._effort = _FIRST_EFFORT
        self._serve(centers, 0.0)

    @property
    def closed(self) -> bool:
        return self.bound >= self.cost * (1 - self._gap)

    def run(self) -> None:
        """Until the gap is met. Raises `Spent` if the budget runs out first."""
        self._descend(0.5)
        while not self.closed:
            self._lift()
            self._effort *= _GROWTH
            self._descend(0.0)

    def _goal(self) -> float:
        """The radius whose refutation meets the gap."""
        return self.cost * (1 - self._gap + 3 * self._rounding)

    def _descend(self, share: float) -> None:
        """Step down from the cost: further after a success, less far after a failure."""
        while not self.closed:
            radius = self.cost - share * (self.cost - self.bound)
            last = share < _LEAST_SHARE or radius >= self._goal()
            verdict = self._decide(self._goal() if last else radius, self._effort)
            if last and verdict == OPEN:
                return
            share = min(0.5, 2 * max(share, _LEAST_SHARE / 3)) if verdict == COVERED else share / 3

    def _lift(self) -> None:
        """Where the goal stays open, close in on it from both sides with less effort."""
        effort = self._effort / _GROWTH
        while not self.closed and self._gap > _NO_GAP:
            if self._decide(self.cost * (1 - self._gap / 4), effort) != COVERED:
                break
        high = self._goal()
        for _ in range(_LIFTS):
            radius = (self.bound + min(high, self._goal())) / 2
            if not self.closed and radius > self.bound and self._decide(radius, effort) == OPEN:
                high = radius

    def _decide(self, radius: float, effort: float) -> int:
        """Look for centres that cost less than the radius, adding rows until they or none do."""
        self.radii += 1
        enough = self.cost - _NEAR_ENOUGH * (self.cost - radius)
        everyone = Reach(self.demands, self.budget, np.arange(self.problem.n), radius)
        known = self._rng.permutation(np.union1d(self._pool, self._seats))
        pool = Reach(self.demands, self.budget, known, radius)
        patience = min(effort, _WIDENING * min(self.problem.n, _SAMPLE))
        while True:
            self.budget.used += _ROUND
            verdict = self._cover(pool, self.solver.search, patience)
            if verdict == OPEN:
                verdict, pool = self._decide_widely(everyone, effort)
            if verdict == REFUTED:
                self.bound = max(self.bound, everyone.beyond * (1 - self._rounding))
                self.context.report(self.centers, self.cost, self.bound)
            if verdict != COVERED:
                return verdict
            if self.demands.add_broken_quotas(self._seats):
                continue
            if not self._serve(self.demands.distinct(self._seats), radius) or self.cost < enough:
                return COVERED

    def _decide_widely(self, everyone: Reach, effort: float) -> tuple[int, Reach]:
        """The verdict on the present rows among all facilities, and the pool to go on with."""
        if self.problem.n > 4 * _SAMPLE:
            drawn = np.union1d(self._rng.integers(self.problem.n, size=_SAMPLE), self._pool)
            pool = self._widen(Reach(self.demands, self.budget, drawn, everyone.radius))
            self._pool = pool.facilities
            # What stays open in a sample would hardly be decided among all.
            if (verdict := self._cover(pool, self.solver.decide, effort)) != REFUTED:
                return verdict, pool
            effort *= _GROWTH**2  # the same proof takes longer among more facilities
        pool = self._widen(everyone)
        verdict = self._cover(pool, self.solver.decide, effort)
        self._pool = pool.facilities[:_SAMPLE]
        return verdict, pool

    def _cover(self, pool: Reach, method: Method, effort: float) -> int:
        pool.update()
        order = np.argsort(pool.facilities)
        seats = order[np.searchsorted(pool.facilities, self._seats, sorter=order)]
        verdict = method(pool.bits, np.array(self.demands.seats), seats, effort)
        self._seats = pool.facilities[seats]
        return verdict

    def _widen(self, among: Reach) -> Reach:
        """A shuffled pool with the seats, which holds a cover of the rows if `among` does."""
        among.update()
        self.budget.used += _WIDENING * len(among.facilities)
        facilities = self._rng.permutation(np.union1d(among.undominated(), self._seats))
        return Reach(self.demands, self.budget, facilities, among.radius)

    def _serve(self, centers: np.ndarray, radius: float) -> bool:
        """Keep these centres if they are the best. Says whether they showed up new clients."""
        nearest, costs = weighted_nearest(self.problem, centers)
        self.budget.used += (len(centers) + 4) * len(costs) * work_of_cost(self.problem)
        if costs.max() < self.cost:
            self.centers, self.cost = centers, float(costs.max())
            self.context.report(centers, self.cost, self.bound or None)
        return self.demands.add_farthest(nearest, costs, radius)
