"""Eager single-swap search on neighbour lists, where no client pays more than its radius."""

import numpy as np

from faircenter.solver.kernels.jit import inlined, kernel
from faircenter.solver.kernels.service import (
    close_center,
    judge,
    net_loss,
    open_center,
    serve_from,
    total_paid,
)
from faircenter.solver.kernels.swaps import TOLERANCE


@kernel
def swap_on_lists(
    offsets: np.ndarray,
    clients: np.ndarray,
    costs: np.ndarray,
    radii: np.ndarray,
    centers: np.ndarray,
    visits: np.ndarray,
    slack: np.ndarray,
    sweeps: int,
    trusted: np.ndarray,
    rule: tuple[np.ndarray, np.ndarray, np.ndarray],
) -> tuple[float, float, int, bool, np.ndarray]:
    """Offer `visits` in turn, at most `sweeps` times over, and swap them into `centers` in place.

    A visit is taken if it adds less than its `slack`, or else saves enough; one that is not
    `trusted` is only judged. `rule` is the memberships, 64 to a word, and each group's fewest and
    most seats. Returns the cost, what a centre saves on average, the swaps, whether a whole sweep
    made none, and by how much each facility missed being taken when it was last judged.
    """
    k, (masks, lower, upper) = len(centers), rule
    service = serve_from(offsets, clients, costs, radii, centers)
    taken, regret = np.zeros(len(trusted), np.bool_), np.zeros(len(trusted))
    seats, full = np.zeros(len(lower), np.int64), np.zeros((2, masks.shape[1]), np.uint64)
    for f in centers:
        taken[f] = True
        _count(masks, f, 1, seats, lower, upper, full)
    lowest, nearest, loss = service.lowest, service.nearest, service.loss
    cost, idlest, back = total_paid(lowest), _idlest(loss, k), np.zeros((k + 1, 4))
    unchanged, swaps = 0, 0
    for visit in range(sweeps * len(visits)):
        if unchanged == len(visits):
            break
        unchanged += 1
        f = visits[visit % len(visits)]
        if taken[f]:
            continue
        first, last = offsets[f], offsets[f + 1]
        gain = judge(service, clients, costs, first, last, back)
        enough = gain + slack[visit % len(visits)] - TOLERANCE * cost
        # A centre far from f loses all that it would alone, so of those the idlest will do.
        barred = loss[idlest] < enough and not _may_replace(masks, full, centers[idlest], f)
        everyone, best, slot = k <= last - first or barred, np.inf, -1
        for at in range(k if everyone else last - first + 1):
            other = at if everyone else int(nearest[clients[first + at - 1]]) if at else idlest
            net = net_loss(loss, back, other)
            if net < best and other < k and _may_replace(masks, full, centers[other], f):
                best, slot = net, other
        regret[f] = best - gain + TOLERANCE * cost
        if not (best < enough and trusted[f]):
            continue
        old, centers[slot] = centers[slot], f
        taken[old], taken[f], regret[old], regret[f] = False, True, 0.0, 0.0
        close_center(service, clients, radii, offsets[old], offsets[old + 1], slot)
        open_center(service, clients, costs, offsets[f], offsets[f + 1], slot)
        _count(masks, old, -1, seats, lower, upper, full)
        _count(masks, f, 1, seats, lower, upper, full)
        cost, idlest, unchanged, swaps = abs(cost + best - gain), _idlest(loss, k), 0, swaps + 1
    return total_paid(lowest), loss.sum() / k, swaps, unchanged == len(visits), regret


@inlined
def _count(
    masks: np.ndarray,
    f: int,
    change: int,
    seats: np.ndarray,
    lower: np.ndarray,
    upper: np.ndarray,
    full: np.ndarray,
) -> None:
    """Change the seats of f's groups, and mark in `full` those at their fewest and their most."""
    for group in range(len(seats)):
        word, bit = group // 64, np.uint64(1) << np.uint64(group % 64)
        seats[group] += change if masks[f, word] & bit else 0
        for side, reached in enumerate(
            (seats[group] <= lower[group], seats[group] >= upper[group])
        ):
            full[side, word] = full[side, word] | bit if reached else full[side, word] & ~bit


@inlined
def _may_replace(masks: np.ndarray, full: np.ndarray, old: int, new: int) -> bool:
    for word in range(masks.shape[1]):
        lost, won = masks[old, word] & ~masks[new, word], masks[new, word] & ~masks[old, word]
        if lost & full[0, word] or won & full[1, word]:
            return False
    return True


@inlined
def _idlest(loss: np.ndarray, k: int) -> int:
    a, b, c, d = loss[0], loss[0], loss[0], loss[0]
    for slot in range(k % 4, k, 4):  # four chains, since each comparison waits for the last
        a, b = min(a, loss[slot]), min(b, loss[slot + 1])
        c, d = min(c, loss[slot + 2]), min(d, loss[slot + 3])
    for slot in range(k % 4):
        a = min(a, loss[slot])
    least, slot = min(a, b, c, d), 0
    while loss[slot] > least:
        slot += 1
    return slot
