"""An exhaustive search for k columns of which `demands[row]` meet each row.

Each seat has a domain of columns. A branch says that a seat meets a row, or that it does not, and
so splits one domain. Seats with the same history are twins, and only one of them is tried.
"""

from typing import NamedTuple

import numpy as np

from faircenter.solver.kernels.bitsets import ONE, first_row, holds
from faircenter.solver.kernels.jit import inlined, kernel

OPEN, COVERED, REFUTED = 0, 1, 2
_SIZE, _TWIN = 0, 1
_MAY, _MUST = 0, 1
_DEAD_END, _NO_ROW = -2, -1


class Tree(NamedTuple):
    """The path to the present node. The first axis of all but `domains` is the depth.

    domains: for each seat all columns, those of its domain first.
    seats: each seat's size of domain, and a number that it shares with its twins.
    rows: by word and seat, the rows that some column of the domain meets, and that all do.
    branches: the row and the seat that were branched on.
    """

    domains: np.ndarray
    seats: np.ndarray
    rows: np.ndarray
    branches: np.ndarray


def plant(bits: np.ndarray, demands: np.ndarray, k: int) -> Tree:
    n, words = bits.shape
    depth = int(demands.sum()) + 1  # each step down meets a demand
    seats = np.empty((depth, 2, k), np.int64)
    rows = np.empty((depth, 2, words, k), np.uint64)
    seats[0, _SIZE], seats[0, _TWIN] = n, 0
    rows[0, _MAY] = np.bitwise_or.reduce(bits)[:, None]
    rows[0, _MUST] = np.bitwise_and.reduce(bits)[:, None]
    domains = np.tile(np.arange(n, dtype=np.uint32), (k, 1))
    return Tree(domains, seats, rows, np.empty((depth, 2), np.int64))


@kernel
def explore(
    bits: np.ndarray,
    demands: np.ndarray,
    blame: np.ndarray,
    tree: Tree,
    depth: int,
    budget: float,
) -> tuple[int, int, float]:
    """Go on from `depth`. Returns the verdict, the depth reached and the work done.

    Rows gain `blame` when they force or fail, and are branched on by it.
    A cover is `tree.domains[:, 0]`.
    """
    k, words = len(tree.domains), bits.shape[1]
    present, single = np.zeros(words, np.uint64), np.zeros(words, np.uint64)
    for row in range(len(demands)):
        present[row >> 6] |= ONE << np.uint64(row & 63)
        single[row >> 6] |= np.uint64(demands[row] == 1) << np.uint64(row & 63)
    work = np.zeros(1)
    while work[0] < budget:
        row = _propagate(bits, demands, present, single, blame, tree, depth, work)
        if row == _NO_ROW:
            return COVERED, depth, work[0]
        if row != _DEAD_END:
            seat = _narrowest_seat(tree, depth, row)
            tree.branches[depth, 0], tree.branches[depth, 1] = row, seat
            _copy_down(tree, depth)
            depth += 1
            tree.seats[depth, _TWIN, seat] = depth
            work[0] += _restrict(bits, tree, depth, seat, row, True)
        elif depth == 0:
            return REFUTED, depth, work[0]
        else:
            depth -= 1
            row, twins = tree.branches[depth, 0], tree.seats[depth, _TWIN]
            for seat in range(k):
                if twins[seat] == twins[tree.branches[depth, 1]]:
                    work[0] += _restrict(bits, tree, depth, seat, row, False)
    return OPEN, depth, work[0]


@inlined
def _propagate(
    bits: np.ndarray,
    demands: np.ndarray,
    present: np.ndarray,
    single: np.ndarray,
    blame: np.ndarray,
    tree: Tree,
    depth: int,
    work: np.ndarray,
) -> int:
    """Make seats meet the rows that cannot do without them. Returns the row to branch on."""
    may, must = tree.rows[depth, _MAY], tree.rows[depth, _MUST]
    words, k = may.shape
    while True:
        chosen, urgency, forced = _NO_ROW, -1.0, False
        for w in range(words):
            word = present[w]
            for seat in range(k):
                word &= ~(must[w, seat] & single[w])
            work[0] += 10 * k
            while word:
                row = first_row(word, w)
                word &= word - ONE
                able, sure = 0, 0
                for seat in range(k):
                    able += holds(may[w, seat], row)
                    sure += holds(must[w, seat], row)
                work[0] += 8 + k
                spare = able - demands[row]
                if sure >= demands[row]:
                    continue
                if spare < 0:
                    blame[row] += 1
                    return _DEAD_END
                if spare == 0:
                    forced = True
                    blame[row] += 1
                    for seat in range(k):
                        if holds(may[w, seat] & ~must[w, seat], row):
                            work[0] += _restrict(bits, tree, depth, seat, row, True)
                elif blame[row] > urgency * spare:
                    chosen, urgency = row, blame[row] / spare
        if not forced:
            return chosen


@inlined
def _narrowest_seat(tree: Tree, depth: int, row: int) -> int:
    """Of the seats that may or may not meet the row, the one with the smallest domain."""
    sizes, rows = tree.seats[depth, _SIZE], tree.rows[depth]
    chosen = -1
    for seat in range(len(sizes)):
        undecided = holds(rows[_MAY, row >> 6, seat] & ~rows[_MUST, row >> 6, seat], row)
        if undecided and (chosen < 0 or sizes[seat] < sizes[chosen]):
            chosen = seat
    return chosen


@inlined
def _copy_down(tree: Tree, depth: int) -> None:
    for part in range(2):
        for seat in range(len(tree.domains)):
            tree.seats[depth + 1, part, seat] = tree.seats[depth, part, seat]
        for w in range(tree.rows.shape[2]):
            for seat in range(len(tree.domains)):
                tree.rows[depth + 1, part, w, seat] = tree.rows[depth, part, w, seat]


@inlined
def _restrict(bits: np.ndarray, tree: Tree, depth: int, seat: int, row: int, meets: bool) -> int:
    """Keep the columns of a domain that meet the row, or those that do not. Returns the work."""
    domain, before = tree.domains[seat], tree.seats[depth, _SIZE, seat]
    size, place = 0, np.uintp(row >> 6)
    for at in range(before):
        column = domain[np.uintp(at)]
        domain[np.uintp(at)] = domain[np.uintp(size)]
        domain[np.uintp(size)] = column
        size += holds(bits[column, place], row) == meets
    tree.seats[depth, _SIZE, seat] = size
    for w in range(bits.shape[1]):
        some, every = np.uint64(0), ~np.uint64(0)
        for at in range(size):
            word = bits[domain[np.uintp(at)], np.uintp(w)]
            some |= word
            every &= word
        tree.rows[depth, _MAY, w, seat], tree.rows[depth, _MUST, w, seat] = some, every
    return 2 * before + (10 + size) * bits.shape[1]
