"""The Lagrangian bound from cells of facilities, which are split until the bound is high enough."""

from collections.abc import Callable

import numpy as np

from faircenter.solver.bounds.pricing import Pricer
from faircenter.solver.coarse.leaves import Sites
from faircenter.solver.coarse.scores import Capped, CellScores
from faircenter.solver.kernels.cell_bounds import lowest_of_classes

# A round refines a little more than it must, by this share of the room that the goal leaves,
# which saves many rounds at the end.
_EXTRA = 0.2
# Ruling sites out may take this share of the work of the plain pass that it would spare them.
_RULING_SHARE = 0.02


class CellPrices:
    """No k of `sites` that meet the quotas cost the clients less than `bound`.

    Refining cannot raise that above `value`, which the facilities scored so far attain.
    """

    def __init__(
        self,
        pricer: Pricer,
        clients: Capped,
        per_quota: np.ndarray,
        sites: Sites,
        known: np.ndarray,
    ) -> None:
        """The `known` facilities are scored at once; some k of them must meet the quotas."""
        self.sites, self.scores = sites, CellScores(clients, sites)
        self._selector = selector = pricer.selector
        self._labels = selector.labels[sites.rows]
        self._classes = int(self._labels.max()) + 1
        self._rebates = np.einsum("fq,q->f", selector.rows[sites.rows], per_quota)
        self._base = clients.paid + (selector.demands * per_quota).sum()
        self._base -= pricer.rounding * (clients.paid + per_quota.sum())
        self.bound, self.value = -np.inf, np.inf
        self.per_quota = per_quota
        self.scores.score(np.flatnonzero(np.isin(sites.rows, known, kind="table")))
        self.scores.refine(np.flatnonzero(~self.scores.scored))

    def refine(self, goal: Callable[[float], float]) -> None:
        """Split cells until the bound reaches `goal(value)`."""
        scores = self.scores
        while True:
            self.value = self._choose(np.where(scores.scored, scores.guesses, np.inf))[0]
            self.bound, with_each = self._choose(scores.bounds)
            aim = goal(self.value)
            # The k picks share what is missing, so none has to make up for more than its part.
            limit = self.bound + (aim - self.bound + _EXTRA * (self.value - aim)) / self._selector.k
            doubtful = np.flatnonzero((with_each <= limit) & ~scores.exact)
            if self.bound >= aim or len(doubtful) == 0:
                return
            scores.refine(doubtful)

    def rule_out(self, cost: float) -> np.ndarray:
        """For each site, a bound on any answer that includes it, raised to `cost` where cheap."""
        scores, clients = self.scores, self.scores.clients
        before = clients.work
        while True:
            with_each = self._select(scores.bounds - self._rebates, self._labels)[1]
            doubtful = np.flatnonzero((with_each < cost) & ~scores.scored)
            if clients.work - before >= _RULING_SHARE * len(doubtful) * clients.leaves.size:
                return with_each
            scores.refine(doubtful)

    def promise(self) -> np.ndarray:
        """For each site, a guess at the relaxation's value if it had to be a centre."""
        return self._choose(self.scores.guesses)[1]

    def _choose(self, scores: np.ndarray) -> tuple[float, np.ndarray]:
        """Only the best of each class can be picked, and the next shows what a member must beat."""
        scores = scores - self._rebates
        table = lowest_of_classes(scores, self._labels, self._classes, self._selector.k + 1)
        best = table[table >= 0]
        total, with_best = self._select(scores[best], self._labels[best])
        others, last = np.full(self._classes, np.inf), np.isin(best, table[:, -1])
        others[self._labels[best[last]]] = with_best[last] - scores[best[last]]
        with_each = scores + others[self._labels]
        with_each[best] = with_best
        return total, with_each

    def _select(self, scores: np.ndarray, labels: np.ndarray) -> tuple[float, np.ndarray]:
        chosen = self._selector.select(scores, labels, 0, self._selector.k, each=True)
        assert chosen.with_each is not None
        return self._base + chosen.total, self._base + chosen.with_each
