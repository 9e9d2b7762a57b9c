"""Swap search for k columns of a sparse matrix that cover every row and meet the quotas.

Rows that stay uncovered gain weight, after Zhang, Lü, Su et al. (IJCAI 2020), and so do quotas
that stay broken. A row's owner is the only seat that covers it, or k if none does, or k + 1 if
several do.
"""

from typing import NamedTuple

import numpy as np

from faircenter.solver.kernels.jit import helper, inlined, kernel
from faircenter.solver.kernels.penalties import Quotas, count_seats, set_margins, swap_penalty

# A step takes so many uniform draws. They choose the row to cover, the columns to try, and whether
# to mend a quota instead. The last serves the small choices: ties, tabu and weights.
DRAWS = 4
_ROW_DRAW, _COLUMN_DRAW, _QUOTA_DRAW, _SMALL_DRAW = range(DRAWS)
# Multiplying a draw by this prime brings up its later digits, which make a second random number.
_LATER_DIGITS = 9973
# Seats of low loss that any column may take, and how many others each step compares with them.
# More find better swaps, and make each step slower.
_SPARES, _COMPARED = 6, 24
# While rows and quotas are both unmet, this share of the steps goes to the quotas.
_QUOTA_SHARE = 0.25
# A column that leaves may return after so many steps, or one more. Sooner would undo the swap.
_TABU = 2
# Work, in about nanoseconds: to set up a row, for a step, for each entry of a column that is tried
# and of one that is swapped, and to compare a seat.
_ROW_WORK, _STEP_WORK, _TRIED_WORK, _SWAPPED_WORK, _SEAT_WORK = 10.0, 200, 2, 12, 3


class Matrix(NamedTuple):
    """Which columns cover which rows, compressed both ways as in SciPy."""

    column_starts: np.ndarray
    rows: np.ndarray
    row_starts: np.ndarray
    columns: np.ndarray


class _Cover(NamedTuple):
    """How the seats cover the rows."""

    weights: np.ndarray
    counts: np.ndarray  # for each row, the seats that cover it
    seat_sums: np.ndarray  # the sum of their numbers, which names the seat when only one is left
    owners: np.ndarray
    losses: np.ndarray  # for each owner, the weight of its rows
    uncovered: np.ndarray  # begins with the rows that no seat covers
    places: np.ndarray  # where each of those stands in it


class _Seating(NamedTuple):
    """Who has the seats, and who may. `penalties` explains masks and margins."""

    seats: np.ndarray  # the column in each
    barred_until: np.ndarray  # for each column, the first step at which it may come in
    kept_until: np.ndarray  # for each seat, the first step at which it may be given up
    masks: np.ndarray
    margins: np.ndarray


class _Trial(NamedTuple):
    """Room for judging one column."""

    saved: np.ndarray  # for each owner, the weight of its rows that the column covers
    owners: np.ndarray  # the spare seats, and then the other owners for which that is not 0
    spares: int


class _Swap(NamedTuple):
    change: float  # in the uncovered weight and the penalties
    seat: int  # or -1 if no swap is allowed
    column: int


