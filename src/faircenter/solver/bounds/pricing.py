"""The Lagrangian bound for given multipliers. Every proof comes from here; see docs/bound.md."""

from typing import NamedTuple

import numpy as np

from faircenter.solver.bounds.node import Region
from faircenter.solver.bounds.picks import Selector
from faircenter.solver.costs.space import Space

_UNIT = 2.0**-53


class Prices(NamedTuple):
    """A bound, the facilities that attain it, and for each candidate a bound if it is a centre."""

    bound: float
    picks: np.ndarray
    with_each: np.ndarray


class Pricer:
    def __init__(self, space: Space) -> None:
        self.space = space
        self.selector = Selector(space.problem)
        self.passes = 0
        problem = space.problem
        terms = len(space.clients.rows) + space.axes + len(self.selector.demands) + problem.k + 16
        # No float64 sum of the bound is off by more than this share of the multipliers' sum.
        self.rounding = 4 * (problem.k + 1) * terms * _UNIT

    def price(
        self,
        multipliers: np.ndarray,
        forced: np.ndarray,
        candidates: np.ndarray,
        regions: tuple[Region, ...] = (),
        sharp: bool = True,
    ) -> Prices:
        """Bound every choice of `forced` and some `candidates` that meets the quotas.

        Unless `sharp`, the bound may keep float32's small shortfall.
        """
        selector, weights = self.selector, self.space.clients.weights
        per_client, per_quota = np.split(multipliers, [len(weights)])
        paid = per_client.sum()
        self.passes += 2 * len(candidates) > self.space.problem.n

        def scores_of(rows: np.ndarray, exact: bool) -> np.ndarray:
            rebates = np.einsum("fq,q->f", selector.priced(rows, regions)[0], per_quota)
            return self.space.scores(per_client, rows, exact) - rebates

        demands = selector.priced(forced, regions)[1]
        base = (
            paid
            + (demands * per_quota).sum()
            + (scores_of(forced, True).sum() if len(forced) else 0)
        )
        base -= self.rounding * (paid + per_quota.sum())
        scores = scores_of(candidates, False)
        exact = np.full(len(candidates), self.space.scores_exactly)
        labels, state = selector.labels[candidates], selector.state_of(forced)
        batch = count = selector.k - len(forced)
        while True:
            picks, total, with_each = selector.select(scores, labels, state, count, each=True)
            assert with_each is not None
            if not sharp or exact[picks].all():
                return Prices(base + total, candidates[picks], base + with_each)
            # Rounded scores are too low. Once the picks are exact, so is the bound.
            batch *= 2
            redo = np.union1d(picks, np.argsort(with_each)[:batch])
            redo = redo[~exact[redo]]
            scores[redo], exact[redo] = scores_of(candidates[redo], True), True
