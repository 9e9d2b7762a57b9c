"""Branch and bound: split the problem where the relaxation is in doubt, and bound each part."""

import heapq
import math
from itertools import count, islice

import numpy as np

from faircenter.solver.bounds.bounding import climbs_on_lists, raise_bound
from faircenter.solver.bounds.hints import Hints
from faircenter.solver.bounds.node import Node
from faircenter.solver.bounds.relaxation import Relaxation
from faircenter.solver.bounds.saddle import climb_on_lists
from faircenter.solver.bounds.splits import splits

# Past this many stored numbers the search goes depth first, and its memory stops growing.
_LARGEST_QUEUE = 2**25
# Work, a fraction of a second of it, before the second search for a better answer.
_FIRST_WAIT = 5e8
# Where an integer program pays, it has these first efforts to itself.
_LATE_EFFORT = 8
# More trials make a smaller tree of dearer nodes.
_TRIED_SPLITS, _TRIAL_ROUNDS = 4, 1


class Tree:
    """Open nodes, lowest bound first. `bound` is valid at every moment, so the clock may cut in."""

    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation = relaxation
        self.nodes = 0
        self._current: Node | None = relaxation.root
        self._queue: list[tuple[float, int, Node]] = []
        self._stack: list[Node] = []
        self._arrivals = count()
        self._hints: Hints | None = None
        self._effort, self._next_search = 0, np.inf

    @property
    def bound(self) -> float:
        waiting = [*self._stack, *(node for *_, node in self._queue[:1])]
        bounds = [node.bound for node in (*waiting, self._current) if node is not None]
        return self.relaxation.proved(min(bounds, default=np.inf))

    def explore(self, most_work: float) -> None:
        """Bound the root, then branch until the gap closes or `most_work` more is spent."""
        relaxation, allowed = self.relaxation, np.inf
        while self._current is not None and relaxation.work < allowed:
            self._expand(self._current)
            allowed = min(allowed, relaxation.work + most_work)
            self._current = self._next()
            relaxation.report(self.bound)
            if self._current is not None and relaxation.work > self._next_search:
                self._search()

    def _search(self) -> None:
        """Look for a better answer, twice as hard and half as often each time."""
        relaxation, hints, spent = self.relaxation, self._hints, 0.0
        if hints is None:
            return
        self._effort = 2 * self._effort or 1
        if self._effort >= _LATE_EFFORT or not hints.core_pays(relaxation.root.bound):
            spent = hints.anneal(self._effort)
        if self.bound < relaxation.target and hints.core_pays(relaxation.root.bound):
            hints.solve_core(self._effort)
        self._next_search = relaxation.work + max(relaxation.work, spent, _FIRST_WAIT)

    def _raise_root(self, root: Node) -> None:
        """A better answer lets the ascent drop more, so the two take turns."""
        relaxation = self.relaxation
        while True:
            raise_bound(relaxation, root)
            if root.bound >= relaxation.target or not relaxation.searching:
                return
            self._hints = Hints(relaxation)
            missing = relaxation.target - root.bound
            self._search()
            if not 0 < relaxation.target - root.bound < missing / 2:
                return

    def _next(self) -> Node | None:
        if self._stack:
            return self._stack.pop()
        return heapq.heappop(self._queue)[-1] if self._queue else None

    def _expand(self, node: Node) -> None:
        relaxation = self.relaxation
        relaxation.space.check_clock()
        if not self._is_open(node):
            return
        self.nodes += 1
        if node is relaxation.root:
            self._raise_root(node)
        else:
            raise_bound(relaxation, node)
        if not self._is_open(node):
            return
        crowded = len(self._queue) * (len(node.candidates) + len(node.multipliers)) > _LARGEST_QUEUE
        for child in self._best_split(node):
            if crowded:
                self._stack.append(child)
            else:
                heapq.heappush(self._queue, (child.bound, -next(self._arrivals), child))

    def _is_open(self, node: Node) -> bool:
        """If not, the node is accounted for: its one answer is offered, or its bound is noted."""
        relaxation, k = self.relaxation, self.relaxation.space.problem.k
        if len(node.forced) == k:
            relaxation.incumbent.offer(node.forced)
        elif len(node.forced) + len(node.candidates) <= k:
            relaxation.incumbent.offer(np.concatenate([node.forced, node.candidates]))
        elif relaxation.pricer.selector.state_of(node.forced) >= 0:
            if node.bound < relaxation.target:
                return True
            relaxation.floor = min(relaxation.floor, node.bound)
        return False

    def _best_split(self, node: Node) -> list[Node]:
        """Where a short climb is cheap, try a few splits and take the one that gains most."""
        relaxation, best, most = self.relaxation, [], -np.inf
        missing = relaxation.target - node.bound
        for children in islice(splits(relaxation.incumbent, node), _TRIED_SPLITS):
            if not climbs_on_lists(relaxation, children[0]):
                return children
            for child in filter(self._is_open, children):
                climb_on_lists(relaxation, child, _TRIAL_ROUNDS)
            children = list(filter(self._is_open, children))
            if len(children) < 2:
                return children
            gain = math.prod([(it.bound - node.bound) / missing + 0.003 for it in children])
            if gain > most:
                best, most = children, gain
        return best
