"""The constraints on seats that the relaxation prices: the quotas, then a node's regions."""

import numpy as np

from faircenter.solver.bounds.node import Node
from faircenter.solver.feasibility.classes import classify
from faircenter.solver.search.rule import SwapRule


class Constraints:
    def __init__(self, rule: SwapRule) -> None:
        self.rule, self.quotas = rule, len(rule.lower)
        classes, self.labels = classify(rule.groups)
        self._signatures = classes.signatures

    def ranges(self, node: Node) -> tuple[np.ndarray, np.ndarray]:
        """The fewest and the most seats of each."""
        lower = np.append(self.rule.lower, [it.fewest for it in node.regions])
        return lower.astype(float), np.append(
            self.rule.upper, [it.most for it in node.regions]
        ) * 1.0

    def members(self, node: Node, rows: np.ndarray) -> np.ndarray:
        """Constraints by `rows`."""
        return np.vstack([self.rule.groups[rows].T, *(it.members[rows] for it in node.regions)])

    def rebates(self, node: Node, rows: np.ndarray) -> np.ndarray:
        """What the prices take off each facility's score."""
        by_class = np.einsum("cq,q->c", self._signatures, node.prices[: self.quotas])
        rebates = by_class[self.labels[rows]]
        for region, price in zip(node.regions, node.prices[self.quotas :], strict=True):
            rebates += price * region.members[rows]
        return rebates

    def charge(self, node: Node) -> float:
        """The least that any answer of the node gets in rebates."""
        return float((np.where(node.prices > 0, *self.ranges(node)) * node.prices).sum())

    def can_be_met(self, node: Node) -> bool:
        """False if counting shows that the node has no answer."""
        lower, upper = self.ranges(node)
        held, offered = (
            self.members(node, it).sum(axis=1) for it in (node.forced, node.candidates)
        )
        return bool(((held <= upper) & (offered >= lower)).all())
