"""Primal-dual steps towards the saddle point of the relaxation, on neighbour lists.

The usage of each facility follows its score, and each multiplier follows its constraint's slack.
"""

from typing import NamedTuple

import numpy as np

from faircenter.solver.kernels.jit import inlined, kernel
from faircenter.solver.kernels.lists import list_scores


class Constraints(NamedTuple):
    """A sparse matrix by its entries. Constraint c reads Σ sign · usage[member] ≥ demands[c]."""

    constraints: np.ndarray
    members: np.ndarray
    signs: np.ndarray
    demands: np.ndarray


@kernel
def saddle_steps(
    lists: tuple[np.ndarray, np.ndarray, np.ndarray],
    quotas: Constraints,
    forced: int,
    k: int,
    usage: np.ndarray,
    multipliers: np.ndarray,
    ceiling: np.ndarray,
    scales: np.ndarray,
    balance: float,
    steps: int,
) -> tuple[np.ndarray, np.ndarray]:
    """The average usage and multipliers of `steps` steps from these. The first rows are `forced`.

    A higher `balance` moves the usage faster and the multipliers slower.
    """
    (offsets, clients, costs), (constraints, members, signs, demands) = lists, quotas
    rows, m = np.arange(len(usage)), len(multipliers) - len(demands)
    usage, multipliers = usage.copy(), multipliers.copy()
    rates = _rates(lists, quotas, multipliers, scales, balance)
    missing, moving = np.empty(len(demands)), np.empty(len(demands))
    mean_usage, mean_multipliers = np.zeros(len(usage)), np.zeros(len(multipliers))
    around, wanted, before, price = np.empty((m, 5)), np.empty(len(usage)), usage, np.nan
    for step in range(steps):
        scores = list_scores(offsets, clients, costs, rows, multipliers)
        for at, f in enumerate(members):
            scores[f] -= signs[at] * multipliers[m + constraints[at]]
        for f in range(len(rows)):
            # Looking one step ahead is what keeps the two sides from circling each other.
            wanted[f] = usage[f] - rates[f] * (2 * scores[f] - before[f] if step else scores[f])
        price, before = _fill_seats(wanted, rates, forced, k, price, usage), scores
        _look_around(lists, usage, multipliers, around)
        for j in range(m):
            rate = scales[j] / (balance * (around[j, 4] + 1))
            if around[j, 1] < 1:
                multipliers[j] = min(
                    multipliers[j] + rate * (1 - around[j, 1]), around[j, 3], ceiling[j]
                )
            elif around[j, 0] > 1:
                multipliers[j] = max(multipliers[j] + rate * (1 - around[j, 0]), around[j, 2])
        for quota in range(len(demands)):
            missing[quota], moving[quota] = demands[quota], 1.0
        for at, f in enumerate(members):
            if usage[f] > 0:
                missing[constraints[at]] -= signs[at] * usage[f]
                moving[constraints[at]] += usage[f] < 1
        for quota in range(len(demands)):
            rate = scales[m + quota] / (balance * moving[quota])
            multipliers[m + quota] = max(multipliers[m + quota] + rate * missing[quota], 0.0)
        # Later steps count for more, or the average would lag half a call behind.
        share = 2 * (step + 1) / (steps * (steps + 1))
        for f in range(len(rows)):
            mean_usage[f] += share * usage[f]
        for j in range(len(multipliers)):
            mean_multipliers[j] += share * multipliers[j]
    return mean_usage, mean_multipliers


@kernel
def _rates(
    lists: tuple[np.ndarray, np.ndarray, np.ndarray],
    quotas: Constraints,
    multipliers: np.ndarray,
    scales: np.ndarray,
    balance: float,
) -> np.ndarray:
    """A facility moves the slower, the more multipliers its score depends on."""
    (offsets, clients, costs), m = lists, len(multipliers) - len(quotas.demands)
    rates = np.zeros(len(offsets) - 1)
    for at, member in enumerate(quotas.members):
        rates[member] += scales[m + quotas.constraints[at]]
    for f in range(len(rates)):
        reach, listed = rates[f], 0.0
        for entry in range(offsets[f], offsets[f + 1]):
            j = np.uint32(clients[entry])
            reach += scales[j] if costs[entry] <= multipliers[j] else 0.0
            listed += scales[j]
        rates[f] = balance / max(reach, listed / 4, 0.5)
    return rates


@inlined
def _look_around(
    lists: tuple[np.ndarray, np.ndarray, np.ndarray],
    usage: np.ndarray,
    multipliers: np.ndarray,
    around: np.ndarray,
) -> None:
    """For each client: the usage below its multiplier, and up to it; the nearest used costs on
    either side, where a step must stop; and how many of those up to it are fractions."""
    offsets, clients, costs = lists
    for row in around:
        row[0], row[1], row[2], row[3], row[4] = 0.0, 0.0, 0.0, np.inf, 0.0
    for f, used in enumerate(usage):
        part = 1.0 if used < 1 else 0.0
        for entry in range(np.uintp(offsets[f]), np.uintp(offsets[f + (used > 0)])):
            j, cost = np.uint32(clients[entry]), costs[entry]
            below, above = cost < multipliers[j], cost > multipliers[j]
            around[j, 0] += used * below
            around[j, 1] += used * (not above)
            around[j, 2] = max(around[j, 2], cost * below)
            around[j, 3] = min(around[j, 3], cost + 1e300 * (not above))
            around[j, 4] += part * (not above)


@inlined
def _fill_seats(
    wanted: np.ndarray, rates: np.ndarray, forced: int, k: int, price: float, usage: np.ndarray
) -> float:
    """Find, by guarded Newton steps, the price of a seat at which the usage sums to k."""
    low, high, stride = -np.inf, np.inf, 1.0
    price = 0.0 if np.isnan(price) else price
    for f in range(forced):
        usage[f] = 1.0
    for _ in range(100):
        excess, slope = float(forced - k), 0.0
        for f in range(forced, len(usage)):
            share = wanted[f] - rates[f] * price
            usage[f] = min(max(share, 0.0), 1.0)
            excess += usage[f]
            slope += rates[f] if 0 < share < 1 else 0.0
        if abs(excess) < 1e-7:
            break
        low, high = (price, high) if excess > 0 else (low, price)
        price += excess / slope if slope else np.sign(excess) * stride
        stride *= 4
        if not low < price < high:
            price = (low + high) / 2
    return price
