"""Primal heuristics: better answers from the fractional solution and the reduced costs."""

import logging
from dataclasses import replace

import numpy as np

from faircenter.solver import tuning
from faircenter.solver.bounds.gains import Gains
from faircenter.solver.bounds.node import Node
from faircenter.solver.bounds.pricing import Pricing
from faircenter.solver.bounds.relaxation import Relaxation
from faircenter.solver.bounds.steps import pdhg_round
from faircenter.solver.costs.assignment import assign
from faircenter.solver.costs.sets import union
from faircenter.solver.search.annealing import sweep_work
from faircenter.solver.search.core import improve_in_core

log = logging.getLogger("faircenter")


class Heuristics:
    """They share a part of the work, and each tries twice as hard as the time before."""

    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation, self.search, self.costs = relaxation, relaxation.search, relaxation.costs
        self._methods = {"dive": self._dive, "annealing": self._anneal, "core": self._solve_core}
        self._calls = dict.fromkeys(self._methods, 0)
        self._debts = dict.fromkeys(self._methods, 0.0)
        self.gains, self._began = Gains(), self.costs.effort.work
        self._ranked = self.costs.facilities[:0]
        self._rng = self.costs.context.rng(4)

    def due(self, share: float) -> bool:
        """Whether they have had no more than this share of the work since they were made."""
        return self.gains.work <= share * (self.costs.effort.work - self._began)

    def learn(self, pricing: Pricing) -> None:
        """Note which facilities the root's reduced costs favour."""
        self._ranked = pricing.rows[np.argsort(pricing.reduced, kind="stable")]

    def run(self) -> None:
        """Run the one that has had least work. One that succeeds is forgiven half of its work."""
        cost, before = self.search.cost, self.costs.effort.work
        # The core's integer program knows sums alone.
        close = self.relaxation.root.bound >= cost * (1 - tuning.CORE_GAP) and not self.costs.social
        name = min(
            (it for it in self._methods if close or it != "core"), key=self._debts.__getitem__
        )
        self._methods[name](self._calls[name])
        spent = self.costs.effort.work - before + tuning.CALL_WORK
        self._calls[name] += 1
        self.gains.add(spent, cost - self.search.cost)
        self._debts[name] = (self._debts[name] + spent) / (2 if self.search.cost < cost else 1)
        log.info("%s: cost %.8g", name, self.search.cost)

    def round(self, node: Node) -> None:
        """Local search from the largest shares of the fractional solution, among its support."""
        if len(centers := self._largest(node)) == self.costs.k and self.search.rule.met_by(centers):
            self.search.search_among(node.support, [centers])

    def polish(self) -> None:
        """Anneal among the root's support, for a small share of the work so far."""
        root, costs = self.relaxation.root, self.costs
        rows = union(self._used, self._ranked[: 2 * costs.k + tuning.FEWEST_ROWS // 5])
        sweep = sweep_work(costs.lists(rows, costs.ceilings(rows, self.search.served.second)))
        sweeps = int(min(tuning.POLISH_SHARE * costs.effort.work / sweep, 8 * tuning.SWEEPS))
        if sweeps >= tuning.SWEEPS // 2 and len(centers := self._largest(root)) == costs.k:
            self.search.search_among(rows, [centers], sweeps, tuning.HOT, self._penalties)

    def _dive(self, calls: int) -> None:
        """From the root. Later dives are recombined with the incumbent, which differs in parts."""
        node, incumbent = replace(self.relaxation.root), self.search.served.centers
        # Noise makes each dive break ties in its own way.
        node.shares = node.shares * self._rng.uniform(0.8, 1.2, len(node.shares))
        self._dive_from(node, 0, min(calls, 2))
        node.support, counts = np.unique([incumbent, self.search.latest], return_counts=True)
        if calls and (counts == 1).any():
            root = self.relaxation.root
            node.shares, node.multipliers, node.prices = counts / 2, root.multipliers, root.prices
            self._dive_from(node, tuning.DIVE_ROUNDS, 0)

    def _dive_from(self, node: Node, settling: int, doublings: int) -> None:
        """Go on with PDHG under a rising reward for large shares, until the solution is whole.

        The first `settling` rounds have next to no reward.
        """
        relaxation, k, rows = self.relaxation, self.costs.k, union(node.support, node.forced)
        rising = np.geomspace(*tuning.DIVE_REWARDS, tuning.DIVE_ROUNDS * 2**doublings)
        for reward in np.append(np.full(settling, rising[0] / 8), rising) * relaxation.seat_scale:
            if (node.shares > 0.9).sum() >= 0.99 * k:
                break
            pdhg_round(relaxation, node, rows, reward)
        if len(centers := self._largest(node)) == k:
            rows, around = self._favoured(1), self.search.assign(centers)
            sweeps = tuning.SWEEPS // 2 * (1 + doublings)
            self.search.search_among(rows, [centers], sweeps, tuning.COLD, self._penalties, around)

    def _anneal(self, calls: int) -> None:
        """No one temperature suits all problems, so calls take turns from cool to very hot."""
        served = assign(self.costs, self.search.served.centers)  # with no cost cut short
        hottest = tuning.HOTTEST * max(np.median(served.losses) / served.seat_value, 1)
        heat = np.geomspace(tuning.HOT * 0.7, hottest, 3)[calls % 3]
        rows, sweeps = self._favoured(1 + calls % 2), 2 * tuning.SWEEPS * 2 ** min(calls, 10)
        self.search.search_among(rows, None, sweeps, heat, self._penalties, served)

    def _solve_core(self, calls: int) -> None:
        root, doubt = self.relaxation.root, 0.04 / 3 ** (calls % 4)
        improve_in_core(self.search, root.support, root.shares, doubt, 2 ** min(calls + 1, 8))

    @property
    def _used(self) -> np.ndarray:
        root = self.relaxation.root
        return root.support[root.shares > 0.01]

    @property
    def _penalties(self) -> np.ndarray:
        return np.abs(self.relaxation.root.prices) + 2 * tuning.COLD * self.relaxation.seat_scale

    def _favoured(self, times: int) -> np.ndarray:
        """More facilities find what the relaxation undervalues, and settle more slowly."""
        breadth = max(len(self._used), 2 * self.costs.k, tuning.FEWEST_ROWS // 4)
        return union(self._used, self._ranked[: times * breadth])

    def _largest(self, node: Node) -> np.ndarray:
        return node.support[np.argsort(-node.shares, kind="stable")[: self.costs.k]]
