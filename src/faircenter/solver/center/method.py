"""The method for the radius: a search, a bound from weights and exact decisions take turns.

docs/center.md describes it. Two of the three work at a time, and learn of each other's results only
between turns, so the outcome does not depend on the number of threads.
"""

import logging
import threading
from copy import copy
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from faircenter.algorithms.table import Answer
from faircenter.context import Context
from faircenter.problem import Problem
from faircenter.solver.center import tuning
from faircenter.solver.center.budget import Budget, Spent, work_of_cost
from faircenter.solver.center.clusters import Clusters
from faircenter.solver.center.first import seat_farthest
from faircenter.solver.center.interval import Interval
from faircenter.solver.center.narrowing import Narrowing
from faircenter.solver.center.search import CoverSearch
from faircenter.solver.center.weights import WeightBound
from faircenter.solver.costs.costs import Costs
from faircenter.solver.costs.effort import OutOfTime, costing_seconds
from faircenter.solver.search.rule import SwapRule

log = logging.getLogger("faircenter")


class Part(Protocol):
    @property
    def work(self) -> float: ...

    def step(self, known: Interval) -> None: ...


@dataclass(eq=False)
class _Account:
    """The work that a part has had. Those with the least debt get the next turn."""

    part: Part
    debt: float = 0.0  # its work so far, of which each success forgives half
    last_step: float = 0.0  # the work of that step
    share: float = 1.0  # how much of a turn it uses


