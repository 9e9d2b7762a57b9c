"""Primal-dual hybrid gradient steps (Chambolle and Pock, 2011) on the linear relaxation.

The fractional solution moves against the reduced costs, and each multiplier with the slack of its
constraint. `lists` are tiles sorted by block, as `by_client` gives them. `constraints` are the
entries of a 0-1 matrix (constraint, facility), and the fewest and the most seats of each row.
"""

import numpy as np

from faircenter.solver.kernels.jit import inlined, kernel, summing_kernel
from faircenter.solver.kernels.simd import (
    LANES,
    aligned,
    lanes_less,
    load,
    maximum,
    minimum,
    multiply_add,
    optimize_for_size,
    splat,
    store,
    total,
    where_less,
)

Arrays = tuple[np.ndarray, ...]

# In one step, a client's count of fractional facilities falls to no less than this share of itself.
_FADING = 0.93


@summing_kernel
def pdhg(
    lists: Arrays,
    constraints: Arrays,
    floors: np.ndarray,
    k: int,
    point: Arrays,
    ceilings: np.ndarray,
    scales: tuple[np.ndarray, np.ndarray],
    price_trust: float,
    weight: float,
    steps: int,
    reward: float,
    average: Arrays,
) -> None:
    """Add the average of `steps` steps from `point` to `average`, which must hold zeros.

    point: the fractional solution, from `floors` to 1; the clients' multipliers, up to `ceilings`;
    the constraints' multipliers. scales: the step sizes of both kinds of multiplier. Those of
    the constraints stay within `price_trust` times their scales of where they began. A higher
    `weight` moves the fractional solution faster and the multipliers slower. `reward` times its
    share is taken off a facility's cost.
    """
    optimize_for_size()
    (rows, members, lower, upper), (client_scales, seat_scales) = constraints, scales
    shares, multipliers, prices = point[0].copy(), aligned(len(ceilings)), point[2].copy()
    mean_shares, moved, mean_prices = average
    sums, used = aligned(len(shares) * LANES), aligned(len(shares))
    for j in range(len(ceilings)):
        multipliers[j] = point[1][j]
    _sum_scales(lists, multipliers, client_scales, sums)
    rates, wanted, before = np.zeros(len(shares)), np.empty(len(shares)), np.empty(len(shares))
    _drain(sums, rates)
    for at in range(len(rows)):
        rates[members[at]] += seat_scales[rows[at]]
    for f in range(len(rates)):
        rates[f] = weight / max(rates[f], 1e-30)
    costs, held, moving = np.empty(len(shares)), np.empty(len(prices)), np.empty(len(prices))
    near, seat = np.empty(len(shares) + 1, np.int64), -np.inf
    state = multipliers, point[1], moved, ceilings, client_scales, aligned(len(ceilings))
    for step in range(steps + 1):
        # Later steps count for more, or the average would lag half a call behind.
        part = 2 * step / (steps * (steps + 1))
        _dual_step(lists, used, state, 1 / weight if step else 0.0, part, near, sums)
        _drain(sums, costs)
        for row in range(len(prices)):
            held[row], moving[row] = 0.0, 1.0
        for at in range(len(rows)):
            share = shares[np.uintp(members[at])]
            held[np.uintp(rows[at])] += share
            moving[np.uintp(rows[at])] += 0 < share < 1
        for row in range(len(prices) if step else 0):
            rate = seat_scales[row] / (weight * moving[row])
            price = prices[row] - rate * held[row]
            price = max(price + rate * lower[row], 0.0) + min(price + rate * upper[row], 0.0)
            began, room = point[2][row], price_trust * seat_scales[row]
            prices[row] = min(max(price, began - room), began + room)
            mean_prices[row] += part * prices[row]
        for at in range(len(rows)):
            costs[np.uintp(members[at])] -= prices[np.uintp(rows[at])]
        for f in range(len(shares)):
            mean_shares[f] += part * shares[f]
            costs[f] -= reward * shares[f]
            # Looking one step ahead is what keeps the two sides from circling each other.
            wanted[f] = shares[f] - rates[f] * (2 * costs[f] - before[f] if step else costs[f])
            before[f] = costs[f]
        seat = _project(wanted, rates, floors, k, seat, shares)
        for f in range(len(shares)):
            used[f] = shares[f]
    for j in range(len(moved)):
        moved[j] += point[1][j]


@inlined
def _drain(sums: np.ndarray, out: np.ndarray) -> None:
    for f in range(len(out)):
        out[f] = total(load(sums, f * LANES))
        store(sums, f * LANES, splat(0.0))


@inlined
def _sum_scales(
    lists: Arrays, multipliers: np.ndarray, scales: np.ndarray, sums: np.ndarray
) -> None:
    """A facility moves the slower, the more multipliers its score depends on, or soon may."""
    offsets, owners, costs = lists
    for block in range(len(offsets) - 1):
        scale, price = load(scales, block * LANES), load(multipliers, block * LANES)
        for tile in range(offsets[block], offsets[block + 1]):
            at, cost = np.int64(owners[np.uintp(tile)]) * LANES, load(costs, tile * LANES)
            counted = where_less(cost, price + scale * splat(0.1), scale, scale * splat(0.02))
            store(sums, at, load(sums, at) + counted)


