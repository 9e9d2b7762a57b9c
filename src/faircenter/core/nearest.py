"""Each client's nearest centres, exactly, in memory that does not grow with their number."""

from collections.abc import Callable

import numpy as np

from faircenter.core.geometry import Geometry

Costs = Callable[[np.ndarray, np.ndarray], np.ndarray]
Ranking = tuple[np.ndarray, np.ndarray]

# A block of costs fits the second cache; smaller ones would pay more for the calls.
_BLOCK_CENTERS, _BLOCK_ENTRIES = 128, 2**16
# A tree's query costs as much as this many exact costs, and prunes little past these axes.
_TREE_CENTERS, _TREE_AXES = 1024, 6
# Fewer costs than this take less time than importing SciPy.
_TREE_PAIRS = 2**26
# Neighbours asked of the tree beyond those wanted, so that most ties are seen whole.
_SPARE = 2
# The tree's lengths and the exact costs order centres alike unless they are this close.
_TIE = 1e-7


def nearest_centers(
    costs: Costs, geometry: Geometry | None, n_clients: int, centers: np.ndarray, count: int
) -> Ranking:
    """`Problem.nearest` for arguments that are already checked."""
    many = len(centers) >= max(_TREE_CENTERS, 8 * count, _TREE_PAIRS / n_clients)
    if many and geometry is not None and geometry.clients.shape[1] <= _TREE_AXES:
        return _by_tree(geometry, centers, count)
    return _by_blocks(costs, centers, np.arange(n_clients), count)


def _by_blocks(costs: Costs, centers: np.ndarray, clients: np.ndarray, count: int) -> Ranking:
    from faircenter.solver.kernels.ranking import admit

    positions = np.full((len(clients), count), -1)
    lowest = np.full((len(clients), count), np.inf)
    width = _BLOCK_ENTRIES // min(max(len(centers), 1), _BLOCK_CENTERS)
    for start in range(0, len(clients), width):
        part = slice(start, start + width)
        for first in range(0, len(centers), _BLOCK_CENTERS):
            block = costs(centers[first : first + _BLOCK_CENTERS], clients[part])
            admit(block, first, positions[part], lowest[part])
    return positions, lowest


def _by_tree(geometry: Geometry, centers: np.ndarray, count: int) -> Ranking:
    from scipy.spatial import cKDTree

    tree, asked = cKDTree(geometry.facilities[centers]), count + _SPARE
    found = np.sort(tree.query(geometry.clients, asked, p=geometry.order)[1], axis=1)
    clients = np.repeat(np.arange(len(found)), asked)
    costs = geometry.paired_costs(centers[found.ravel()], clients).reshape(found.shape)
    order = np.argsort(costs, axis=1, kind="stable")[:, :count]
    positions, lowest = np.take_along_axis(found, order, 1), np.take_along_axis(costs, order, 1)
    tied = np.flatnonzero(costs.max(axis=1) <= lowest[:, -1] * (1 + _TIE))
    positions[tied], lowest[tied] = _by_blocks(geometry.costs, centers, tied, count)
    return positions, lowest
