"""The swap search on neighbour lists. Lists grow until they hold what the centres really cost."""

from copy import copy
from typing import NamedTuple

import numpy as np

from faircenter.solver.costs.list_space import ListSpace, ranked_costs
from faircenter.solver.costs.neighbours import Neighbours, TooDense
from faircenter.solver.kernels.list_swaps import swap_on_lists
from faircenter.solver.kernels.swaps import TOLERANCE
from faircenter.solver.search.swaps import SwapRule, SwapSearch

# Entries read, and facilities visited, between two looks at the clock.
_CALL_ENTRIES, _CALL_VISITS = 2**27, 2**21
# A client that its list fails gets a radius up to this nearest centre.
_COVERED_CENTERS = 3
# Annealing sweeps one in this many facilities this many times for each sweep of all.
_CLOSE, _CLOSE_SWEEPS = 10, 5


class ListSearch(SwapSearch):
    """A search over all clients, whichever are passed."""

    space: ListSpace

    def __init__(self, space: ListSpace, centers: np.ndarray, rule: SwapRule) -> None:
        super().__init__(space, centers, rule)
        self._packed_rule = rule.packed()

    def descend(self, candidates: np.ndarray, *_: object) -> bool:
        """Swap until no candidate lowers the cost, a batch at a time if their lists do not fit."""
        before, position, unchanged, space = self.swaps, 0, 0, self.space
        visits = space.context.rng(3).permutation(candidates)
        while unchanged < len(visits):
            lists, batch, swaps = space.lists, visits, self.swaps
            try:
                if lists is None:
                    batch = np.roll(visits, -position)[: space.listable]
                    lists = self._lists_of(batch)
                self._settle(lists, batch)
            except TooDense:
                space.list_fewer()
                continue
            position += len(batch)
            unchanged = len(batch) + (unchanged if self.swaps == swaps else 0)
        return self.swaps > before

    def glide(self, lists: Neighbours, visits: np.ndarray) -> float:
        """Descend, taking the lists at their word. Returns the cost that they promise."""
        last, settled = np.inf, False
        while not settled:
            end = self._swap(lists, visits, _sweeps_per_call(lists, visits))
            last, settled = end.cost, end.settled or end.cost >= last
        return last

    def anneal(self, lists: Neighbours, heats: np.ndarray, rng: np.random.Generator) -> float:
        """Take swaps that add about these shares of what a centre saves; return the best cost.

        Each stage sweeps all facilities once, and then those that came closest several times.
        A copy then descends, and the best of the copies is kept.
        """
        rows, k = lists.facilities, len(self.centers)
        least, best = np.inf, self.centers
        for heat in heats * self._swap(lists, rows, 0).saving:
            regret = self._shake(lists, rows, 1, heat, rng)
            close = rows[np.argsort(regret[rows], kind="stable")[: max(len(rows) // _CLOSE, 3 * k)]]
            self._shake(lists, close, min(_CLOSE_SWEEPS, _sweeps_per_call(lists, close)), heat, rng)
            trial = copy(self)
            if (cost := trial.glide(lists, rng.permutation(close))) < least:
                least, best = cost, trial.centers
        self.centers = best
        return least

    def _shake(
        self,
        lists: Neighbours,
        rows: np.ndarray,
        sweeps: int,
        heat: float,
        rng: np.random.Generator,
    ) -> np.ndarray:
        visits = np.tile(rng.permutation(rows), sweeps)
        return self._swap(lists, visits, 1, heat * rng.exponential(size=len(visits))).regret

    def cover(self, lists: Neighbours) -> bool:
        """Widen the lists of clients who pay more than their radius; return whether any did."""
        who = np.flatnonzero(lists.lowest(self.centers) >= lists.radii)
        if len(who):
            who = who[ranked_costs(self.space, self.centers, 1, who, True) > lists.radii[who]]
        if len(who):
            radii = np.zeros(len(lists.radii))
            radii[who] = ranked_costs(self.space, self.centers, _COVERED_CENTERS, who, True)
            lists.widen(radii * (1 + 1e-9))
        return len(who) > 0

    def _settle(self, lists: Neighbours, visits: np.ndarray) -> None:
        """Exact costs decide. Swaps that only seemed good for want of longer lists are undone."""
        lists.make_exact(self.centers)
        self.cover(lists)
        cost, settled = _listed_cost(lists, self.centers), False
        while not settled:
            trial = copy(self)
            end = trial._swap(lists, visits, _sweeps_per_call(lists, visits), trusted=lists.exact)
            noted = np.flatnonzero((end.regret < 0) & ~lists.exact)
            lists.make_exact(noted)
            settled = end.settled and not end.swaps and not len(noted)
            if end.swaps:
                grown = trial.cover(lists)
                if (reached := _listed_cost(lists, trial.centers)) < cost * (1 - TOLERANCE / 2):
                    cost, self.centers, self.swaps = reached, trial.centers, trial.swaps
                elif not grown and not len(noted):
                    return  # rounding alone made the swaps
                lists.make_exact(self.centers)

    def _swap(
        self,
        lists: Neighbours,
        visits: np.ndarray,
        sweeps: int,
        slack: np.ndarray | None = None,
        trusted: np.ndarray | None = None,
    ) -> "_Ending":
        self.space.check_clock()
        slack = np.zeros(len(visits)) if slack is None else slack
        trusted = np.ones(len(lists.exact), bool) if trusted is None else trusted
        self.centers = self.centers.copy()
        ending = swap_on_lists(
            *lists.arrays,
            lists.radii,
            self.centers,
            visits,
            slack,
            sweeps,
            trusted,
            self._packed_rule,
        )
        self.swaps += ending[2]
        return _Ending(*ending)

    def _lists_of(self, batch: np.ndarray) -> Neighbours:
        everyone = np.arange(len(self.space.clients.rows))
        radii = ranked_costs(self.space, self.centers, 2, everyone, True)
        return Neighbours(self.space, np.union1d(batch, self.centers), radii * (1 + 1e-9))


class _Ending(NamedTuple):
    cost: float
    saving: float
    swaps: int
    settled: bool
    regret: np.ndarray


def _listed_cost(lists: Neighbours, centers: np.ndarray) -> float:
    lists.make_exact(centers)
    return lists.lowest(centers).sum()


def _sweeps_per_call(lists: Neighbours, visits: np.ndarray) -> int:
    return max(1, min(_CALL_ENTRIES // (lists.size_of(visits) + 1), _CALL_VISITS // len(visits)))
