"""Swap search in which cells of facilities are ruled out at once.

Without one centre each client pays its cost for the others. Take that as its cap, and a facility's
score is what it would save in that centre's place.
"""

import numpy as np

from faircenter.solver.coarse.leaves import Layout, Leaves, Shape, Sites
from faircenter.solver.coarse.scores import Capped, CellScores
from faircenter.solver.costs.space import OutOfTime
from faircenter.solver.feasibility.classes import classify
from faircenter.solver.kernels.swaps import TOLERANCE
from faircenter.solver.search.incumbent import Incumbent
from faircenter.solver.search.swaps import SwapRule, SwapSearch

# The best guesses that are scored in each round. A good swap found early rules out more cells.
_PROBES = 8
# Costs for each client after which a search gives up: near ties can take as long as a plain pass.
_WORK_PER_CLIENT = 40_000


def polish(incumbent: Incumbent, leaves: Leaves, sites: Sites, rule: SwapRule) -> bool:
    """Offer what swaps make of the incumbent. Return whether no site can lower its cost there."""
    search = CellSwaps(leaves, incumbent.centers, rule)
    try:
        return search.descend(sites)
    finally:
        if search.swaps:
            incumbent.offer(search.centers)


def confirm_by_cells(search: SwapSearch) -> bool:
    """Go on with `search` if cells pay. Return whether that left nothing for plain passes to do."""
    shape = Shape.if_cells_pay(search.space)
    if shape is None:
        return False
    try:
        layout = Layout(search.space, shape)
        cells = CellSwaps(layout.all_leaves(), search.centers, search.rule)
        try:
            return cells.descend(layout.sites)
        finally:
            search.centers, search.swaps = cells.centers, search.swaps + cells.swaps
    except OutOfTime:
        return True


class CellSwaps:
    """`centers` is valid at every moment, so the clock may cut in."""

    def __init__(self, leaves: Leaves, centers: np.ndarray, rule: SwapRule) -> None:
        self.leaves, self.rule, self.swaps, self.work = leaves, rule, 0, 0
        self._move_to(np.array(centers, np.intp))

    def descend(self, sites: Sites) -> bool:
        """Swap while one of `sites` helps and work is left. Return whether none can help."""
        k, slot, settled, work = len(self.centers), 0, 0, _WORK_PER_CLIENT * self.leaves.size
        classes, labels = classify(self.rule.groups[sites.rows])
        examples = np.empty(len(classes), np.intp)
        examples[labels] = sites.rows
        while settled < k:
            allowed = self.rule.allowed(self.centers, examples)[slot, labels]
            settled = 1 if self._improve(slot, sites, allowed, work - self.work) else settled + 1
            slot = (slot + 1) % k
            if self.work > work:
                return False
        return self.leaves.layout.shape.exact

    def _move_to(self, centers: np.ndarray) -> None:
        self.centers = centers
        self._nearest, self._first, second = self.leaves.nearest(centers)
        self.cost = self.leaves.total(self._first)
        # No client can pay more than all do now. This keeps caps finite, and their sum precise.
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            most = np.where(self.leaves.weights > 0, 2 * self.cost / self.leaves.weights, 0)
        self._second = np.minimum(second, most)

    def _improve(self, slot: int, sites: Sites, allowed: np.ndarray, work: float) -> bool:
        """Put the best allowed site in this centre's place, if that lowers the cost."""
        clients = Capped(self.leaves, np.where(self._nearest == slot, self._second, self._first))
        allowed = allowed & ~np.isin(sites.rows, self.centers, kind="table")
        present = clients.scores(self.leaves.layout.points_of(self.centers[[slot]]))[0]
        best = _lowest(CellScores(clients, sites), allowed, present - TOLERANCE * self.cost, work)
        self.work += clients.work + len(self.centers) * clients.caps.size
        if best is None:
            return False
        before, cost = self.centers, self.cost
        self._move_to(np.where(np.arange(len(before)) == slot, sites.rows[best], before))
        if self.cost >= cost:  # the saving was rounding
            self._move_to(before)
            return False
        self.swaps += 1
        return True


def _lowest(scores: CellScores, allowed: np.ndarray, limit: float, work: float) -> int | None:
    """The allowed site with the lowest score, if that is below `limit` and found within `work`."""
    best, members = None, np.flatnonzero(allowed)
    while len(members) and scores.clients.work <= work:
        scores.refine(members)
        members = members[scores.bounds[members] < limit]
        probes = members[~scores.exact[members]]
        if len(probes) > _PROBES:
            probes = probes[np.argpartition(scores.guesses[probes], _PROBES)[:_PROBES]]
        scores.score_exactly(probes)
        exact = members[scores.exact[members]]
        if scores.guesses[exact].min(initial=limit) < limit:
            best = int(exact[scores.guesses[exact].argmin()])
            limit = scores.guesses[best]
        members = members[~scores.exact[members] & (scores.bounds[members] < limit)]
    return best
