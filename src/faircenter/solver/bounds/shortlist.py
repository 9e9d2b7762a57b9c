"""Raising a node's bound where every facility is near many clients.

Three nested sets of facilities keep it cheap. The ascent sees a small cached working set. That is
refreshed from a shortlist, and the shortlist from a pass over all candidates, which alone proves
a bound. Each such pass also drops the candidates that cannot be in a better answer.
"""

import numpy as np

from faircenter.solver.bounds.ascent import Ascent
from faircenter.solver.bounds.node import Node, Usage
from faircenter.solver.bounds.relaxation import Relaxation, most_promising
from faircenter.solver.search.swaps import SwapRule, SwapSearch

# A working set fits the second cache if it can. More rows mislead less and slow every step.
_WORKING_PAIRS = 2**19
_WORKING_ROWS = 128
_LARGEST_WORKING_PAIRS = 2**26
# A longer shortlist makes each round dearer and full passes rarer.
_SHORTLIST = 1024
_SCREEN_CLIENTS = 2048
_STEPS_PER_ROUND = 20
_ROUNDS_PER_SEARCH = 4
# The ascent has stalled once a few rounds close less than this share of what is missing.
# A child starts near its summit and gains slowly, yet splitting it would cost more.
_STALL_SHARE, _CHILD_STALL_SHARE = 0.1, 0.03
_STALL_ROUNDS = 4
_FIRST_RADIUS = 0.2
# Steps aim just past the incumbent's cost; aimed at it, they would shrink before they arrive.
_OVERSHOOT = 1.001


class ShortlistClimb:
    def __init__(self, relaxation: Relaxation, node: Node) -> None:
        self.relaxation, self.node, self.incumbent = relaxation, node, relaxation.incumbent
        self.space = space = relaxation.space
        clients = len(space.clients.rows)
        affordable = min(_WORKING_ROWS, _LARGEST_WORKING_PAIRS // clients)
        self._working_size = max(_WORKING_PAIRS // clients, affordable, 6 * space.problem.k)
        self._shortlist_size = max(_SHORTLIST, 4 * self._working_size)
        scales = relaxation.scales(len(node.multipliers) - clients)
        self._ascent = Ascent(relaxation.pricer, node, scales)

    def run(self) -> None:
        """Improve the node in place until it reaches the target or stalls."""
        relaxation, node, ascent = self.relaxation, self.node, self._ascent
        shortlist, multipliers = self._first_shortlist(), node.multipliers
        while True:
            promised, multipliers = self._climb(shortlist, multipliers)
            if relaxation.searching and (node is relaxation.root or node.bound < relaxation.target):
                latest = list(ascent.recent_picks) if node is relaxation.root else [ascent.picks]
                self.incumbent.search_from(latest, ascent.rows)
            if len(shortlist) >= len(node.candidates) or node.bound >= relaxation.target:
                return
            prices = relaxation.prove(node, multipliers)
            missing = relaxation.target - prices.bound
            if node.bound >= relaxation.target or promised - prices.bound < _STALL_SHARE * missing:
                return
            staying = most_promising(node.candidates, prices, node, self._shortlist_size // 2)
            shortlist = np.union1d(np.intersect1d(shortlist, node.candidates), staying)

    def _first_shortlist(self) -> np.ndarray:
        """The best replacements for each of the incumbent's centres, with or without quotas."""
        node, problem, centers = self.node, self.space.problem, self.incumbent.centers
        if len(node.candidates) <= 2 * self._shortlist_size:
            return node.candidates
        if len(node.candidates) < problem.n:
            prices = self.relaxation.prove(node, node.multipliers)
            best = np.argsort(prices.with_each)[: self._shortlist_size]
            return np.union1d(node.candidates[best], prices.picks)
        screen = self.space.sample(_SCREEN_CLIENTS, self.space.context.rng(1))
        rules = SwapRule.within_quotas(problem), SwapRule.free(problem)
        ranked = [SwapSearch(self.space, centers, r).rank(node.candidates, screen) for r in rules]
        best = np.concatenate([ranking.rows[: self._shortlist_size // 2] for ranking in ranked])
        return np.union1d(best, centers)

    def _climb(self, shortlist: np.ndarray, multipliers: np.ndarray) -> tuple[float, np.ndarray]:
        """Ascend as if only the shortlist existed; return the best bound and its multipliers."""
        relaxation, node, ascent = self.relaxation, self.node, self._ascent
        complete = len(shortlist) >= len(node.candidates)
        best, trial, radius = -np.inf, multipliers, _FIRST_RADIUS
        stall = _STALL_SHARE if node is relaxation.root else _CHILD_STALL_SHARE
        history = [best] * _STALL_ROUNDS
        while node.bound < relaxation.target:
            if complete:
                prices, shortlist = relaxation.prove(node, trial), node.candidates
            else:
                prices = relaxation.pricer.price(trial, node.forced, shortlist, node.regions)
            if best > -np.inf:
                radius *= _trust(prices.bound - best, ascent.value - best)
            if prices.bound > best:
                best, multipliers = prices.bound, trial
            history.append(best)
            # A full pass is dear and finds more facilities, so leave a margin before one.
            goal = relaxation.target if complete else (relaxation.target + self.incumbent.cost) / 2
            gained = best - history[-1 - _STALL_ROUNDS]
            if max(node.bound, best) >= goal or gained < stall * (goal - best):
                break
            rows = most_promising(shortlist, prices, node, self._working_size)
            ascent.work_on(rows, multipliers)
            self._one_round(np.inf if len(shortlist) <= self._working_size else radius)
            trial = ascent.multipliers
            searching = relaxation.searching and node is relaxation.root
            if searching and len(history) % _ROUNDS_PER_SEARCH == 0:
                self.incumbent.search_from([ascent.picks], ascent.rows)
        return best, multipliers

    def _one_round(self, radius: float) -> None:
        relaxation, ascent, cost = self.relaxation, self._ascent, self.incumbent.cost
        before = ascent.steps
        ascent.climb(_STEPS_PER_ROUND, _OVERSHOOT * cost, cost, radius)
        self.node.usage = Usage(ascent.rows, ascent.usage)
        relaxation.steps += ascent.steps - before
        pairs = len(ascent.rows) * len(self.space.clients.rows)
        relaxation.work += _STEPS_PER_ROUND * (pairs + _WORKING_PAIRS)
        if relaxation.searching:
            self.incumbent.offer(ascent.picks)


def _trust(gained: float, promised: float) -> float:
    """Widen the ascent's radius when the working set told the truth, and narrow it after a loss."""
    return 1.3 if gained >= promised / 2 else 1.0 if gained > 0 else 0.5
