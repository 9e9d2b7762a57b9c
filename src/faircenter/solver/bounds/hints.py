"""Better answers from what the relaxation has learned: which facilities are worth a look."""

import numpy as np

from faircenter.solver.bounds.relaxation import ENTRY_WORK, Relaxation
from faircenter.solver.costs.choice import lists_are_long
from faircenter.solver.costs.list_space import ranked_costs
from faircenter.solver.search.core import best_in_core
from faircenter.solver.search.wandering import wander

# Annealing among more facilities finds what the relaxation undervalues, and settles more slowly.
_ROWS_PER_CENTER, _FEWEST_ROWS = 4, 96
# So searches take turns at these multiples of the facilities that the relaxation uses.
_BREADTHS = (3, 2, 1)
# For each unit of effort: the visits to each facility, and the most costs that they may read.
_VISITS, _MOST_READS = 200, 2**27
# Long lists get this much less effort: visits are dear, and with few centres they seldom help.
_LONG_LIST_THRIFT = 16
# A visit's overhead, in costs read.
_VISIT_READS = 200
# Past this gap an integer program takes long, and annealing does better.
_CORE_GAP = 0.002
# Centres in one piece of a large core, and pieces for each unit of effort. Larger ones find more.
_PIECE_CENTERS, _PIECES = 24, 24
_COVERED_CENTERS = 4


class Hints:
    """Drawn from the root, once its bound is raised."""

    def __init__(self, relaxation: Relaxation) -> None:
        self.incumbent, self.space, root = relaxation.incumbent, relaxation.space, relaxation.root
        self._rows, self._usage = root.usage
        with_each = relaxation.prove(root, root.multipliers).with_each
        self._ranked = root.candidates[np.argsort(with_each, kind="stable")]
        self._cores: set[tuple[float, int]] = set()

    def anneal(self, effort: int) -> float:
        """Returns the work that it took."""
        space, k = self.space, self.space.problem.k
        if lists_are_long(space) and not (effort := effort // _LONG_LIST_THRIFT):
            return 0.0
        breadth = _BREADTHS[effort.bit_length() % len(_BREADTHS)] * (self._usage > 0.01).sum()
        rows = self._ranked[: max(breadth, _ROWS_PER_CENTER * k, _FEWEST_ROWS)]
        reads = len(space.clients.rows) * min(_COVERED_CENTERS / k, 1)
        visits = int(effort * max(min(_VISITS * len(rows), _MOST_READS / reads), 8 * len(rows)))
        found = wander(space, self.incumbent.centers, rows, visits, space.context.rng(4, effort))
        if found is not None:
            self.incumbent.search_from([found], rows)
        return visits * ENTRY_WORK * (reads + _VISIT_READS)

    def core_pays(self, bound: float) -> bool:
        return bound >= self.incumbent.cost * (1 - _CORE_GAP)

    def solve_core(self, effort: int) -> None:
        """Keep the centres that the relaxation agrees with, and choose the rest among what it uses.

        More effort keeps fewer and offers more.
        """
        incumbent, level = self.incumbent, min(effort.bit_length(), 4)
        if (incumbent.cost, level) in self._cores:
            return
        self._cores.add((incumbent.cost, level))
        doubt = 0.04 / 3 ** (level - 1)
        sure, used = self._rows[self._usage > 1 - doubt], self._rows[self._usage > doubt]
        if self._exchange(np.setdiff1d(incumbent.centers, sure), used):
            return
        # Too large for one program: take a neighbourhood of centres at a time.
        problem, rng = self.space.problem, self.space.context.rng(5, effort)
        waiting = rng.permutation(np.setdiff1d(incumbent.centers, sure))
        for _ in range(_PIECES * effort if problem.k > _PIECE_CENTERS else 0):
            if len(waiting) == 0:
                return
            away = problem.costs(self.space.facilities, [problem.costs(waiting[:1]).argmin()])[:, 0]
            centers = incumbent.centers[np.argsort(away[incumbent.centers], kind="stable")]
            reach = away[centers[_PIECE_CENTERS]]
            self._exchange(np.setdiff1d(centers[:_PIECE_CENTERS], sure), used[away[used] <= reach])
            waiting = waiting[1:][away[waiting[1:]] > away[centers[_PIECE_CENTERS // 2]]]

    def _exchange(self, leaving: np.ndarray, offered: np.ndarray) -> bool:
        """Replace `leaving` by the best of them and `offered`. False if that is too hard."""
        space, centers = self.space, self.incumbent.centers
        if len(leaving) == 0:
            return True
        kept, everyone = np.setdiff1d(centers, leaving), np.arange(len(space.clients.rows))
        rows = np.setdiff1d(np.union1d(offered, leaving), kept)
        radii = ranked_costs(space, centers, _COVERED_CENTERS, everyone, True)
        if (found := best_in_core(space, kept, rows, radii)) is not None:
            self.incumbent.search_from([found], self._rows)
        return found is not None
