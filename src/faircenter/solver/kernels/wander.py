"""Annealing that may break quotas for a fine, which links answers that no allowed swap does."""

import numpy as np

from faircenter.solver.kernels.jit import inlined, summing_kernel
from faircenter.solver.kernels.service import (
    close_center,
    judge,
    net_loss,
    open_center,
    serve_from,
    total_paid,
)

# The fines are adjusted after this many visits.
_PERIOD = 16
# Of many centres, a visit may replace those near it and this many others in turn.
_WINDOW = 48


@summing_kernel
def wander_on_lists(
    offsets: np.ndarray,
    clients: np.ndarray,
    costs: np.ndarray,
    radii: np.ndarray,
    centers: np.ndarray,
    visits: np.ndarray,
    slack: np.ndarray,
    groups: np.ndarray,
    lower: np.ndarray,
    upper: np.ndarray,
    fines: np.ndarray,
    rates: tuple[float, float, float],
) -> tuple[float, np.ndarray]:
    """Take each visit that adds less than its `slack`, with `fines` for each seat off a quota.

    `rates` are the factors for the fine of a broken quota and for every fine while none is broken,
    and the most that a fine can be. Changes `centers` and `fines`. Returns the least cost that met
    the quotas, or inf, and its centres.
    """
    k, t = len(centers), len(lower)
    service, taken = (
        serve_from(offsets, clients, costs, radii, centers),
        np.zeros(len(groups), np.bool_),
    )
    held, seats = np.empty((k, t)), np.zeros(t, np.int64)
    for slot, f in enumerate(centers):
        taken[f] = True
        for group in range(t):
            held[slot, group], seats[group] = groups[f, group], seats[group] + groups[f, group]
    cost, back, margins = total_paid(service.lowest), np.zeros((k + 1, 4)), np.empty(t)
    best, best_centers = np.inf if _any_broken(seats, lower, upper) else cost, centers.copy()
    turn = 0
    for visit, f in enumerate(visits):
        for group in range(t if visit % _PERIOD == 0 else 0):
            if not lower[group] <= seats[group] <= upper[group]:
                fines[group] = min(fines[group] * rates[0], rates[2])
            else:
                fines[group] = max(fines[group] * rates[1], rates[2] * 1e-9)
        if taken[f]:
            continue
        first, last = offsets[f], offsets[f + 1]
        gain = judge(service, clients, costs, first, last, back)
        fined = _fine_margins(groups[f], seats, lower, upper, fines, margins)
        near = last - first if k > last - first + _WINDOW else 0
        window, least, slot, paid = (_WINDOW if near else k), np.inf, 0, 0.0
        for at in range(near + window):
            turn = turn + 1 if turn + 1 < k else 0
            other = int(service.nearest[clients[first + at]]) if at < near else turn
            net = total = net_loss(service.loss, back, other)
            for group in range(t if other < k else 0):
                total -= margins[group] * held[other, group]
            if total < least and other < k:
                least, slot, paid = total, other, net
        if least + fined - gain < slack[visit]:
            old, centers[slot] = centers[slot], f
            taken[old], taken[f] = False, True
            close_center(service, clients, radii, offsets[old], offsets[old + 1], slot)
            open_center(service, clients, costs, offsets[f], offsets[f + 1], slot)
            for group in range(t):
                held[slot, group] = groups[f, group]
                seats[group] += np.int64(groups[f, group]) - np.int64(groups[old, group])
            cost += paid - gain
            if cost < best and not _any_broken(seats, lower, upper):
                best = cost
                for other in range(k):
                    best_centers[other] = centers[other]
    return best, best_centers


@inlined
def _any_broken(seats: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> bool:
    broken = False
    for group in range(len(seats)):
        broken |= not lower[group] <= seats[group] <= upper[group]
    return broken


@inlined
def _fine_margins(
    joining: np.ndarray,
    seats: np.ndarray,
    lower: np.ndarray,
    upper: np.ndarray,
    fines: np.ndarray,
    margins: np.ndarray,
) -> float:
    """The change in fines when a facility joins. `margins` get what each group's last seat adds."""
    fined = 0.0
    for group in range(len(seats)):
        now = seats[group] + np.int64(joining[group])
        margins[group] = fines[group] * (
            np.int64(now > upper[group]) - np.int64(now <= lower[group])
        )
        fined += margins[group] if joining[group] else 0.0
    return fined