@kernel
def swap_to_cover_rows(
    matrix: Matrix,
    quotas: Quotas,
    weights: np.ndarray,
    seats: np.ndarray,
    draws: np.ndarray,
    most_tried: int,
    budget: float,
) -> tuple[int, int, int, float]:
    """Swap until all is met, or the `draws` or the `budget` of work run out.

    A step picks an uncovered row and makes the best swap for one of up to `most_tried` columns that
    cover it, even for the worse. A step for the quotas tries any columns, and never does worse.

    Changes `seats`, `weights` and the quotas' penalties in place. Returns the uncovered rows at
    first, those at the end (and one more if a quota is broken), the steps, and the work done.
    """
    masks, lower, _, _ = quotas
    k, n, groups, never = len(seats), len(matrix.column_starts) - 1, len(lower), len(draws)
    cover, trial, held = _empty_cover(weights, k), _blank_trial(k), np.zeros(groups, np.int64)
    barred_until, kept_until = np.zeros(n, np.int64), np.zeros(k, np.int64)
    seating = _Seating(seats, barred_until, kept_until, masks, np.empty((2, groups)))
    uncovered = len(weights)
    for seat in range(k):
        uncovered = _tally(matrix, seats[seat], seat, 1, cover, uncovered)
        count_seats(masks, seats[seat], 1, held)
        barred_until[seats[seat]] = never
    broken = set_margins(quotas, held, seating.margins) > 0
    uncovered_at_first, step, last_compared, work = uncovered, 0, 0, _ROW_WORK * len(weights) + n
    while (uncovered or broken) and work < budget and step < len(draws):
        draw, row = draws[step], -1
        last_compared = _renew_spares(cover.losses, k, trial, last_compared)
        if uncovered and not (broken and draw[_QUOTA_DRAW] < _QUOTA_SHARE):
            row = cover.uncovered[int(draw[_ROW_DRAW] * uncovered)]
        swap, spent = _best_swap(matrix, row, most_tried, cover, seating, trial, step, draw)
        work += spent + _STEP_WORK + 2 * groups
        if swap.seat >= 0 and (row >= 0 or swap.change <= 0):
            leaving, seats[swap.seat] = seats[swap.seat], swap.column
            uncovered = _tally(matrix, leaving, swap.seat, -1, cover, uncovered)
            uncovered = _tally(matrix, swap.column, swap.seat, 1, cover, uncovered)
            count_seats(masks, leaving, -1, held)
            count_seats(masks, swap.column, 1, held)
            barred_until[leaving] = step + _TABU + int(2 * draw[_SMALL_DRAW])
            barred_until[swap.column] = never
            # The seat sits out the next step, unless it is the only one.
            kept_until[swap.seat] = step + (2 if k > 1 else 1)
            work += _SWAPPED_WORK * _size(matrix, leaving)
        if swap.change >= 0:
            _raise_weights(cover, uncovered, quotas, held, draw[_SMALL_DRAW])
        broken = set_margins(quotas, held, seating.margins) > 0
        step += 1
    return uncovered_at_first, uncovered + broken, step, work


@helper
def _empty_cover(weights: np.ndarray, k: int) -> _Cover:
    m = len(weights)
    counts, seat_sums, owners = (
        np.zeros(m, np.int32),
        np.zeros(m, np.int64),
        np.full(m, k, np.int32),
    )
    losses = np.zeros(k + 2, np.int64)
    return _Cover(weights, counts, seat_sums, owners, losses, np.arange(m), np.arange(m))


@helper
def _blank_trial(k: int) -> _Trial:
    """The first seats are the spare ones."""
    return _Trial(np.zeros(k + 2, np.int64), np.arange(k + _SPARES + 3), min(_SPARES, k))


@inlined
def _size(matrix: Matrix, column: int) -> int:
    return matrix.column_starts[column + 1] - matrix.column_starts[column]


@inlined
def _best_swap(
    matrix: Matrix,
    row: int,
    most_tried: int,
    cover: _Cover,
    seating: _Seating,
    trial: _Trial,
    step: int,
    draw: np.ndarray,
) -> tuple[_Swap, int]:
    """Among evenly spaced columns that cover the row, or any if that is -1. Also the work.

    A column may take a spare seat, or one that owns some of its rows.
    """
    k, groups = len(seating.seats), seating.margins.shape[1]
    first, count = 0, len(seating.barred_until)
    if row >= 0:
        first, count = matrix.row_starts[row], matrix.row_starts[row + 1] - matrix.row_starts[row]
    tried, tie_draw = min(count, most_tried), draw[_SMALL_DRAW] * _LATER_DIGITS % 1
    best, ties, work = _Swap(np.inf, -1, -1), 0, 0
    for turn in range(tried):
        # A draw just below 1 can round the sum up to `tried`.
        position = min(int((turn + draw[_COLUMN_DRAW]) * count / tried), count - 1)
        column = matrix.columns[first + position] if row >= 0 else position
        if seating.barred_until[column] > step:
            continue
        owner_count = _try_column(matrix, column, cover, trial)
        for at in range(owner_count):
            seat = trial.owners[at]
            if seat < k and seating.kept_until[seat] <= step:
                change = float(cover.losses[seat] - trial.saved[seat] - trial.saved[k])
                change += swap_penalty(seating.masks, seating.margins, seating.seats[seat], column)
                ties = 1 if change < best.change else ties + (change == best.change)
                if change < best.change or (change == best.change and _break_tie(tie_draw, ties)):
                    best = _Swap(change, seat, column)
        for at in range(trial.spares, owner_count):
            trial.saved[trial.owners[at]] = 0
        work += _TRIED_WORK * _size(matrix, column) + owner_count * (_SEAT_WORK + groups)
    return best, work


