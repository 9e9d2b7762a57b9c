"""Branch and bound: split the problem where its relaxation is fractional, and bound each part."""

import heapq
import logging
import math
from itertools import count, islice

import numpy as np

from faircenter.solver import tuning
from faircenter.solver.bounds.ascent import Ascent
from faircenter.solver.bounds.gains import Gains, share_of
from faircenter.solver.bounds.heuristics import Heuristics
from faircenter.solver.bounds.node import Node
from faircenter.solver.bounds.recording import keep_split, propose_split
from faircenter.solver.bounds.relaxation import Relaxation
from faircenter.solver.bounds.splits import splits
from faircenter.solver.costs.sets import union
from faircenter.solver.search.local_search import LocalSearch

log = logging.getLogger("faircenter")


class Tree:
    """Open nodes, lowest bound first. `bound` is valid at every moment, so the clock may cut in."""

    def __init__(self, relaxation: Relaxation, searching: bool = True) -> None:
        self.relaxation, self.costs = relaxation, relaxation.costs
        self.heuristics = Heuristics(relaxation) if searching else None
        self.nodes = 0
        self._current: Node | None = relaxation.root
        self._queue: list[tuple[float, int, Node]] = []
        self._stack: list[Node] = []
        self._arrivals = count()

    @property
    def bound(self) -> float:
        waiting = [*self._stack, *(node for *_, node in self._queue[:1])]
        bounds = [node.bound for node in (*waiting, self._current) if node is not None]
        return self.relaxation.proved(min(bounds, default=np.inf))

    def raise_root(self) -> None:
        """Ascend until that converges. Heuristics step in where the cost is more to blame.

        It begins on the sample that the search began on.
        """
        relaxation, heuristics = self.relaxation, self.heuristics
        if (coarser := relaxation.search.coarser) and coarser.cost > 0:
            self._start_on(coarser)
        ascent, self.nodes = Ascent(relaxation, relaxation.root), 1
        while ascent.price():
            if heuristics and ascent.pricing:
                heuristics.learn(ascent.pricing)
                cost, lacking = relaxation.search.cost, ascent.fractional - ascent.value
                due = heuristics.due(
                    tuning.ROOT_SHARES[bool(ascent.fractional < relaxation.target)]
                )
                if ascent.finished or (due and lacking < cost - ascent.fractional):
                    heuristics.run()
                    if relaxation.restart():
                        ascent = Ascent(relaxation, relaxation.root)
                    if relaxation.search.cost < cost and not ascent.price():
                        return
            if ascent.finished or self.costs.effort.hurried():
                return
            ascent.step()
        if heuristics and ascent.rounds:  # the gap is met, but a better answer may be close at hand
            heuristics.polish()

    def _start_on(self, coarser: LocalSearch) -> None:
        relaxation, found = self.relaxation, coarser.served
        coarse = Relaxation(coarser, relaxation.gap * tuning.SAMPLE_GAP)
        with self.costs.effort.leaving(1 - 2 * tuning.SEARCH_SHARE, self.costs.pass_work):
            Tree(coarse).raise_root()
        coarser.costs.forget_lists()
        if coarser.cost < found.cost * (1 - tuning.SMALL_SAVING):
            rows = union(relaxation.search.promising(), coarse.root.support)
            relaxation.search.search_among(rows, [coarser.served.centers])
        relaxation.start_from(coarse)
        self._current = relaxation.root

    def branch(self, most_work: float) -> bool:
        """Until the gap is closed, or so much work is done. Returns whether it is closed."""
        relaxation, effort, logged = self.relaxation, self.costs.effort, 1
        gains, first_bound = Gains(), self.bound
        while self._current is not None and effort.work < most_work:
            effort.check_clock()
            began, bound, cost = effort.work, self.bound, relaxation.search.cost
            if relaxation.is_open(node := self._current):
                self._expand(node)
            self._current = self._next()
            relaxation.report(self.bound)
            gains.add(effort.work - began, self.bound - bound + cost - relaxation.search.cost)
            self._run_heuristics(gains, first_bound, most_work)
            if self.nodes >= 2 * logged:
                logged, cost, waiting = self.nodes, relaxation.search.cost, len(self._queue)
                message = "branching: cost %.8g, gap %.3g%%, %d nodes done and %d open"
                gap = 100 * relaxation.gap_at(self.bound)
                log.info(message, cost, gap, logged, waiting + len(self._stack))
        return self.bound >= relaxation.target

    def _run_heuristics(self, branching: Gains, first_bound: float, most_work: float) -> None:
        """Until they have had their share of the work."""
        heuristics, relaxation = self.heuristics, self.relaxation
        while heuristics and self.costs.effort.work < most_work:
            if (lacking := relaxation.target - self.bound) <= 0:
                return
            progress = (self.bound - first_bound) / (relaxation.target - first_bound)
            if not heuristics.due(share_of(heuristics.gains, branching, lacking, progress)):
                return
            heuristics.run()

    def _next(self) -> Node | None:
        if self._stack:
            return self._stack.pop()
        return heapq.heappop(self._queue)[-1] if self._queue else None

    def _expand(self, node: Node) -> None:
        if node is not self.relaxation.root:
            self.nodes += 1
            if not self._ascend(node, 2 * tuning.PATIENCE):
                return
            if self.heuristics:
                self.heuristics.round(node)
            if not self.relaxation.is_open(node):
                return
        crowded = self._crowded(node)
        for child in self._best_split(node):
            if crowded:
                self._stack.append(child)
            else:
                heapq.heappush(self._queue, (child.bound, -next(self._arrivals), child))

    def _crowded(self, node: Node) -> bool:
        """Past its memory the search goes depth first, so that open nodes stay few."""
        size = node.candidates.nbytes + node.multipliers.nbytes + self.costs.problem.n
        return len(self._queue) * size > tuning.LIST_BYTES / 2

    def _ascend(self, node: Node, most_rounds: int) -> bool:
        """Returns whether the node stays open."""
        if not self.relaxation.constraints.can_be_met(node):
            return False
        ascent = Ascent(self.relaxation, node)
        while ascent.price():
            if ascent.finished or ascent.rounds >= most_rounds:
                return True
            ascent.step()
        return False

    def _best_split(self, node: Node) -> list[Node]:
        """Strong branching: give a few splits one round each, and take the one that gains most."""
        lacking, best, most = self.relaxation.target - node.bound, [], -np.inf
        for children in islice(splits(self.relaxation, node), tuning.STRONG_SPLITS):
            split = propose_split(node, children)
            children = [child for child in children if self._ascend(child, 1)]
            if len(children) < 2:
                keep_split(node, split)
                return children
            gain = math.prod([(it.bound - node.bound) / lacking + 0.003 for it in children])
            if gain > most:
                best, most, chosen = children, gain, split
        keep_split(node, chosen)
        return best
