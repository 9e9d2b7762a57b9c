"""Clients merged into a few cells of neighbours, for searches that must run by the million.

A facility's cost for a cell is its summed cost for the cell's clients. The only error is that a
cell cannot be split between centres, which is far less than the noise of a sample of equal size.
"""

import numpy as np

from faircenter.solver.costs.costs import Costs
from faircenter.solver.costs.lists import Lists
from faircenter.solver.kernels.exact import exact_costs
from faircenter.solver.kernels.simd import LANES, aligned

_LLOYD_ROUNDS = 4


def cell_table(costs: Costs, rows: np.ndarray, cells: int, rng: np.random.Generator) -> np.ndarray:
    """Costs of `rows` by `cells` cells, in float32 and in the unit of the lists."""
    labels = _cell_of_each(costs, cells, rng)
    order, sizes = np.argsort(labels, kind="stable"), np.bincount(labels, minlength=cells)
    by_cell, edges = costs.for_clients(order, costs.weights[order]), np.append(0, sizes.cumsum())

    def sums(lists: Lists) -> np.ndarray:
        # Without a radius, each list is one row of the cost matrix.
        starts, ends, _, entries = lists.tiles
        places = (LANES * starts[:, None] + edges).ravel()
        with np.errstate(all="ignore"):  # the sums over the gaps between lists are dropped
            summed = np.add.reduceat(entries[: LANES * ends[-1] + 1], places)
        return np.where(sizes > 0, summed.reshape(len(starts), -1)[:, :-1], 0)

    table, along = aligned(len(rows) * cells).reshape(len(rows), cells), np.argsort(rows)
    table[along] = by_cell.each(rows[along], np.full(len(order), np.inf), sums)
    return table


def _cell_of_each(costs: Costs, cells: int, rng: np.random.Generator) -> np.ndarray:
    problem = costs.problem
    if len(costs.clients) <= cells:
        return np.arange(len(costs.clients))
    if problem.geometry is None:
        pivots = rng.choice(problem.n, min(cells, problem.n), replace=False)
        return problem.costs(pivots, costs.clients).argmin(axis=0)
    points = problem.geometry.clients[costs.clients]
    means = points[rng.choice(len(points), cells, replace=False)]
    for _ in range(_LLOYD_ROUNDS):
        labels = exact_costs(means, points, np.arange(len(points)), False).argmin(axis=0)
        sizes = np.bincount(labels, minlength=cells)
        sums = np.column_stack([np.bincount(labels, axis, cells) for axis in points.T])
        means[sizes > 0] = sums[sizes > 0] / sizes[sizes > 0, None]
    return labels
