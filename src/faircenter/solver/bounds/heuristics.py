"""Primal heuristics: better answers from the fractional solution and the reduced costs."""

import logging
from dataclasses import replace

import numpy as np

from faircenter.solver import tuning
from faircenter.solver.bounds.node import Node
from faircenter.solver.bounds.pricing import Pricing
from faircenter.solver.bounds.relaxation import Relaxation
from faircenter.solver.bounds.steps import pdhg_round
from faircenter.solver.costs.sets import union
from faircenter.solver.search.core import improve_in_core

log = logging.getLogger("faircenter")


class Heuristics:
    """They get a share of the work, and try twice as hard each time."""

    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation, self.search, self.costs = relaxation, relaxation.search, relaxation.costs
        self._calls, self._spent, self._began = 0, 0.0, self.costs.effort.work
        self._ranked = self.costs.facilities[:0]
        self._rng = self.costs.context.rng(4)
        self._cores: set[tuple[float, int]] = set()

    def due(self, progress: float = 0.5) -> bool:
        """The less `progress` (from 0 to 1) branching has made, the larger is their share."""
        others = self.costs.effort.work - self._began - self._spent
        return self._spent * (4 * progress + 1 / 3) <= others

    def learn(self, pricing: Pricing) -> None:
        """Note which facilities the root's reduced costs favour."""
        self._ranked = pricing.rows[np.argsort(pricing.reduced, kind="stable")]

    def round(self, node: Node) -> None:
        """Local search from the largest shares of the fractional solution, among its support."""
        if len(centers := self._largest(node)) == self.costs.k and self.search.rule.met_by(centers):
            self.search.search_among(node.support, [centers])

    def polish(self) -> None:
        """Anneal among the root's support, for a small share of the work so far."""
        root, costs = self.relaxation.root, self.costs
        rows = union(root.support[root.shares > 0.01], self._ranked[: 2 * costs.k])
        sweep = tuning.READ_WORK * len(rows) * (2 * len(costs.clients) / costs.k + 40)
        sweeps = int(min(costs.effort.work / sweep / 8, 8 * tuning.SWEEPS))
        if sweeps >= tuning.SWEEPS // 2 and len(centers := self._largest(root)) == costs.k:
            self.search.search_among(rows, [centers], sweeps, tuning.HOT, self._penalties)

    @property
    def _penalties(self) -> np.ndarray:
        return np.abs(self.relaxation.root.prices) + 2 * tuning.COLD * self.relaxation.seat_scale

    def run(self) -> None:
        """Dive, anneal, and solve an integer program on a core, while the gap stays open."""
        relaxation, root, before = self.relaxation, self.relaxation.root, self.costs.effort.work
        effort, search = 2**self._calls, self.search
        used = root.support[root.shares > 0.01]
        # Annealing among more facilities finds what the relaxation undervalues, and settles slowly.
        breadth = max(len(used), 2 * self.costs.k, tuning.FEWEST_ROWS // 4) * (1 + self._calls % 3)
        rows = union(used, self._ranked[:breadth])
        penalties = self._penalties
        if len(centers := self._dive(tuning.DIVE_ROUNDS * min(effort, 16))) == self.costs.k:
            sweeps = tuning.SWEEPS // 2 * (1 + self._calls)
            search.search_among(
                rows, [centers], sweeps, tuning.COLD, penalties, search.assign(centers)
            )
            log.info("dive: cost %.8g", search.cost)
        if self._calls and relaxation.target > root.bound:
            heat = tuning.HOT * 2.0 ** (self._calls % 3 - 1)
            search.search_among(rows, None, tuning.SWEEPS * effort, heat, penalties)
            log.info("annealing: cost %.8g", search.cost)
        close = relaxation.target > root.bound >= search.cost * (1 - tuning.CORE_GAP)
        level = min(self._calls, 4)
        if close and level and (search.cost, level) not in self._cores:
            self._cores.add((search.cost, level))
            improve_in_core(search, root.support, root.shares, 0.04 / 3 ** (level - 1), effort)
            log.info("integer program: cost %.8g", search.cost)
        self._calls, self._spent = self._calls + 1, self._spent + self.costs.effort.work - before

    def _dive(self, rounds: int) -> np.ndarray:
        """Go on with PDHG under a rising reward for large shares, until the solution is whole."""
        node, k = replace(self.relaxation.root), self.costs.k
        node.primal_weight, rows = tuning.PRIMAL_WEIGHT, union(node.support, node.forced)
        # Noise makes each dive break ties in its own way.
        node.shares = node.shares * self._rng.uniform(0.8, 1.2, len(node.shares))
        for reward in np.geomspace(*tuning.DIVE_REWARDS, rounds) * self.relaxation.seat_scale:
            if (node.shares > 0.9).sum() >= 0.99 * k:
                break
            pdhg_round(self.relaxation, node, rows, reward)
        return self._largest(node)

    def _largest(self, node: Node) -> np.ndarray:
        return node.support[np.argsort(-node.shares, kind="stable")[: self.costs.k]]
