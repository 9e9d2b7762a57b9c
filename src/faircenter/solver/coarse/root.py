"""The root's bound from ever larger samples of the clients, and at last from all of them."""

from functools import partial

import numpy as np

from faircenter.solver.bounds.relaxation import Relaxation
from faircenter.solver.coarse.ascent import LoggedAscent, Start
from faircenter.solver.coarse.leaves import Layout, Shape, Sites
from faircenter.solver.coarse.pricing import CellPrices
from faircenter.solver.coarse.scores import Capped
from faircenter.solver.coarse.swaps import polish
from faircenter.solver.coarse.working import shortlist, working_set
from faircenter.solver.search.swaps import SwapRule, SwapSearch

# Samples grow by this factor. The first has to show each centre's clients in some detail.
_GROWTH = 6
_FIRST_SAMPLE, _CLIENTS_PER_CENTER = 4096, 256
# The sites that steer the ascent. With fewer, the pass over all would more often bring news.
_SHORTLIST = 2**14
# More facilities make a step dearer, and its value more truthful.
_WORKING_ROWS, _ROWS_PER_CENTER = 512, 48
# The working set grows by this factor after a cheap round that it misled, up to this size.
_ROWS_GROWTH, _MOST_ROWS = 1.25, 3072
_STEPS_PER_ROUND = 40
# Up to this many clients a round is cheap: it is followed by swaps, and given more patience.
_CHEAP_CLIENTS = 2**15
# The ascent has stalled once so many cheap, or dear, rounds close less than this share of the rest.
_CHEAP_PATIENCE, _DEAR_PATIENCE, _STALL_SHARE = 4, 2, 0.1
_OVERSHOOT = 1.001
# The shares of the gap that a sample, and all clients, may use. The rest lets cells stay large.
_SAMPLE_SHARE, _FINAL_SHARE = 0.4, 0.7
# A sample says nothing about smaller gaps.
_FINEST_GAP = 2e-4