class Method:
    """`known` is worth returning at every moment, so the clock may cut in.

    With a `threshold`, it also stops once it knows on which side of that the optimum lies.
    """

    def __init__(
        self,
        problem: Problem,
        context: Context,
        centers: np.ndarray,
        gap: float,
        threshold: float | None = None,
    ) -> None:
        self.problem, self.context, self.stopped = problem, context, "time"
        self._threshold = threshold
        self.exact = Narrowing(problem, Budget(context, costing_seconds(problem)), gap)
        self.known = Interval(centers, np.inf)
        self.weights: WeightBound | None = None
        self._reporting = threading.Lock()
        self._raised: BaseException | None = None

    def run(self, most_work: float) -> None:
        try:
            opening = tuning.OPENING + tuning.OPENING_PER_CLIENT * self.problem.n_clients
            if tuning.OPENING_PASSES * self.exact.pass_work < opening:
                self._work_on(_Account(self.exact), self.known, min(opening, most_work))
            if not self._closed(self.known) and self.exact.work < most_work:
                self.take_turns(most_work)
            self.stopped = "effort"
        except (OutOfTime, Spent):
            # A call of HiGHS on the other thread may have put `cut_short` back.
            self.stopped, self.context.cut_short = "time", True
        except MemoryError:
            self.stopped = "memory"
        if self._raised is not None:
            raise self._raised
        self.stopped = "gap" if self._closed(self.known) else self.stopped
        log.info(
            "stopped on %s: cost %.8g, bound %.8g", self.stopped, self.known.cost, self.known.bound
        )

    @property
    def answer(self) -> Answer:
        known, weights = self.known, self.weights
        plan = "exact costs for the clients that decide the radius"
        details = {
            "radii": self.exact.radii,
            "clients": max(len(self.exact.demands.clients), len(weights.clients) if weights else 0),
            "stopped": self.stopped,
            "plan": plan + (", and lists of near pairs" if weights else ""),
        }
        unproved = self.context.cut_short and known.bound == 0 < known.cost
        return Answer(known.centers, None if unproved else known.bound, details)

    def take_turns(self, most_work: float) -> None:
        """Find a first answer. Then two parts work at a time, up to the gap or `most_work`."""
        known, costs = self.known, Costs(self.problem, self.context)
        rule = SwapRule.within_quotas(costs)
        first = self._first_clusters(costs, rule)
        self._report(known)
        if self._closed(known):
            return
        search, weights = self._start_parts(costs, rule, first)
        self.weights = weights
        weighing, searching, deciding = _Account(weights), _Account(search), _Account(self.exact)
        done = 0.0  # the work before the latest turn
        while not self._closed(known):
            done = weights.work + search.work + self.exact.work
            if done >= most_work:
                return
            able = [searching, deciding] if weights.converged else [weighing, searching, deciding]
            # With few seats, exact decisions find covers as well as the search does.
            dispensable = weights.converged and self.problem.k <= tuning.FEW_SEATS
            searching.share = tuning.SPARE_SEARCH if dispensable else 1
            pair = self._next_pair(able, len(weights.clients))
            longest_step = max(account.last_step for account in pair)
            self._turn(pair, max(tuning.SHORTEST_TURN, done * tuning.TURN_SHARE, longest_step))
            search.favoured = weights.support
        # The gap is met, but a better answer may be close at hand.
        self._work_on(
            searching, known, tuning.POLISH * (done + tuning.OPENING), tuning.POLISHED_GAP
        )

    def _start_parts(
        self, costs: Costs, rule: SwapRule, first: Clusters
    ) -> tuple[CoverSearch, WeightBound]:
        """The search starts between the cost and an estimate of the optimum, the weights below."""
        # One more centre for each of the k dearest clients would leave this radius.
        estimate = np.sort(first.paid[first.paid > 0])[-self.problem.k :][0]
        search_radius = tuning.FIRST_SEARCH_RADIUS * np.sqrt(estimate) * np.sqrt(self.known.cost)
        # The two run side by side, so each counts its own work.
        weights_costs = copy(costs)
        weights_costs.effort = copy(costs.effort)
        search = CoverSearch(costs, rule, first, search_radius)
        return search, WeightBound(
            weights_costs, rule, first, tuning.FIRST_WEIGHT_RADIUS * estimate
        )

    def _next_pair(self, accounts: list[_Account], deciding_clients: int) -> list[_Account]:
        """The two with the least debt. Exact decisions also owe the work of their start."""
        # They must first cost every facility against the clients that matter.
        start_up = 2 * self.problem.n * deciding_clients * work_of_cost(self.problem)
        start_up += tuning.OPENING_PASSES * self.exact.pass_work

        def owed(account: _Account) -> float:
            return account.debt + (start_up if account.part is self.exact else 0)

        return sorted(accounts, key=owed)[:2]

    def _first_clusters(self, costs: Costs, rule: SwapRule) -> Clusters:
        """Those of the best centres so far, or of a farthest-first traversal if that is better."""
        known = self.known
        centers = seat_farthest(costs, rule, costs.position[known.centers])
        if known.cost == np.inf:  # Nothing has been costed, and the clock may cut in before it is.
            known.centers = costs.rows[centers]
        first = Clusters(costs, centers, known.cost)
        cost = first.exact_cost()
        known.narrow(Interval(costs.rows[centers], cost))
        if cost == known.cost:
            return first
        return Clusters(costs, costs.position[known.centers], known.cost)

    def _turn(self, pair: list[_Account], work: float) -> None:
        """Each part works on its own copy of what is known, and the copies are then merged."""
        known = self.known
        views, gap = [replace(known) for _ in pair], known.cost - known.bound
        try:
            self.context.map(lambda at: self._work_on(pair[at], views[at], work), range(len(pair)))
        finally:
            for account, view in zip(pair, views, strict=True):
                if view.cost - view.bound < gap * (1 - tuning.SUCCESS):
                    account.debt /= 2
                known.narrow(view)

    def _work_on(self, account: _Account, known: Interval, work: float, gap: float = 1.0) -> None:
        """Steps, for as long as another would end nearer to so much work."""
        part, end = account.part, account.part.work + work * account.share
        while not self._closed(known, gap):
            before = part.work
            try:
                part.step(known)
            finally:
                self._report(known)
            account.last_step = part.work - before
            account.debt += account.last_step
            if part.work + account.last_step / 2 >= end:
                return

    def _report(self, known: Interval) -> None:
        """What `progress` raises is kept, so that it ends the other part and is never lost."""
        with self._reporting:
            if self._raised is not None:
                raise self._raised
            try:
                if known.cost < np.inf:
                    self.context.report(known.centers, known.cost, known.bound or None)
            except BaseException as error:
                self._raised = error
                raise

    def _closed(self, known: Interval, gap: float = 1.0) -> bool:
        """Whether the gap that was asked for is met, and `gap` too."""
        if self._threshold is not None and not known.bound < self._threshold <= known.cost:
            return True
        return known.bound >= known.cost * (1 - min(self.exact.gap, gap))
