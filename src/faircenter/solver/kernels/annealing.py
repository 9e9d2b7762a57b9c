"""Simulated annealing by single swaps on lists, with a penalty for each broken quota."""

from typing import Any, NamedTuple

import numpy as np

from faircenter.solver.kernels.jit import inlined, kernel
from faircenter.solver.kernels.lists import Tiles
from faircenter.solver.kernels.penalties import Quotas, count_seats, set_margins, swap_penalty
from faircenter.solver.kernels.serving import (
    Service,
    close_center,
    empty_chains,
    least_loss,
    long_list,
    open_center,
    recount,
    unserved,
)
from faircenter.solver.kernels.simd import optimize_for_size
from faircenter.solver.kernels.swaps import Judgement, blank_judgement, judge

# A swap must save this share of the sums that it is judged by, or rounding could make a cycle.
_TOLERANCE = 5e-7
# No penalty falls below this share of the highest. A lower one would take too long to rise again.
_LEAST_PENALTY = 1e-12
# A visit is as much work as following so many links for each tile of a long list, and so many more.
_LINKS_PER_TILE, _LINKS_PER_VISIT = 2.0, 32
# Knuth's linear congruential generator for 64 bits, and how many of its high bits make a draw.
_MULTIPLIER, _INCREMENT, _DRAW_BITS = 6364136223846793005, 1442695040888963407, 24


class Schedule(NamedTuple):
    """The temperature falls geometrically from the first visit to the last."""

    sweeps: int
    first_temperature: float
    last_temperature: float
    seed: int


class Adaptation(NamedTuple):
    """How the penalties follow the quotas."""

    period: int  # visits between two changes
    rise: float  # the factor for the penalty of a broken quota
    fall: float  # that for any other
    highest: float


class _Seating(NamedTuple):
    """The centres, as the quotas see them. `penalties` explains masks and margins."""

    centers: np.ndarray
    taken: np.ndarray  # for each list, whether its facility is a centre
    seats: np.ndarray  # for each group
    masks: np.ndarray
    margins: np.ndarray


@kernel
def anneal(
    tiles: Tiles,
    radii: np.ndarray,
    centers: np.ndarray,
    visits: np.ndarray,
    schedule: Schedule,
    quotas: Quotas,
    adaptation: Adaptation,
    best_centers: np.ndarray,
) -> tuple[float, bool]:
    """Offer a seat to the facilities `visits` in turn, sweep after sweep.

    Each makes its best swap if that adds less to cost and penalties than a random allowance, whose
    mean is the temperature. At 0 this is a descent, which ends once the quotas are met and a whole
    sweep makes no swap.

    Changes `centers` and the penalties. Returns the lowest cost within the quotas (inf if there was
    none), whose centres it puts in `best_centers`, and whether the last sweep made no swap.
    """
    optimize_for_size()
    k, length = len(centers), long_list(tiles)
    service, chains = unserved(radii, k), empty_chains(tiles, len(radii), k, length)
    judgement, groups = blank_judgement(k), len(quotas[1])
    taken, seats = np.zeros(len(tiles[0]), np.bool_), np.zeros(groups, np.int64)
    seating = _Seating(centers, taken, seats, quotas[0], np.empty((2, groups)))
    for slot in range(k):
        open_center(tiles, centers[slot], slot, service, chains)
        count_seats(seating.masks, centers[slot], 1, seats)
        taken[centers[slot]] = True
    # Summed afresh: a heavy client on its way to its centre wipes out the digits of others.
    cost, least = recount(service), least_loss(service)
    broken = set_margins(quotas, seats, seating.margins)

    # The best centres are copied only when a swap leaves them. Until then, `at_best` is true.
    best_cost, at_best = np.inf if broken else cost, False
    _copy(centers, best_centers)
    visits_left, temperature = float(schedule.sweeps * len(visits)), schedule.first_temperature
    cooling = (schedule.last_temperature / temperature) ** (1 / visits_left) if temperature else 1.0
    random_state, turn, since_swap, until_adapting = (
        np.uint64(schedule.seed),
        0,
        0,
        adaptation.period,
    )
    while visits_left > 0:
        if since_swap >= len(visits) and not temperature and not broken:
            break
        f = visits[turn]
        turn = turn + 1 if turn + 1 < len(visits) else 0
        visits_left -= 1
        temperature *= cooling
        since_swap += 1
        until_adapting -= 1
        if until_adapting == 0:
            _adapt_penalties(quotas, seats, adaptation)
            broken, until_adapting = set_margins(quotas, seats, seating.margins), adaptation.period
        if taken[f]:
            continue

        gain, touched = judge(tiles, f, service, judgement)
        random_state, allowance = _draw_allowance(random_state, temperature)
        affordable = gain * (1 - _TOLERANCE) + allowance
        # A centre that f is far from loses all that it would alone, which is seldom little enough.
        # `least` is at most the least such loss, and is made exact when it has misled.
        try_far = least - broken < affordable
        slot, loss = _cheapest_slot(
            f, service, judgement, touched, try_far, seating, broken, affordable
        )
        if slot < 0:
            least = least_loss(service) if try_far else least
            continue

        leaving, change = centers[slot], loss - service.losses[slot] * _TOLERANCE - gain
        count_seats(seating.masks, leaving, -1, seats)
        count_seats(seating.masks, f, 1, seats)
        broken = set_margins(quotas, seats, seating.margins)
        if at_best and (broken or change >= 0):
            _copy(centers, best_centers)
        cost += change
        at_best = not broken and (cost < best_cost or (at_best and change < 0))
        best_cost = cost if at_best else best_cost

        centers[slot], taken[leaving], taken[f], since_swap = f, False, True, 0
        links_followed = close_center(tiles, leaving, slot, service, chains, radii)
        open_center(tiles, f, slot, service, chains)
        least = min(least, _least_changed_loss(service, slot, judgement, touched))
        # A swap counts as the visits that its work would pay for, which bounds the work of a call.
        visits_spent = links_followed / (_LINKS_PER_TILE * length + _LINKS_PER_VISIT)
        visits_left -= visits_spent
        temperature *= cooling**visits_spent
    if at_best:
        _copy(centers, best_centers)
    return best_cost, since_swap >= len(visits)


