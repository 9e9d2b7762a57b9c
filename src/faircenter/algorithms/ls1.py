"""LS1: for each feasible pattern, local search that swaps a centre only within its class.

Every pattern gets its `starts` searches on merged clients. The best results go on to the real
clients, and the winner is confirmed over all of them.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain

import numpy as np

from faircenter.algorithms.table import Answer
from faircenter.context import Context
from faircenter.feasibility.classes import classify
from faircenter.feasibility.patterns import any_pattern, feasible_patterns, lp_patterns
from faircenter.kernels.within_class import search_patterns
from faircenter.problem import Problem
from faircenter.search.cells import cell_table
from faircenter.search.members import Members
from faircenter.search.space import OutOfTime, Space
from faircenter.search.starts import best_of, confirm
from faircenter.search.swaps import SwapRule, SwapSearch

_CELL_STEP = 64
_MOST_CELLS = 1024
_LARGEST_TABLE = 2**24
# Table entries read in one sweep over all patterns and starts, and in one task.
_SWEEP_ENTRIES = 2**30
_TASK_ENTRIES = 2**24
_PROMOTED_PER_START = 12
_FINALISTS_PER_START = 2


def run(problem: Problem, context: Context, *, method: str, starts: int = 5) -> Answer:
    space, rng = Space(problem, context), context.rng()
    classes, labels = classify(problem.groups)
    batches: Iterable[np.ndarray]
    if method == "lp":
        batches = [patterns := lp_patterns(classes, problem.quotas, context)]
        fallback = patterns[0]
    else:
        fallback = any_pattern(classes, problem.quotas, context)
        batches = feasible_patterns(classes, problem.quotas, context=context)
    screen = _Screen(space, Members(labels), starts)
    with suppress(OutOfTime):
        screen.search(iter(batches), rng)
    leaders = screen.leaders if len(screen.leaders) else [screen.members.draw(fallback, rng)]
    searches = [SwapSearch(space, rows, SwapRule.within_classes(problem, rows)) for rows in leaders]
    best = best_of(space, searches, _FINALISTS_PER_START * starts, rng)
    confirm(best, space.facilities, rng)
    return Answer(best.centers, details={"patterns": screen.patterns, "starts": starts})


class _Screen:
    """Searches a stream of patterns and keeps the centres of the cheapest few."""

    def __init__(self, space: Space, members: Members, starts: int) -> None:
        self.space, self.members, self.starts = space, members, starts
        self.patterns = 0
        self.leaders = np.empty((0, space.problem.k), np.intp)
        self._costs = np.empty(0, np.float32)

    def search(self, batches: Iterator[np.ndarray], rng: np.random.Generator) -> None:
        # The first batches show whether patterns are few enough to afford finer cells.
        sizes, seen, swept = np.diff(self.members.offsets), [], 0
        for batch in batches:
            seen.append(batch)
            swept += self.starts * int(sizes[batch].sum())
            if swept * _CELL_STEP > _SWEEP_ENTRIES or sum(map(len, seen)) > 2**16:
                swept = _SWEEP_ENTRIES
                break
        self.space.check_clock()
        cells = self._cells(swept)
        table = cell_table(self.space, self.members.rows, cells, rng)
        seed = int(rng.integers(2**62))
        for batch in chain(seen, batches):
            entries = self.starts * cells * int(sizes[batch].sum())
            parts = np.array_split(batch, min(len(batch), 1 + entries // _TASK_ENTRIES))
            self._keep_best(self.space.map(lambda p: self._search(table, p, seed), parts, entries))
            self.space.check_clock()

    def _cells(self, swept: int) -> int:
        problem = self.space.problem
        cells = min(_SWEEP_ENTRIES // swept, _LARGEST_TABLE // problem.n, _MOST_CELLS)
        needed = -(-len(self.space.clients.rows) // _CELL_STEP)
        return _CELL_STEP * max(1, min(cells // _CELL_STEP, needed))

    def _search(
        self, table: np.ndarray, patterns: np.ndarray, seed: int
    ) -> tuple[np.ndarray, np.ndarray]:
        # Results must not be lost to the clock, so late tasks do nothing instead of raising.
        patterns = np.array(patterns[:0] if self.space.out_of_time() else patterns, np.int32)
        return search_patterns(table, self.members.offsets, patterns, self.starts, seed)

    def _keep_best(self, results: list[tuple[np.ndarray, np.ndarray]]) -> None:
        costs, rows = map(np.concatenate, zip(*results, strict=True))
        self.patterns += len(costs)
        room = _PROMOTED_PER_START * self.starts
        entering = costs < (self._costs[-1] if len(self._costs) == room else np.inf)
        costs = np.concatenate([self._costs, costs[entering]])
        centers = np.concatenate([self.leaders, self.members.rows[rows[entering]]])
        kept = np.argsort(costs, kind="stable")[:room]
        self._costs, self.leaders = costs[kept], centers[kept]