@inlined
def _break_tie(draw: float, ties: int) -> bool:
    """Whether the latest of so many equal swaps displaces the earlier ones.

    A step has one draw for all of its ties, so it ends at about the (1 / draw)-th of them.
    """
    return draw * ties < 1


@inlined
def _try_column(matrix: Matrix, column: int, cover: _Cover, trial: _Trial) -> int:
    """Fill `trial`, and return how many of its `owners` count.

    A spare seat that owns one of the rows is listed a second time, and so is cleared with the rest.
    """
    starts, count = matrix.column_starts, trial.spares
    for at in range(np.uintp(starts[column]), np.uintp(starts[column + 1])):
        row = np.uint32(matrix.rows[at])
        owner = np.uint32(cover.owners[row])
        trial.owners[np.uintp(count)] = owner  # the next overwrites it unless it is new
        count += trial.saved[owner] == 0
        trial.saved[owner] += cover.weights[row]
    return count


@inlined
def _tally(matrix: Matrix, column: int, seat: int, sign: int, cover: _Cover, left: int) -> int:
    """Seat a column, or unseat it, while `left` rows are uncovered. Returns how many are then."""
    weights, counts, seat_sums, owners, losses, uncovered, places = cover
    k = len(losses) - 2
    for at in range(matrix.column_starts[column], matrix.column_starts[column + 1]):
        row = np.uint32(matrix.rows[at])
        if counts[row] == 0:  # the last uncovered row takes its place
            left -= 1
            last = uncovered[left]
            uncovered[places[row]], places[last] = last, places[row]
        losses[owners[row]] -= weights[row]
        counts[row] += sign
        seat_sums[row] += sign * seat
        owners[row] = seat_sums[row] if counts[row] == 1 else k + (counts[row] > 1)
        losses[owners[row]] += weights[row]
        if counts[row] == 0:
            uncovered[left], places[row] = row, left
            left += 1
    return left


@inlined
def _raise_weights(cover: _Cover, left: int, quotas: Quotas, held: np.ndarray, draw: float) -> None:
    """Add one to the weight of one of the `left` uncovered rows, and to each broken quota's."""
    _, lower, upper, penalties = quotas
    if left:
        cover.weights[cover.uncovered[int(draw * left)]] += 1
    for group in range(len(lower)):
        penalties[group] += not lower[group] <= held[group] <= upper[group]


@inlined
def _renew_spares(losses: np.ndarray, k: int, trial: _Trial, seat: int) -> int:
    """Let the seats after `seat` displace spares of no lower loss. Returns the last that it tried.

    Equal ones take turns, since the quotas may let a column have one seat and not another.
    """
    spares, count = trial.owners, trial.spares
    for _ in range(min(_COMPARED, k - count)):
        seat = seat + 1 if seat + 1 < k else 0
        worst, is_spare = seat % count, False
        for at in range(count):
            worst = at if losses[spares[at]] > losses[spares[worst]] else worst
            is_spare |= spares[at] == seat
        if not is_spare and losses[seat] <= losses[spares[worst]]:
            spares[worst] = seat
    return seat
