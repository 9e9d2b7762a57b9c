"""Which way to a problem's costs is cheapest: tiles, a cached matrix or neighbour lists."""

from collections.abc import Callable, Iterable
from contextlib import suppress

import numpy as np

from faircenter.context import Context, Item, Result
from faircenter.problem import Problem
from faircenter.solver.costs.list_space import ListSpace, listable
from faircenter.solver.costs.matrix import Matrix
from faircenter.solver.costs.space import OutOfTime, Space

# Tiles are about twenty times as fast for each cost as lists, which hold a few in k of the costs.
# Reading a matrix is slower than tiles, so there lists pay sooner.
_LISTED_CENTERS, _LISTED_MATRIX_CENTERS = 16, 8
# Where all lists do not fit, tiles beat batches of them up to this many centres, as long as the
# tiles' search, which holds some costs for each centre and client, stays within memory.
_DENSE_CENTERS, _LARGEST_DENSE = 128, 2**25
# Fewer costs than this are held whole.
_FEWEST_LISTED = 2**15
# Cells of neighbours are tight in few dimensions, and repay their tree on many clients a centre.
_CELL_AXES, _CELL_CENTERS, _CELL_PAIRS, _CELL_CLIENTS = 8, 32, 2**26, 512
# Under this many centres a list holds a third of the clients or more. Past this many clients,
# proofs on such lists took up to three times as long as on tiles (k = 6, 9 to 26 axes).
_LONG_LIST_CENTERS, _LONG_LIST_CLIENTS = 8, 2**13
# From these axes on, looking a cost up beats computing it again. The matrix has 4 bytes a cost.
_CACHED_AXES, _CACHED_PAIRS = 128, 2**28


def open_space(problem: Problem, context: Context) -> Space:
    space = (ListSpace if _lists_pay(problem) else Space)(problem, context)
    if space.axes >= _CACHED_AXES and problem.n * problem.n_clients <= _CACHED_PAIRS:
        with suppress(OutOfTime):
            _cache_matrix(space)
    return space


def cells_pay(problem: Problem) -> bool:
    if problem.geometry is None or problem.geometry.clients.shape[1] > _CELL_AXES:
        return False
    clients = int(np.count_nonzero(problem.weights))
    many = problem.n * clients >= _CELL_PAIRS and clients >= _CELL_CLIENTS * problem.k
    return many and problem.k <= _CELL_CENTERS


def lists_are_long(space: Space) -> bool:
    """Whether lists are a poor way even to a few facilities' costs."""
    return space.problem.k < _LONG_LIST_CENTERS and len(space.clients.rows) > _LONG_LIST_CLIENTS


def _lists_pay(problem: Problem) -> bool:
    if cells_pay(problem):
        return False
    fewest = _LISTED_MATRIX_CENTERS if problem.geometry is None else _LISTED_CENTERS
    if problem.k < fewest or problem.n * problem.n_clients < _FEWEST_LISTED:
        return False
    if listable(problem) >= problem.n or problem.k > _DENSE_CENTERS:
        return True
    return problem.k > _CELL_CENTERS and problem.k * problem.n_clients > _LARGEST_DENSE


def _cache_matrix(space: Space) -> None:
    def watching(task: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        def checked(item: Item) -> Result:
            space.check_clock()
            return task(item)

        return space.context.map(checked, items)

    if space.rounded is not None:
        entries = space.rounded.block(
            space.facilities, np.arange(space.problem.n_clients), watching
        )
        space.matrix = Matrix(entries, space.rounded.cost_unit)
