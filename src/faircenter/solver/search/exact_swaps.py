"""Judging swaps in float64."""

import numpy as np

from faircenter.solver.costs.assignment import Assignment
from faircenter.solver.costs.costs import Costs
from faircenter.solver.costs.lists import Lists
from faircenter.solver.costs.sets import without
from faircenter.solver.search.rule import SwapRule

# A swap must save more than this share of the cost, or rounding could make the search cycle.
TOLERANCE = 1e-12


def best_exact_swap(
    costs: Costs, served: Assignment, rule: SwapRule, rows: np.ndarray
) -> tuple[np.ndarray | None, np.ndarray]:
    """The centres after the best swap with one of `rows`, if any helps; and the rows that help."""
    k, losses = costs.k, served.losses

    def digest(lists: Lists) -> np.ndarray:
        count = len(lists.facilities)
        owners, clients, entries = costs.exact_entries(lists, served.second)
        paid = np.maximum(entries, served.first[clients])
        parts = np.maximum(served.second[clients] - paid, 0)
        spared = np.bincount(owners * k + served.nearest[clients], parts, count * k)
        allowed = rule.allowed(served.centers, lists.facilities)
        net = np.where(allowed, losses - spared.reshape(count, k), np.inf)
        gains = np.bincount(owners, paid - entries, count)
        return np.column_stack([net.min(axis=1) - gains, net.argmin(axis=1)])

    rows = without(rows, served.centers)
    if len(rows) == 0:
        return None, rows
    parts = np.array_split(rows, 1 + len(rows) * k // 2**22)
    changes, slots = np.concatenate([costs.each(it, served.second, digest) for it in parts]).T
    helping = rows[changes < -TOLERANCE * served.cost]
    if len(helping) == 0:
        return None, helping
    centers = served.centers.copy()
    centers[int(slots[changes.argmin()])] = rows[changes.argmin()]
    return centers, helping
