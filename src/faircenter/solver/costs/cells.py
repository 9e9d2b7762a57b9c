"""Clients merged into a few cells of neighbours, for searches that must run by the million.

A facility's cost for a cell is its summed cost for the cell's clients. The only error is that a
cell cannot be split between centres, which is far less than the noise of a sample of equal size.
"""

import numpy as np

from faircenter.solver.costs.space import Clients, Space
from faircenter.solver.kernels.exact import exact_costs
from faircenter.solver.kernels.simd import aligned

_SAMPLE = 8192
_LLOYD_ROUNDS = 4


def cell_table(space: Space, rows: np.ndarray, cells: int, rng: np.random.Generator) -> np.ndarray:
    """Costs of `rows` by `cells` cells, in float32 and in a unit of their own."""
    clients = space.sample(_SAMPLE, rng)
    labels = _cell_of_each(space, clients, cells, rng)
    ends = np.bincount(labels, minlength=cells).cumsum()
    clients = clients.reordered(np.argsort(labels, kind="stable"))
    uncapped = np.full((2, len(labels)), np.inf)
    unit = (space.problem.costs(rows[:1], clients.rows) * clients.weights).sum() or 1.0

    def in_units(_: np.ndarray, sums: np.ndarray) -> np.ndarray:
        return np.clip(sums[0].T / unit, 0, 1e30).astype(np.float32)

    table = aligned(len(rows) * cells).reshape(len(rows), cells)
    table[:] = space.segment_sums(rows, clients, uncapped, ends, in_units)
    return table


def _cell_of_each(
    space: Space, clients: Clients, cells: int, rng: np.random.Generator
) -> np.ndarray:
    problem = space.problem
    if len(clients.rows) <= cells:
        return np.arange(len(clients.rows))
    if problem.geometry is None:
        pivots = rng.choice(problem.n, min(cells, problem.n), replace=False)
        return problem.costs(pivots, clients.rows).argmin(axis=0)
    points = problem.geometry.clients[clients.rows]
    means = points[rng.choice(len(points), cells, replace=False)]
    for _ in range(_LLOYD_ROUNDS):
        labels = exact_costs(means, points, np.arange(len(points)), False).argmin(axis=0)
        sizes = np.bincount(labels, minlength=cells)
        sums = np.column_stack([np.bincount(labels, axis, cells) for axis in points.T])
        means[sizes > 0] = sums[sizes > 0] / sizes[sizes > 0, None]
    return labels
