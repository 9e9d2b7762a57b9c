"""The state of a proof: the bound to be reached, and what has been set aside on the way."""

from itertools import chain

import numpy as np

from faircenter.problem import Problem
from faircenter.solver.bounds.node import Node
from faircenter.solver.bounds.pricing import Pricer, Prices
from faircenter.solver.bounds.worth import worth_of_clients
from faircenter.solver.costs.space import Space
from faircenter.solver.search.incumbent import Incumbent

# A gap this small counts as none.
_CLOSED = 1e-9
# Above this gap, the shortfall of float32 lists is not worth making up.
_BLUNT_GAP = 1e-3
# A quota's multiplier moves as fast as those of this share of one centre's clients together.
_SEAT_SHARE = 0.1
_QUICKENING = 2
# Reading a list's entry takes as long as this many costs in a tile.
ENTRY_WORK = 6


class Relaxation:
    """Bounds nodes against an incumbent, which it improves on the way if `searching`.

    `floor` is the least bound of any answer that has been set aside. `work` counts costs read.
    """

    def __init__(self, space: Space, incumbent: Incumbent, gap: float, searching: bool) -> None:
        self.space, self.incumbent, self.searching = space, incumbent, searching
        self.pricer = Pricer(space)
        self.floor = np.inf
        self.steps = 0
        self.work = 0
        self._gap = max(gap * (1 - _CLOSED), _CLOSED, 8 * self.pricer.rounding)
        self._whole = _costs_are_whole(space.problem) and incumbent.cost < 2**50
        first, self._worth = worth_of_clients(incumbent)
        multipliers = np.append(first, np.zeros(len(self.pricer.selector.demands)))
        self.root = Node(space.facilities[:0], space.facilities, multipliers)

    @property
    def target(self) -> float:
        """A node whose bound reaches this cannot spoil the gap."""
        cost = self.incumbent.cost
        return min(cost * (1 - self._gap), np.nextafter(cost - 1, cost) if self._whole else cost)

    def proved(self, bound: float) -> float:
        """What holds for all answers, given a bound on those that were not set aside."""
        bound = min(bound, self.floor, self.incumbent.cost)
        return float(np.ceil(bound) if self._whole else bound)

    def report(self, bound: float) -> None:
        incumbent = self.incumbent
        self.space.context.report(incumbent.centers, incumbent.cost, self.proved(bound) or None)

    def scales(self, priced: int) -> np.ndarray:
        """A multiplier moves in proportion to what its client, or a seat, is likely to be worth."""
        seat = _SEAT_SHARE * self.incumbent.cost / self.space.problem.k
        return np.append(self._worth, np.full(priced, seat))

    def quicken(self, clients: np.ndarray) -> None:
        """These clients' multipliers have further to go than it seemed."""
        self._worth[clients] *= _QUICKENING

    def prove(self, node: Node, multipliers: np.ndarray) -> Prices:
        """Price all candidates, and drop those whose own bound is too high to matter."""
        space = self.space
        sharp = not space.is_sparse or self._gap < _BLUNT_GAP
        prices = self.pricer.price(multipliers, node.forced, node.candidates, node.regions, sharp)
        if np.isnan(prices.with_each).any():  # it would drop its candidate, and pass for a proof
            raise RuntimeError("a bug in faircenter: a bound is not a number")
        share = min(2 * ENTRY_WORK / space.problem.k, 1) if space.is_sparse else 1
        self.work += int(share * len(node.candidates) * len(self._worth))
        if prices.bound > node.bound:
            node.bound, node.multipliers = prices.bound, multipliers.copy()
        # The root keeps all that could beat the incumbent, for the last round of swaps.
        limit = self.incumbent.cost if node is self.root else self.target
        kept = (prices.with_each < limit) | np.isin(node.candidates, prices.picks, kind="table")
        self.floor = min(self.floor, prices.with_each[~kept].min(initial=np.inf))
        node.candidates = node.candidates[kept]
        if node is self.root:
            self.report(node.bound)
        return prices._replace(with_each=prices.with_each[kept])


def most_promising(rows: np.ndarray, prices: Prices, node: Node, size: int) -> np.ndarray:
    """The picks, then what the ascent has been using, then the most attractive of the rest."""
    if len(rows) <= size:
        return rows
    held, shares = node.usage
    used = held[np.argsort(-shares)[: min(size // 2, (shares > 1e-3).sum())]]
    priority = np.where(np.isin(rows, used), -np.inf, prices.with_each)
    return rows[np.lexsort([priority, ~np.isin(rows, prices.picks)])[:size]]


def _costs_are_whole(problem: Problem) -> bool:
    """Then so is the optimum, and a bound may be rounded up."""
    given = chain([problem.weights], problem.points)
    return problem.clients is None and all((row == np.floor(row)).all() for row in given)
