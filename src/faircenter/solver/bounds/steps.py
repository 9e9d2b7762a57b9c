"""One round of PDHG steps, and the rules for their sizes."""

import numpy as np

from faircenter.solver import tuning
from faircenter.solver.bounds.node import Node
from faircenter.solver.bounds.relaxation import Relaxation
from faircenter.solver.costs.lists import padded
from faircenter.solver.costs.sets import among
from faircenter.solver.kernels.lists import by_client
from faircenter.solver.kernels.pdhg import fractional_cost, pdhg


def pdhg_round(
    relaxation: Relaxation, node: Node, rows: np.ndarray, reward: float = 0.0
) -> tuple[float, float]:
    """Move the node's fractional solution and multipliers, on the working set `rows`.

    `reward` times a facility's share is taken off its cost, which drives shares to 0 or 1.
    Returns the fractional solution's cost, and what longer stored lists might add to the bound.
    """
    costs, room = relaxation.costs, tuning.TRUST * relaxation.scales
    costs.effort.check_clock()
    unit, wanted = costs.unit, node.multipliers + room
    ceilings = costs.ceilings(rows, wanted)
    limits = padded(ceilings / unit)
    lists = by_client(costs.lists(rows, ceilings).tiles, limits)
    members, ranges = (
        relaxation.constraints.members(node, rows),
        relaxation.constraints.ranges(node),
    )
    price_scales = np.maximum(tuning.PRICE_SCALE * relaxation.seat_scale, np.abs(node.prices) / 4)
    before = node.shares_of(rows), padded(node.multipliers / unit), node.prices / unit
    scales = padded(relaxation.scales / unit), price_scales / unit
    after = shares, multipliers, prices = pdhg(
        lists,
        (*map(np.ascontiguousarray, np.nonzero(members)), *ranges),
        among(rows, node.forced).astype(float),
        costs.k,
        before,
        limits,
        scales,
        node.primal_weight,
        tuning.STEPS,
        reward / unit,
    )
    node.support, node.shares, node.prices = rows[shares > 0], shares[shares > 0], prices * unit
    node.multipliers = np.minimum(multipliers[: len(room)] * np.float64(unit), ceilings)
    relaxation.steps += tuning.STEPS
    each = tuning.READ_WORK * (len(lists[1]) + len(room) / 2 + 4 * len(rows))
    costs.effort.work += tuning.STEPS * each + 2 * tuning.CALL_WORK
    if reward:
        return np.inf, 0.0

    _adapt_steps(relaxation, node, before, after, scales)
    paid, lacking = fractional_cost(lists, shares.astype(np.float32), limits)
    seats, lacking = np.einsum("qf,f->q", members, shares), lacking[: len(room)]
    broken = (np.abs(seats - seats.clip(*ranges)) * (np.abs(node.prices) + price_scales)).sum()
    cost = paid.sum(dtype=float) * unit + (lacking * relaxation.scales).sum() + broken
    return cost, (lacking * room).sum(where=ceilings < wanted)


def _adapt_steps(
    relaxation: Relaxation, node: Node, before: tuple, after: tuple, scales: tuple
) -> None:
    """Balance the two sides by how far each moved, as PDLP does (Applegate et al., 2021).

    A client whose multiplier went far gets longer steps, which then shrink again.
    """
    moved = (np.abs(after[1] - before[1]) / np.maximum(scales[0], 1e-37))[: len(relaxation.scales)]
    dual = (moved * moved * (relaxation.scales / relaxation.seat_scale)).sum()
    dual += (((after[2] - before[2]) / scales[1]) ** 2).sum() * tuning.PRICE_SCALE
    primal = ((after[0] - before[0]) ** 2).sum()
    if primal > 0 and dual > 0:
        node.primal_weight = np.sqrt(node.primal_weight * np.clip(np.sqrt(primal / dual), 1, 100))
    if node is relaxation.root:
        grown = relaxation.scales * np.where(moved > tuning.TRUST / 2, 2, 0.9)
        relaxation.scales = np.maximum(grown, relaxation.least_scales)