class CoarseRoot:
    """Raises the bound of `relaxation.root`, improves the incumbent and drops candidates."""

    def __init__(self, relaxation: Relaxation, shape: Shape) -> None:
        self.relaxation = relaxation
        self.space, self.incumbent = relaxation.space, relaxation.incumbent
        self._layout = Layout(self.space, shape)
        self._everyone = self._layout.all_leaves()
        self._rule = SwapRule.within_quotas(self.space.problem)
        self._rng = self.space.context.rng(17)
        self._rows = max(_WORKING_ROWS, _ROWS_PER_CENTER * self.space.problem.k)
        self._polished, self._optimal = np.inf, False

    def raise_bound(self) -> None:
        selector, layout, everyone = self.relaxation.pricer.selector, self._layout, self._everyone
        start = Start(everyone, self.incumbent.centers)
        scales = start.caps_and_scales(everyone)[1]
        size = max(_FIRST_SAMPLE, _CLIENTS_PER_CENTER * self.space.problem.k)
        ascent = LoggedAscent(selector, start, everyone.sample(size, scales, self._rng))
        while ascent.leaves is not everyone:
            sites = self._shortlist(ascent)
            if size > _CHEAP_CLIENTS / _GROWTH:
                polish(self.incumbent, ascent.leaves, sites, self._rule)
            self._climb(ascent, sites, _SAMPLE_SHARE)
            size *= _GROWTH
            ascent.carry_over(everyone.sample(size, scales, self._rng))
        self.polish()
        sites = self._shortlist(ascent)
        while self.incumbent.cost > 0 and (news := self._prove(ascent, sites)) is not None:
            sites = layout.sites.take(np.union1d(sites.places, layout.place_of[news]))
        self.relaxation.steps += len(ascent.picked)

    def polish(self) -> bool:
        """Swap with all facilities. Return whether that is known to end at a local optimum."""
        if self.incumbent.cost < self._polished:
            self._optimal = polish(self.incumbent, self._everyone, self._layout.sites, self._rule)
            self._polished = self.incumbent.cost
            self._report()
        return self._optimal

    def _shortlist(self, ascent: LoggedAscent) -> Sites:
        layout, labels = self._layout, self.relaxation.pricer.selector.labels
        centers = self.incumbent.centers
        listed = shortlist(layout, labels, _SHORTLIST, centers, self._rng)
        listed[layout.place_of[np.append(ascent.rows, centers)]] = True
        return layout.sites.take(np.flatnonzero(listed))

    def _climb(self, ascent: LoggedAscent, sites: Sites, share: float) -> CellPrices:
        """Ascend until `share` of the gap is left, or it stalls. Return the best prices."""
        leaves, relaxation = ascent.leaves, self.relaxation
        cheap = leaves.size <= _CHEAP_CLIENTS
        history, best = [-np.inf] * (_CHEAP_PATIENCE if cheap else _DEAR_PATIENCE), None
        promised = -np.inf
        while True:
            cost = leaves.cost(self.incumbent.centers)
            gap = cost * max(1 - relaxation.target / (self.incumbent.cost or 1), _FINEST_GAP)
            prices = self._price(Capped(leaves, ascent.caps), ascent.per_quota, sites, ascent.rows)
            prices.refine(partial(_within, 1 / 2, cost, gap))
            best = prices if best is None or prices.value > best.value else best
            missing, gained = cost - share * gap - best.value, best.value - history.pop(0)
            history.append(best.value)
            if missing <= 0 or gained < _STALL_SHARE * missing:
                return best
            if cheap and promised - prices.value > cost - promised:
                self._rows = min(int(self._rows * _ROWS_GROWTH), _MOST_ROWS)
            rows = working_set(sites, prices.promise(), ascent, self._rows)
            rows = np.union1d(rows, self.incumbent.centers)
            promised = ascent.climb(rows, _STEPS_PER_ROUND, _OVERSHOOT * cost, cost - gap / 10)
            if cheap:
                self._search_from(ascent.picked[-1], ascent, cost)

    def _price(
        self, clients: Capped, per_quota: np.ndarray, sites: Sites, known: np.ndarray
    ) -> CellPrices:
        known = np.append(known, self.incumbent.centers)
        return CellPrices(self.relaxation.pricer, clients, per_quota, sites, known)

    def _prove(self, ascent: LoggedAscent, sites: Sites) -> np.ndarray | None:
        """Climb on `sites`, then price all. Return more facilities if those spoilt the bound."""
        relaxation, root = self.relaxation, self.relaxation.root
        listed = self._climb(ascent, sites, _FINAL_SHARE)
        known = sites.rows[np.argsort(listed.promise(), kind="stable")[: self._rows]]
        prices = self._price(listed.scores.clients, listed.per_quota, self._layout.sites, known)
        cost, target = self.incumbent.cost, relaxation.target
        relaxation.pricer.passes += 1
        try:
            prices.refine(lambda value: target if value > target else _within(0.1, cost, 0, value))
        finally:
            self._record(prices)
        if root.bound >= target:
            return None
        if listed.value - prices.value > _STALL_SHARE * (cost - prices.value):
            news = working_set(prices.sites, prices.promise(), ascent, _SHORTLIST // 4)
            if not np.isin(news, sites.rows).all():
                return news
        kept = (prices.rule_out(cost) < cost) | np.isin(prices.sites.rows, self.incumbent.centers)
        root.candidates = np.sort(prices.sites.rows[kept])
        return None

    def _record(self, prices: CellPrices) -> None:
        root, clients = self.relaxation.root, prices.scores.clients
        if prices.bound > root.bound:
            leaves = clients.leaves
            per_client = np.bincount(leaves.places.ravel(), (clients.caps * leaves.weights).ravel())
            root.bound, root.multipliers = prices.bound, np.append(per_client, prices.per_quota)
        self._report()

    def _search_from(self, picks: np.ndarray, ascent: LoggedAscent, cost: float) -> None:
        problem = self.space.problem
        if problem.quotas.met_by(problem.groups[picks].sum(axis=0)):
            search = SwapSearch(self.space, picks, self._rule)
            search.descend(ascent.rows, ascent.leaves.as_clients())
            if ascent.leaves.cost(search.centers) < cost:
                self.incumbent.offer(search.centers)
                self._report()

    def _report(self) -> None:
        bound = self.relaxation.root.bound or None
        self.space.context.report(self.incumbent.centers, self.incumbent.cost, bound)


def _within(share: float, cost: float, gap: float, value: float) -> float:
    """A bound that loses `share` of the gap that `value` leaves, or of `gap` if that is more."""
    return value - share * max(cost - value, gap)