@inlined
def _adapt_penalties(quotas: Quotas, seats: np.ndarray, adaptation: Adaptation) -> None:
    optimize_for_size()
    _, lower, upper, penalties = quotas
    lowest = adaptation.highest * _LEAST_PENALTY
    for group in range(len(seats)):
        met = lower[group] <= seats[group] <= upper[group]
        wanted = penalties[group] * (adaptation.fall if met else adaptation.rise)
        penalties[group] = min(max(wanted, lowest), adaptation.highest)


@inlined
def _draw_allowance(state: Any, temperature: float) -> tuple[Any, float]:
    """The generator's next state, and an exponential variate with the temperature as its mean."""
    state = state * np.uint64(_MULTIPLIER) + np.uint64(_INCREMENT)
    uniform = np.float64(np.int64(state >> np.uint64(64 - _DRAW_BITS)) + 1) / 2**_DRAW_BITS
    return state, -temperature * np.log(uniform) if temperature else 0.0


@inlined
def _cheapest_slot(
    f: int,
    service: Service,
    judgement: Judgement,
    touched: int,
    try_far: bool,
    seating: _Seating,
    broken: float,
    affordable: float,
) -> tuple[int, float]:
    """The slot that f takes for the least loss and penalty, and that loss. Clears `judgement`.

    It tries the touched slots and then, with `try_far`, all. The slot is -1 if none of them
    takes less than `affordable`. No swap lowers the penalties by more than `broken`.
    """
    optimize_for_size()
    lowest, chosen, chosen_loss = affordable, -1, 0.0
    for at in range(touched + (len(seating.centers) if try_far else 0)):
        slot = judgement.touched[at] if at < touched else at - touched
        place = np.uintp(slot)
        loss = service.losses[place] * (1 + _TOLERANCE) - judgement.spared[place]
        judgement.spared[place] = 0.0
        if loss - broken < lowest and slot < len(seating.centers):
            penalty = swap_penalty(seating.masks, seating.margins, seating.centers[place], f)
            if loss + penalty < lowest:
                lowest, chosen, chosen_loss = loss + penalty, slot, loss
    return chosen, chosen_loss


@inlined
def _least_changed_loss(service: Service, slot: int, judgement: Judgement, touched: int) -> float:
    """After a swap, only the loss of its slot and those of the touched slots can have fallen."""
    optimize_for_size()
    k, least = len(service.losses) - 1, service.losses[slot]
    for other in judgement.touched[:touched]:
        if other < k:
            least = min(least, service.losses[other])
    return least


@inlined
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    optimize_for_size()
    for at in range(len(source)):  # assigning to a slice takes much longer to compile
        target[at] = source[at]
