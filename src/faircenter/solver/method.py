"""The one method for the sums. docs/bound.md describes it, step by step."""

import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from faircenter.algorithms.table import Answer
from faircenter.context import Context
from faircenter.problem import Problem
from faircenter.solver import tuning
from faircenter.solver.bounds.branching import Tree
from faircenter.solver.bounds.relaxation import Relaxation
from faircenter.solver.costs.assignment import Assignment
from faircenter.solver.costs.costs import Costs
from faircenter.solver.costs.effort import OutOfTime
from faircenter.solver.costs.sets import union
from faircenter.solver.feasibility.classes import classify
from faircenter.solver.feasibility.members import Members
from faircenter.solver.feasibility.patterns import any_pattern
from faircenter.solver.search.local_search import LocalSearch
from faircenter.solver.search.rule import SwapRule
from faircenter.solver.search.starts import begin, find_good_centers

log = logging.getLogger("faircenter")


class Method:
    """`centers` and `bound` are worth returning after every step, so the clock may cut in."""

    def __init__(
        self,
        problem: Problem,
        context: Context,
        gap: float | None,
        start: np.ndarray | None,
        relax: Callable[[LocalSearch, float], Relaxation] = Relaxation,
    ) -> None:
        self._relax = relax
        self.costs = costs = Costs(problem, context)
        self.gap, self.stopped, self.local_optimum = gap, "time", False
        self.tree: Tree | None = None
        rule = SwapRule.within_quotas(costs)
        self._given = first = None if start is None else costs.position[start]
        if len(rule.lower) and (first is None or not rule.met_by(first)):
            first = self._any_feasible()
        self.search = begin(costs, rule, context.rng(), first)
        self.search.watch()

    def run(self, starts: int) -> Answer:
        """Search, prove, and then make sure that no swap helps."""
        try:
            finish_ls0 = self._search(starts)
            before_proof = self.search.served
            gap_is_met = self.search.cost == 0 or self._prove()
            if self.costs.social is None:  # its passes judge swaps by a sum
                self._confirm(before_proof, finish_ls0)
            self.stopped = "gap" if gap_is_met or self._closed else "effort"
        except OutOfTime:
            self.stopped = "gap" if self._closed else "time"
        except MemoryError:
            self.stopped = "memory"
        log.info("stopped on %s: cost %.8g, bound %s", self.stopped, self.search.cost, self.bound)
        return Answer(self.centers, self.bound, self.details)

    @property
    def centers(self) -> np.ndarray:
        return self.costs.rows[self.search.served.centers]

    @property
    def bound(self) -> float | None:
        """None until something above 0 is proved."""
        if self.search.cost == 0:
            return 0.0
        return self.tree.bound if self.tree and self.tree.bound > 0 else None

    @property
    def details(self) -> dict[str, Any]:
        return {
            "nodes": self.tree.nodes if self.tree else 0,
            "passes": self.tree.relaxation.passes if self.tree else 0,
            "steps": self.tree.relaxation.steps if self.tree else 0,
            "local_optimum": self.local_optimum,
            "stopped": self.stopped,
            "plan": "; then ".join(self.costs.plans) or "lists of near pairs",
        }

    def _search(self, starts: int) -> Callable[[], Assignment] | None:
        """Find a good answer, and confirm it as a local optimum unless that takes long passes.

        Without quotas this is the search of `ls0`, whose answer ours must not be worse than. If it
        had to make way for the bound, the function that is returned gives that answer later.
        """
        costs, search = self.costs, self.search
        at_the_start = search.fork()
        is_ls0 = not len(search.rule.lower) and costs.social is None
        costs.time_one_pass(search.served.first)
        with costs.effort.leaving(1 - tuning.SEARCH_SHARE, costs.pass_work):
            find_good_centers(search, starts, self._given)
            # Under quotas the fractional solution soon leads to a better answer, which is confirmed
            # in its place.
            if is_ls0:
                self.local_optimum = search.confirm(costs.facilities, tuning.LONG_PASS)
        # A search that the clock has hurried has left the path that `ls0` takes.
        must_start_again = costs.context.cut_short
        if not is_ls0 or (self.local_optimum and not must_start_again):
            return None
        unfinished = at_the_start if must_start_again else search.fork()

        def finish_ls0() -> Assignment:
            if must_start_again:
                find_good_centers(unfinished, starts)
            unfinished.confirm(costs.facilities)
            return unfinished.served

        return finish_ls0

    def _prove(self) -> bool:
        """First bound, ascent and pricing at the root, then branching. Whether the gap is met."""
        relaxation = self._relax(self.search, tuning.DEFAULT_GAP if self.gap is None else self.gap)
        self.tree = tree = Tree(relaxation)
        tree.raise_root()
        allowed = tuning.DEFAULT_WORK if self.gap is None else np.inf
        return tree.branch(self.costs.effort.work + allowed)

    def _confirm(
        self, before_proof: Assignment, finish_ls0: Callable[[], Assignment] | None
    ) -> None:
        """Leave no swap that would lower the cost, and no answer of `ls0` that is cheaper."""
        search, everyone = self.search, self.costs.facilities
        self.local_optimum &= search.served is before_proof
        # Only facilities that the bound has not ruled out can be in a cheaper answer.
        not_ruled_out = self.tree.relaxation.useful if self.tree else everyone
        useful = union(not_ruled_out, search.served.centers)
        # If most are ruled out, a pass over the rest is a cheap try at sparing `ls0` its full pass.
        if finish_ls0 and not self.costs.context.cut_short and 2 * len(useful) < len(everyone):
            self.local_optimum = search.confirm(useful)
            # Neither the proof nor a swap has moved the centres, so `ls0` would end at them too.
            if search.served is before_proof:
                finish_ls0 = None
        if finish_ls0:
            of_ls0 = finish_ls0()
            search.offer(of_ls0)
            self.local_optimum |= np.array_equal(of_ls0.centers, search.served.centers)
        if not self.local_optimum:
            allowed = tuning.CONFIRM_WORK + tuning.CONFIRM_SHARE * self.costs.effort.work
            self.local_optimum = search.confirm(useful, allowed)

    @property
    def _closed(self) -> bool:
        return self.tree is not None and self.tree.bound >= self.tree.relaxation.target

    def _any_feasible(self) -> np.ndarray:
        """Raises InfeasibleError if there are none. Without a limit of any kind, it may give up."""
        problem, context = self.costs.problem, self.costs.context
        (classes, labels), rng = classify(self.costs.groups), context.rng(2)
        clock = context.limited() if self.gap is None else context
        return Members(labels).draw(any_pattern(classes, problem.quotas, clock, rng), rng)


def lower_bound(problem: Problem, context: Context, centers: np.ndarray, target: float) -> float:
    """A proved bound on the optimum, raised until it reaches `target` or its ascent converges.

    `centers` are any feasible centres; they only suggest the first multipliers.
    """
    costs, tree = Costs(problem, context), None
    search = begin(costs, SwapRule.within_quotas(costs), context.rng(), costs.position[centers])
    if search.cost > 0 and target > 0:
        with suppress(OutOfTime, MemoryError):
            tree = Tree(Relaxation(search, max(0, 1 - target / search.cost)), searching=False)
            tree.raise_root()
    return tree.bound if tree else 0.0
