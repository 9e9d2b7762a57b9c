"""The best feasible centres found so far."""

import numpy as np

from faircenter.search.space import Space
from faircenter.search.swaps import SwapRule, SwapSearch


class Incumbent:
    def __init__(self, space: Space, centers: np.ndarray) -> None:
        self.space = space
        self.centers = np.array(centers, np.intp)
        self.cost = space.problem.cost(centers)
        self._tried: set[frozenset[int]] = set()

    def offer(self, centers: np.ndarray) -> None:
        """Keep `centers` if they meet the quotas at a lower cost."""
        if self._is_feasible(centers) and (cost := self.space.problem.cost(centers)) < self.cost:
            self.centers, self.cost = centers, cost

    def search_from(self, centers: np.ndarray, candidates: np.ndarray) -> None:
        """Offer what swaps with `candidates` make of `centers`, once for each start."""
        if frozenset(centers) in self._tried or not self._is_feasible(centers):
            return
        self._tried.add(frozenset(centers))
        self._descend(centers, candidates)

    def polish(self, candidates: np.ndarray) -> None:
        """Leave no swap with `candidates` that would lower the cost."""
        self._descend(self.centers, candidates)

    def _descend(self, centers: np.ndarray, candidates: np.ndarray) -> None:
        search = SwapSearch(self.space, centers, SwapRule.within_quotas(self.space.problem))
        try:
            search.descend(candidates, self.space.clients)
        finally:
            self.offer(search.centers)

    def _is_feasible(self, centers: np.ndarray) -> bool:
        problem = self.space.problem
        return len(centers) == problem.k and problem.quotas.met_by(problem.groups[centers].sum(0))
