"""The best feasible centres found so far."""

import numpy as np

from faircenter.solver.costs.list_space import ListSpace
from faircenter.solver.costs.space import Space
from faircenter.solver.search.starts import best_distinct, new_search
from faircenter.solver.search.swaps import SwapRule


class Incumbent:
    def __init__(self, space: Space, centers: np.ndarray) -> None:
        self.space = space
        self.centers = np.array(centers, np.intp)
        self.cost = space.problem.cost(centers)
        self._rule = SwapRule.within_quotas(space.problem)
        space.context.report(self.centers, self.cost)
        self._tried: set[frozenset[int]] = set()

    def offer(self, centers: np.ndarray) -> None:
        """Keep `centers` if they meet the quotas at a lower cost."""
        if not self._is_feasible(centers):
            return
        # Lists never overstate a cost, and refute most offers without a pass.
        lists = self.space.lists if isinstance(self.space, ListSpace) else None
        if lists is not None and lists.lowest(centers).sum() >= self.cost * (1 - 1e-14):
            return
        if (cost := self.space.problem.cost(centers)) < self.cost:
            self.centers, self.cost = centers, cost
            self.space.context.report(centers, cost)

    def search_from(self, starts: list[np.ndarray], candidates: np.ndarray) -> None:
        """Offer what swaps with `candidates` make of each feasible start not yet tried."""
        new = {frozenset(centers): centers for centers in starts if self._is_feasible(centers)}
        space = self.space
        searches = [
            new_search(space, new[key], self._rule) for key in new if key not in self._tried
        ]
        self._tried.update(new)
        # Searches on lists may widen them, so they take turns.
        pairs = 0 if space.is_sparse else len(searches) * len(candidates) * len(space.clients.rows)
        space.map(lambda search: search.descend(candidates, space.clients), searches, pairs)
        for search in best_distinct(space, searches, 1, space.clients):
            self.offer(search.centers)

    def polish(self, candidates: np.ndarray) -> None:
        """Leave no swap with `candidates` that would lower the cost."""
        search = new_search(self.space, self.centers, self._rule)
        search.exact = True
        try:
            search.descend(candidates, self.space.clients)
        finally:
            if search.swaps:
                self.offer(search.centers)

    def _is_feasible(self, centers: np.ndarray) -> bool:
        problem = self.space.problem
        return len(centers) == problem.k and problem.quotas.met_by(problem.groups[centers].sum(0))