@inlined
def _dual_step(
    lists: Arrays,
    shares: np.ndarray,
    state: Arrays,
    rate: float,
    part: float,
    near: np.ndarray,
    sums: np.ndarray,
) -> None:
    """Move the clients' multipliers, and add the facilities' scores under them to `sums`.

    A multiplier rises while less than one whole facility costs no more than it, and falls while
    more than one costs less. It stops at the next such cost, where its slope changes.
    """
    (offsets, owners, costs), (multipliers, starts, moved, ceilings, scales, crowds) = lists, state
    zero, one = splat(0.0), splat(1.0)
    for block in range(len(offsets) - 1):
        j, count = block * LANES, 0
        for tile in range(offsets[block], offsets[block + 1]):
            near[np.uintp(count)] = tile
            count += shares[np.uint32(owners[np.uintp(tile)])] > 0
        price, above = load(multipliers, j), load(ceilings, j)
        under = within = below = zero
        fractions = one
        for at in range(count):
            tile = near[np.uintp(at)]
            share, cost = shares[np.uint32(owners[np.uintp(tile)])], load(costs, tile * LANES)
            under += where_less(cost, price, splat(share), zero)
            within += where_less(price, cost, zero, splat(share))
            fractions += where_less(price, cost, zero, splat(share < 1))
            below = maximum(below, where_less(cost, price, cost, zero))
            above = minimum(above, where_less(price, cost, cost, splat(np.inf)))
        # The more fractional facilities a client has, the shorter its step. The count fades slowly,
        # or the multiplier would leap up whenever they are all shut, and only creep back.
        fractions = maximum(fractions, load(crowds, j) * splat(_FADING))
        store(crowds, j, fractions)
        slope = maximum(one - within, zero) + minimum(one - under, zero)
        price = multiply_add(slope, load(scales, j) * splat(rate) / fractions, price)
        price = minimum(maximum(price, below), above)
        store(multipliers, j, price)
        # Only the distance moved is averaged, so that a multiplier at rest keeps every digit.
        store(moved, j, multiply_add(price - load(starts, j), splat(part), load(moved, j)))
        for tile in range(offsets[block], offsets[block + 1]):
            f = np.int64(owners[np.uintp(tile)]) * LANES
            store(sums, f, load(sums, f) + minimum(load(costs, tile * LANES) - price, zero))


@summing_kernel
def _project(
    wanted: np.ndarray, rates: np.ndarray, floors: np.ndarray, k: int, seat: float, out: np.ndarray
) -> float:
    """Find, by guarded Newton steps, the price of a seat at which the shares sum to k."""
    low, high = np.inf, -np.inf
    for f in range(len(out)):
        low, high = min(low, (wanted[f] - 1) / rates[f]), max(high, wanted[f] / rates[f])
    for _ in range(100):
        if not low < seat < high:
            seat = (low + high) / 2
        excess, slope = -float(k), 0.0
        for f in range(len(out)):
            share = wanted[f] - rates[f] * seat
            out[f] = min(max(share, floors[f]), 1.0)
            excess += out[f]
            slope += rates[f] if (floors[f] < share) & (share < 1) else 0.0
        if abs(excess) < 1e-7:
            break
        low, high = (seat, high) if excess > 0 else (low, seat)
        seat = seat + excess / slope if slope else low
    return seat


@kernel
def fractional_cost(lists: Arrays, shares: np.ndarray, ceilings: np.ndarray) -> np.ndarray:
    """Two rows: what each client pays when it takes its cheapest shares first, and what it lacks.

    What it lacks at its ceiling is charged at the ceiling.
    """
    offsets, owners, costs = lists
    found = np.empty((2, len(ceilings)), np.float32)
    paid, lacking = found[0], found[1]
    near, zero = np.empty(len(shares) + 1, np.int64), splat(0.0)
    for block in range(len(offsets) - 1):
        j, count = block * LANES, 0
        for tile in range(offsets[block], offsets[block + 1]):
            near[count] = tile
            count += shares[owners[tile]] > 0
        level, ceiling, summed = zero, load(ceilings, j), zero
        while True:
            lack, above = splat(1.0), ceiling
            for at in range(count):
                tile = near[np.uintp(at)]
                share, cost = shares[np.uint32(owners[np.uintp(tile)])], load(costs, tile * LANES)
                lack = lack - where_less(level, cost, zero, splat(share))
                above = minimum(above, where_less(level, cost, cost, ceiling))
            lack = maximum(lack, zero)
            rise = lack * (above - level)
            summed, level = summed + rise, above
            if not lanes_less(zero, rise):
                break
        store(paid, j, summed)
        store(lacking, j, lack)
    return found
