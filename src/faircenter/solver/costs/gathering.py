"""Finding the pairs of facility and client whose weighted cost is below the client's radius.

Facilities are split into boxes, and each box is costed for the clients that can reach it.
"""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from faircenter.context import Result
from faircenter.solver.costs.space import Space
from faircenter.solver.kernels.lists import entries_below, lengths_to_box

# Smaller boxes skip more pairs, and pay more for the calls.
_BOX_ROWS = 128
# Costs in one block, and blocks between two looks at the memory.
_BLOCK_PAIRS, _BATCH = 2**18, 32
# Past these axes a box holds too much empty space to rule clients out.
_BOX_AXES = 12
# Up to these axes exact costs come about as fast as float32 ones.
_EXACT_AXES = 8


class Piece(NamedTuple):
    """Entries of the facilities `rows`, one list after the other. Clients are positions."""

    rows: np.ndarray
    counts: np.ndarray
    clients: np.ndarray
    costs: np.ndarray


def gathers_exactly(space: Space) -> bool:
    return space.axes <= _EXACT_AXES or space.rounded is None


def gather(
    space: Space,
    facilities: np.ndarray,
    clients: np.ndarray,
    radii: np.ndarray,
    digest: Callable[[Piece], Result],
    exact: bool = False,
) -> Iterator[Result]:
    """Digest every piece, on threads. A facility can have several, in a fixed order."""

    def task(block: tuple[np.ndarray, np.ndarray]) -> Result:
        space.check_clock()
        rows, near = block
        costs, unit = block_of(space, rows, space.clients.rows[near], exact)
        factors = space.clients.weights[near] * unit
        with np.errstate(over="ignore"):
            limits = (radii[near] / factors).astype(costs.dtype)
        if costs.dtype == np.float32:
            limits = np.nextafter(limits, np.float32(np.inf))
        return digest(Piece(rows, *entries_below(costs, limits, near, factors)))

    blocks = _blocks(space, facilities, clients, radii)
    while batch := list(islice(blocks, _BATCH)):
        yield from space.map(task, batch, 4 * sum(len(rows) * len(near) for rows, near in batch))


def block_of(
    space: Space, rows: np.ndarray, columns: np.ndarray, exact: bool = False
) -> tuple[np.ndarray, float]:
    """Costs, or lower bounds on them, by the quickest route; and their unit."""
    if (matrix := space.matrix_for(exact)) is not None:
        return matrix.costs(rows, columns), 1.0
    if exact or gathers_exactly(space) or space.rounded is None:
        return space.problem.costs(rows, columns), 1.0
    return space.rounded.block(rows, columns), space.rounded.cost_unit


def _blocks(
    space: Space, facilities: np.ndarray, clients: np.ndarray, radii: np.ndarray
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    for rows, near in _boxes(space, facilities, clients, radii):
        width = _BLOCK_PAIRS // len(rows)
        for start in range(0, len(near), width):
            yield rows, near[start : start + width]


def _boxes(
    space: Space, facilities: np.ndarray, clients: np.ndarray, radii: np.ndarray
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    geometry = space.problem.geometry
    if geometry is None or space.axes > _BOX_AXES or len(facilities) <= _BOX_ROWS:
        # A matrix is read fastest in whole rows, and coordinates are reused over many.
        whole = max(_BLOCK_PAIRS // max(len(clients), 1), 8)
        height = whole if space.matrix is not None else max(whole, _BOX_ROWS)
        yield from (
            (facilities[at : at + height], clients) for at in range(0, len(facilities), height)
        )
        return
    with np.errstate(over="ignore"):
        reach = geometry.length_of(radii / space.clients.weights) * (1 + 1e-7)
    waiting = [(facilities, clients)]
    while waiting:
        rows, near = waiting.pop()
        points = np.ascontiguousarray(geometry.facilities[rows].T)
        low, high = points.min(axis=1), points.max(axis=1)
        away = lengths_to_box(geometry.clients, space.clients.rows[near], low, high, geometry.order)
        near = near[away <= reach[near]]
        if len(rows) <= _BOX_ROWS or len(rows) * len(near) <= _BLOCK_PAIRS // 4:
            yield rows, near
        else:
            order = np.argpartition(points[(high - low).argmax()], len(rows) // 2)
            waiting += [(rows[half], near) for half in np.array_split(order, 2)]
