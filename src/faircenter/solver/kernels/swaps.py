"""Eager single-swap search on a block of exact costs."""

import numpy as np

from faircenter.solver.kernels.exact import nearest_two
from faircenter.solver.kernels.jit import kernel, summing_kernel

# A swap must save more than this share of the cost, or rounding could make the search cycle.
TOLERANCE = 1e-12


@kernel
def swap_to_optimum(
    costs: np.ndarray,
    weights: np.ndarray,
    chosen: np.ndarray,
    groups: np.ndarray,
    lower: np.ndarray,
    upper: np.ndarray,
    most: int,
) -> tuple[float, int]:
    """Swap rows in `chosen`, in place, until none helps or `most` times; return cost and swaps.

    Each group keeps from `lower` to `upper` seats. One sweep over the clients judges a row
    against all the centres that it could replace.
    """
    k = len(chosen)
    taken = np.zeros(len(costs), np.bool_)
    seats = np.zeros(len(lower), np.int64)
    for row in chosen:
        taken[row] = True
        for group in range(len(seats)):
            seats[group] += groups[row, group]
    nearest, lowest = nearest_two(costs, chosen)
    cost = 0.0
    for j in range(len(weights)):
        cost += weights[j] * lowest[0, j]

    after = np.empty(k)
    row, unchanged, swaps = 0, 0, 0
    while unchanged < len(costs) and swaps < most:
        row = (row + 1) % len(costs)
        unchanged += 1
        if taken[row] or not _open_slots(groups, chosen, row, seats, lower, upper, after):
            continue
        shared = _judge(costs[row], weights, nearest, lowest, after)
        slot = int(np.argmin(after))
        if shared + after[slot] < cost * (1 - TOLERANCE):
            leaving, chosen[slot] = chosen[slot], row
            taken[leaving], taken[row] = False, True
            for group in range(len(seats)):
                seats[group] += np.int64(groups[row, group]) - np.int64(groups[leaving, group])
            _reassign(costs, chosen, slot, leaving, nearest, lowest)
            cost, unchanged, swaps = shared + after[slot], 0, swaps + 1
    return cost, swaps


@kernel
def _open_slots(
    groups: np.ndarray,
    chosen: np.ndarray,
    row: int,
    seats: np.ndarray,
    lower: np.ndarray,
    upper: np.ndarray,
    after: np.ndarray,
) -> bool:
    """Set `after` to zero where `row` may take the slot and to infinity elsewhere."""
    any_open = False
    for slot in range(len(chosen)):
        after[slot] = 0.0
        for group in range(len(seats)):
            held = seats[group] + groups[row, group] - groups[chosen[slot], group]
            if held < lower[group] or held > upper[group]:
                after[slot] = np.inf
                break
        any_open |= after[slot] == 0.0
    return any_open


@kernel
def _judge(
    row: np.ndarray, weights: np.ndarray, nearest: np.ndarray, lowest: np.ndarray, after: np.ndarray
) -> float:
    """Return the cost with `row` added, and add to `after` what each removal then costs."""
    first, second = lowest[0], lowest[1]
    shared = 0.0
    for j in range(len(row)):
        kept = min(row[j], first[j])
        shared += weights[j] * kept
        after[np.uintp(nearest[j])] += weights[j] * (min(row[j], second[j]) - kept)
    return shared


@kernel
def _reassign(
    costs: np.ndarray,
    chosen: np.ndarray,
    slot: int,
    leaving: int,
    nearest: np.ndarray,
    lowest: np.ndarray,
) -> None:
    """Only the clients that had `leaving` among their nearest two need a fresh look."""
    first, second = lowest[0], lowest[1]
    for j in range(len(nearest)):
        stale = costs[leaving, j] <= second[j]
        if stale:
            first[j], second[j] = np.inf, np.inf
        for other in range(0 if stale else slot, len(chosen) if stale else slot + 1):
            cost = costs[chosen[other], j]
            nearest[j] = other if cost < first[j] else nearest[j]
            second[j] = min(second[j], max(cost, first[j]))
            first[j] = min(first[j], cost)


@kernel
def cheapest_swaps(sums: np.ndarray, allowed: np.ndarray) -> np.ndarray:
    """For each facility, the cost after its best allowed swap, and the slot that it takes.

    `sums[c, slot, f]` is what the slot's clients pay with f added: c is 0 if their centre stays
    and 1 if it leaves.
    """
    best = np.empty((sums.shape[2], 2))
    for f in range(len(best)):
        shared, least, chosen = 0.0, np.inf, 0
        for slot in range(len(allowed)):
            shared += sums[0, slot, f]
            extra = sums[1, slot, f] - sums[0, slot, f] if allowed[slot, f] else np.inf
            least, chosen = min(least, extra), slot if extra < least else chosen
        best[f, 0], best[f, 1] = shared + least, chosen
    return best


@summing_kernel
def savings(costs: np.ndarray, rows: np.ndarray, served: np.ndarray) -> np.ndarray:
    """What each of `rows` would save clients who now pay `served`."""
    saved = np.empty(len(rows))
    for at in range(len(rows)):
        row, total = costs[rows[at]], 0.0
        for j in range(len(served)):
            total += max(0.0, served[j] - row[j])
        saved[at] = total
    return saved
