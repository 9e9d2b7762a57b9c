"""Single-swap local search: float32 passes nominate facilities, exact arithmetic decides."""

import sys
from typing import NamedTuple

import numpy as np

from faircenter.problem import Problem
from faircenter.solver.costs.space import Clients, Space
from faircenter.solver.kernels.exact import nearest_two
from faircenter.solver.kernels.swaps import TOLERANCE, cheapest_swaps, swap_to_optimum

# Costs held at once for the exact search, and the fewest candidates that it is given.
_BLOCK_PAIRS = 2**16
_FEWEST_ROWS = 12
_SHORTLIST = 256
# Swaps times clients between two looks at the clock.
_CALL_CLIENTS = 2**21
_FEWEST_SWAPS = 16


class SwapRule(NamedTuple):
    """A swap is allowed if every group keeps from `lower` to `upper` seats."""

    groups: np.ndarray
    lower: np.ndarray
    upper: np.ndarray

    @classmethod
    def free(cls, problem: Problem) -> "SwapRule":
        return cls(np.zeros((problem.n, 0), bool), np.zeros(0, np.int64), np.zeros(0, np.int64))

    @classmethod
    def within_quotas(cls, problem: Problem) -> "SwapRule":
        return cls(problem.groups, problem.at_least, problem.quotas.ceiling)

    @classmethod
    def within_classes(cls, problem: Problem, centers: np.ndarray) -> "SwapRule":
        """A swap leaves every seat count as it is exactly when it stays in one class."""
        seats = problem.groups[centers].sum(axis=0)
        return cls(problem.groups, seats, seats)

    def packed(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The same with 64 memberships to a word."""
        octets = np.packbits(self.groups, axis=1, bitorder="little")
        words = np.zeros((len(octets), -(-octets.shape[1] // 8) * 8), np.uint8)
        words[:, : octets.shape[1]] = octets
        return words.view("<u8"), self.lower, self.upper

    def allowed(self, centers: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """Which of `rows` may replace which centre: centres by rows."""
        held, offered = self.groups[centers], self.groups[rows].T
        seats = held.sum(axis=0)
        needed, barred = held & (seats <= self.lower), ~held & (seats >= self.upper)
        allowed = np.ones((len(centers), len(rows)), bool)
        for slot, group in np.argwhere(needed | barred):
            allowed[slot] &= offered[group] == needed[slot, group]
        return allowed


class Ranking(NamedTuple):
    """Candidates, promising ones first, and which of them might lower the cost."""

    rows: np.ndarray
    hopeful: np.ndarray


class SwapSearch:
    """One run of local search. `centers` is valid at every moment, so the clock may cut in.

    Unless it is `exact`, a cached float32 matrix may stand in for the costs.
    """

    def __init__(self, space: Space, centers: np.ndarray, rule: SwapRule) -> None:
        self.space = space
        self.centers = np.array(centers, np.intp)
        self.rule = rule
        self.swaps = 0
        self.exact = False
        self.shortlist_size = max(_SHORTLIST, 8 * len(centers))

    def descend(self, candidates: np.ndarray, clients: Clients, rounds: int = sys.maxsize) -> bool:
        """Swap until no candidate lowers the cost on `clients`; return whether any did.

        A round is one pass over the candidates. With few `rounds` the search may end short of that.
        """
        batch = max(_BLOCK_PAIRS // len(clients.rows), _FEWEST_ROWS, 2 * len(self.centers))
        if len(candidates) <= batch:
            return self._descend_exactly(candidates, clients)
        narrower = self.shortlist_size if len(candidates) > 2 * self.shortlist_size else batch
        before = self.swaps
        for _ in range(rounds):
            rows, hopeful = self.rank(candidates, clients)
            if hopeful[:narrower].any() and self.descend(rows[:narrower], clients):
                continue
            doubtful = rows[narrower:][hopeful[narrower:]]
            batches = (doubtful[at : at + batch] for at in range(0, len(doubtful), batch))
            if not any(self._descend_exactly(rows, clients) for rows in batches):
                break
        return self.swaps > before

    def rank(self, candidates: np.ndarray, clients: Clients) -> Ranking:
        """Judge each candidate against all k removals in one pass.

        The centres take turns to nominate their best replacement, so that none is crowded out.
        """
        centers, k = self.centers, len(self.centers)
        nearest, lowest = nearest_two(self.space.costs(centers, clients, self.exact), np.arange(k))
        cost = (lowest[0] * clients.weights).sum()
        order = np.argsort(nearest.astype(np.min_scalar_type(k)), kind="stable")
        ends = np.bincount(nearest, minlength=k).cumsum()

        def best_swap(rows: np.ndarray, sums: np.ndarray) -> np.ndarray:
            return cheapest_swaps(sums, self.rule.allowed(centers, rows))

        rows = candidates[~np.isin(candidates, centers, kind="table")]
        rows = rows[self.rule.allowed(centers, rows).any(axis=0)]
        caps = lowest.take(order, axis=1)
        after, slots = self.space.segment_sums(
            rows, clients.reordered(order), caps, ends, best_swap
        ).T
        turns = _in_turns(after, slots.astype(np.min_scalar_type(k)))
        return Ranking(rows[turns], (after[turns] < cost * (1 - TOLERANCE)) & (cost > 0))

    def shortlist(self, candidates: np.ndarray, screen: Clients, times: int = 1) -> np.ndarray:
        """The candidates that promise most on `screen`, `times` the usual number of them."""
        return self.rank(candidates, screen).rows[: times * self.shortlist_size]

    def descend_on(self, rows: np.ndarray, costs: np.ndarray, weights: np.ndarray) -> float:
        """Search a block of exact costs whose sorted `rows` include the centres."""
        chosen = np.searchsorted(rows, self.centers)
        groups, lower, upper = self.rule
        most = max(_CALL_CLIENTS // len(weights), _FEWEST_SWAPS)
        while True:
            cost, swaps = swap_to_optimum(costs, weights, chosen, groups[rows], lower, upper, most)
            self.centers, self.swaps = rows[chosen], self.swaps + swaps
            if swaps < most:
                return cost
            self.space.check_clock()

    def _descend_exactly(self, candidates: np.ndarray, clients: Clients) -> bool:
        self.space.check_clock()
        rows, before = np.union1d(self.centers, candidates), self.swaps
        self.descend_on(rows, self.space.costs(rows, clients, self.exact), clients.weights)
        return self.swaps > before


def _in_turns(values: np.ndarray, slots: np.ndarray) -> np.ndarray:
    """Order entries by their rank within their slot."""
    by_value = np.argsort(values)
    by_slot = by_value[np.argsort(slots[by_value], kind="stable")]
    sizes = np.bincount(slots)
    ranks = np.arange(len(values)) - np.repeat(sizes.cumsum() - sizes, sizes)
    return by_slot[np.argsort(ranks, kind="stable")]
