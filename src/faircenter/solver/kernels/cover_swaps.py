"""Swap search for k columns of which `demands[row]` meet each row. Rows left short gain weight."""

import numpy as np

from faircenter.solver.kernels.bitsets import ONE, first_row, holds
from faircenter.solver.kernels.jit import inlined, kernel

# Columns weighed for one swap: more make better swaps, and fewer of them.
_CANDIDATES = 2048


@kernel
def swap_to_cover(
    bits: np.ndarray,
    demands: np.ndarray,
    weights: np.ndarray,
    seats: np.ndarray,
    draws: np.ndarray,
    budget: float,
) -> tuple[bool, float]:
    """Change `seats` and `weights` in place, one swap for each row of uniform `draws` at most.

    Returns whether the seats are a cover, and the work done.
    """
    n, words = bits.shape
    k, m = len(seats), len(demands)
    # Where a row is met once, the sum of the seats that meet it names that seat.
    counts, owners = np.zeros(m, np.int64), np.zeros(m, np.int64)
    for seat in range(k):
        _tally(bits[seats[seat]], seat, 1, counts, owners)
    short, tight = np.empty(m, np.int64), np.empty(words, np.uint64)
    losses, changes = np.empty(k, np.int64), np.empty(k, np.int64)
    work, last_seat, last_column = 0.0, -1, -1
    for step in range(len(draws)):
        n_short = 0
        tight[:], losses[:] = 0, 0
        for row in range(m):
            if counts[row] <= demands[row]:
                tight[row >> 6] |= ONE << np.uint64(row & 63)
                _credit(bits, seats, row, counts[row], owners[row], weights[row], losses)
                short[n_short] = row
                n_short += counts[row] < demands[row]
        if n_short == 0 or work >= budget:
            return n_short == 0, work
        wanted, column = short[int(draws[step, 0] * n_short)], int(draws[step, 1] * n)
        best, best_seat, best_column, tried = np.iinfo(np.int64).max, -1, -1, 0
        first_seat = int(draws[step, 2] * k)
        work += 4 * m
        for _ in range(n):
            column = column + 1 if column + 1 < n else 0
            work += 2
            if not holds(bits[column, wanted >> 6], wanted) or column == last_column:
                continue
            gain = 0
            for seat in range(k):
                changes[seat] = losses[seat]
            for w in range(words):
                word = bits[column, w] & tight[w]
                while word:
                    row = first_row(word, w)
                    word &= word - ONE
                    if counts[row] < demands[row]:
                        gain += weights[row]
                    else:
                        _credit(bits, seats, row, counts[row], owners[row], -weights[row], changes)
                    work += 4
            for turn in range(first_seat, first_seat + k):
                seat = turn if turn < k else turn - k
                if changes[seat] - gain < best and seat != last_seat and seats[seat] != column:
                    best, best_seat, best_column = changes[seat] - gain, seat, column
            work += 2 * k + 10 * words
            tried += 1
            if tried == _CANDIDATES:
                break
        last_seat, last_column = best_seat if k > 1 else -1, -1
        if best_seat >= 0:
            last_column, seats[best_seat] = seats[best_seat], best_column
            _tally(bits[last_column], best_seat, -1, counts, owners)
            _tally(bits[best_column], best_seat, 1, counts, owners)
        if best >= 0:
            weights[wanted] += 1
    return False, work


@inlined
def _tally(
    column: np.ndarray, seat: int, sign: int, counts: np.ndarray, owners: np.ndarray
) -> None:
    for w in range(len(column)):
        word = column[w]
        while word:
            row = first_row(word, w)
            word &= word - ONE
            counts[row] += sign
            owners[row] += sign * seat


@inlined
def _credit(
    bits: np.ndarray,
    seats: np.ndarray,
    row: int,
    count: int,
    owner: int,
    amount: int,
    totals: np.ndarray,
) -> None:
    """Add `amount` to the total of each seat that meets the row."""
    if count == 1:
        totals[owner] += amount
    elif count > 1:
        for seat in range(len(seats)):
            totals[seat] += amount * holds(bits[seats[seat], row >> 6], row)
