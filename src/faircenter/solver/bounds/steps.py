"""One round of PDHG steps."""

from typing import NamedTuple

import numpy as np

from faircenter.solver import tuning
from faircenter.solver.bounds.node import Node
from faircenter.solver.bounds.relaxation import Relaxation
from faircenter.solver.costs.lists import padded
from faircenter.solver.costs.sets import among
from faircenter.solver.kernels.lists import by_client
from faircenter.solver.kernels.pdhg import fractional_cost, pdhg
from faircenter.solver.kernels.simd import aligned


class Outcome(NamedTuple):
    """The fractional solution's cost, and what longer stored lists might add to the bound."""

    fractional: float
    held_back: float


def pdhg_round(
    relaxation: Relaxation, node: Node, rows: np.ndarray, reward: float = 0.0
) -> Outcome:
    """Move the node's fractional solution and multipliers, on the working set `rows`.

    `reward` times a facility's share is taken off its cost, which drives shares to 0 or 1.
    """
    costs, scales = node.weighted(relaxation.costs), relaxation.scales_at(node)
    costs.effort.check_clock()
    unit, count, room = costs.unit, len(scales), tuning.TRUST * scales
    wanted = node.multipliers + room
    ceilings = costs.ceilings(rows, wanted)
    limits = padded(ceilings / unit)
    lists = by_client(costs.lists(rows, ceilings).tiles, limits)
    members = relaxation.constraints.members(node, rows)
    ranges = relaxation.constraints.ranges(node)
    price_scales = np.maximum(tuning.PRICE_SCALE * relaxation.seat_scale, np.abs(node.prices))
    before = node.shares_of(rows), padded(node.multipliers / unit), node.prices / unit
    shares, multipliers, prices = np.zeros(len(rows)), aligned(len(limits)), np.zeros(len(members))
    pdhg(
        lists,
        (*map(np.ascontiguousarray, np.nonzero(members)), *ranges),
        among(rows, node.forced).astype(float),
        costs.k,
        before,
        limits,
        (padded(scales / unit), price_scales / unit),
        tuning.PRICE_TRUST,
        tuning.PRIMAL_WEIGHT if reward or node is relaxation.root else tuning.CHILD_WEIGHT,
        tuning.STEPS,
        reward / unit,
        (shares, multipliers, prices),
    )
    node.support, node.shares, node.prices = rows[shares > 0], shares[shares > 0], prices * unit
    node.multipliers = np.minimum(multipliers[:count] * np.float64(unit), ceilings)
    relaxation.steps += tuning.STEPS
    step_work = tuning.READ_WORK * (len(lists[1]) + count / 2 + 4 * len(rows))
    costs.effort.work += tuning.STEPS * step_work + 2 * tuning.CALL_WORK
    if reward:
        return Outcome(np.inf, 0.0)

    paid, lacking = fractional_cost(lists, shares.astype(np.float32), limits)[:, :count]
    seats = np.einsum("qf,f->q", members, shares)
    broken = (np.abs(seats - seats.clip(*ranges)) * (np.abs(node.prices) + price_scales)).sum()
    cost = paid.sum(dtype=float) * unit + (lacking * scales).sum() + broken
    if node is relaxation.root:
        # A client whose multiplier went far gets longer steps, which then shrink again.
        far = np.abs(multipliers - before[1])[:count] * np.float64(unit) > room / 2
        grown = relaxation.scales * np.where(far, tuning.SCALE_RISE, tuning.SCALE_FALL)
        relaxation.scales = np.maximum(grown, relaxation.least_scales)
    if node.group_weights is not None:
        cost += _reweigh(relaxation, node, paid * np.float64(unit))
    return Outcome(cost, (lacking * room).sum(where=ceilings < wanted))


def _reweigh(relaxation: Relaxation, node: Node, paid: np.ndarray) -> float:
    """Move the groups' weights by what their clients pay, and the multipliers with them.

    Returns by how much the dearest group's cost is above the weighted mean.
    """
    costs, old = relaxation.costs, node.group_weights
    assert costs.social is not None and old is not None
    factors, plain = node.factors(costs), relaxation.plain_multipliers(node)
    paid = paid / np.where(factors > 0, factors, 1)
    group_costs = costs.social.of_groups(
        paid if costs.limits is None else np.minimum(paid, costs.limits)
    )
    least = tuning.KEPT_GROUP_WEIGHT * relaxation.gap / len(group_costs)
    node.group_weights = old.moved(group_costs, least)
    node.multipliers = np.maximum(node.multipliers + plain * (node.factors(costs) - factors), 0)
    return float(group_costs.max() - np.sum(old.values * group_costs))
