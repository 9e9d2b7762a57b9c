"""Within-class searches on merged clients, for a stream of patterns of any length."""

from collections.abc import Iterable
from functools import partial
from itertools import chain

import numpy as np

from faircenter.solver.costs.cells import cell_table
from faircenter.solver.costs.space import Space
from faircenter.solver.kernels.within_class import search_patterns
from faircenter.solver.search.members import Members

_CELL_STEP = 64
_MOST_CELLS = 1024
_LARGEST_TABLE = 2**24
_FEW_PATTERNS = 2**16
# Table entries read in one sweep over all patterns and starts, and in one task.
_SWEEP_ENTRIES = 2**30
_TASK_ENTRIES = 2**24


class PatternScreen:
    """Searches a stream of patterns and keeps in `leaders` the centres of the `room` cheapest."""

    def __init__(self, space: Space, members: Members, starts: int, room: int) -> None:
        self.space, self.members, self.starts, self.room = space, members, starts, room
        self.patterns = 0
        self.leaders = np.empty((0, space.problem.k), np.intp)
        self._costs = np.empty(0, np.float32)

    def search(self, patterns: Iterable[np.ndarray], rng: np.random.Generator) -> None:
        batches = iter(patterns)
        # The first batches show whether patterns are few enough to afford finer cells.
        sizes, seen, swept = np.diff(self.members.offsets), [], 0
        for batch in batches:
            seen.append(batch)
            swept += self.starts * int(sizes[batch].sum())
            if swept * _CELL_STEP > _SWEEP_ENTRIES or sum(map(len, seen)) > _FEW_PATTERNS:
                swept = _SWEEP_ENTRIES
                break
        self.space.check_clock()
        cells = self._cells(swept)
        table = cell_table(self.space, self.members.rows, cells, rng)
        search = partial(self._search, table, int(rng.integers(2**62)))
        for batch in chain(seen, batches):
            entries = self.starts * cells * int(sizes[batch].sum())
            parts = np.array_split(batch, min(len(batch), 1 + entries // _TASK_ENTRIES))
            self._keep_best(self.space.map(search, parts, entries))
            self.space.check_clock()

    def _cells(self, swept: int) -> int:
        cells = min(_SWEEP_ENTRIES // swept, _LARGEST_TABLE // len(self.members.rows), _MOST_CELLS)
        needed = -(-len(self.space.clients.rows) // _CELL_STEP)
        return _CELL_STEP * max(1, min(cells // _CELL_STEP, needed))

    def _search(
        self, table: np.ndarray, seed: int, patterns: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        # Results must not be lost to the clock, so late tasks do nothing instead of raising.
        patterns = np.array(patterns[:0] if self.space.out_of_time() else patterns, np.int32)
        return search_patterns(table, self.members.offsets, patterns, self.starts, seed)

    def _keep_best(self, results: list[tuple[np.ndarray, np.ndarray]]) -> None:
        costs, rows = map(np.concatenate, zip(*results, strict=True))
        self.patterns += len(costs)
        entering = costs < (self._costs[-1] if len(self._costs) == self.room else np.inf)
        costs = np.concatenate([self._costs, costs[entering]])
        centers = np.concatenate([self.leaders, self.members.rows[rows[entering]]])
        kept = np.argsort(costs, kind="stable")[: self.room]
        self._costs, self.leaders = costs[kept], centers[kept]
