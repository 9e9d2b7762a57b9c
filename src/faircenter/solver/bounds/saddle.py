"""Raising a node's bound on neighbour lists, by primal-dual steps (Chambolle and Pock, 2011).

Usage and multipliers both carry over to a node's children, so what a split leaves alone stays
settled. As for any ascent, `pricing` says what the multipliers prove.
"""

import numpy as np

from faircenter.solver.bounds.node import Node, Usage
from faircenter.solver.bounds.picks import Selector
from faircenter.solver.bounds.relaxation import ENTRY_WORK, Relaxation, most_promising
from faircenter.solver.costs.list_space import lists_for
from faircenter.solver.kernels.saddle import Constraints, saddle_steps

# More facilities mislead less, and slow every step.
_ROWS_PER_CENTER, _FEWEST_ROWS = 20, 128
# Steps between two proofs, and the costs that a proof's overhead is worth.
_STEPS, _ROUND_WORK = 40, 2**22
# The root's multipliers have far to go. A child's have not, but its usage has.
_ROOT_BALANCE, _CHILD_BALANCE = 3.0, 10.0
# How far a multiplier may rise in a round, in its scale. Further needs longer lists.
_RADIUS = 0.2
# One that rose by this much was held back by its scale.
_RUSHING = 0.19
# The climb has stalled once these many rounds close less than this share of what is missing.
_ROOT_ROUNDS, _CHILD_ROUNDS, _STALL_SHARE = 4, 2, 0.1
# A climb that only swings is better off split.
_MOST_ROOT_ROUNDS, _MOST_CHILD_ROUNDS = 100, 12


def climb_on_lists(relaxation: Relaxation, node: Node, most_rounds: int | None = None) -> None:
    """Improve `node` in place until it reaches the target or stalls."""
    is_root, incumbent = node is relaxation.root, relaxation.incumbent
    if len(node.usage.rows) == 0:
        node.usage = Usage(incumbent.centers, np.ones(len(incumbent.centers)))
    size = max(_ROWS_PER_CENTER * len(incumbent.centers), _FEWEST_ROWS)
    patience = _ROOT_ROUNDS if is_root else _CHILD_ROUNDS
    most_rounds = most_rounds or (_MOST_ROOT_ROUNDS if is_root else _MOST_CHILD_ROUNDS)
    multipliers, history = node.multipliers, []
    while True:
        prices = relaxation.prove(node, multipliers)
        history.append(prices.bound)
        # The steps do not always ascend, so it is movement that tells whether they have settled.
        moved = np.ptp(history[-1 - patience :]) if len(history) > patience else np.inf
        missing = relaxation.target - node.bound
        if missing <= 0 or not moved >= _STALL_SHARE * missing or len(history) > most_rounds:
            return
        rows = np.append(node.forced, most_promising(node.candidates, prices, node, size))
        balance = _ROOT_BALANCE if is_root else _CHILD_BALANCE
        multipliers = _one_round(relaxation, node, rows, multipliers, balance)


def _one_round(
    relaxation: Relaxation, node: Node, rows: np.ndarray, multipliers: np.ndarray, balance: float
) -> np.ndarray:
    space, clients = relaxation.space, len(relaxation.space.clients.rows)
    space.check_clock()
    selector, proving = relaxation.pricer.selector, len(multipliers)
    if node.enforced_prices is None:
        node.enforced_prices = np.zeros(len(selector.enforced_demands))
    multipliers = np.append(multipliers, node.enforced_prices)
    scales = relaxation.scales(len(multipliers) - clients)
    before = multipliers[:clients]
    unit, ceiling = scales[:clients].mean(), (multipliers + _RADIUS * scales)[:clients]
    lists = lists_for(space, rows, multipliers[:clients], ceiling)
    ceiling = np.minimum(ceiling, lists.radii)
    entries = lists.narrowed(rows, ceiling, 1 / unit)
    usage = np.zeros(space.problem.n)
    usage[node.usage.rows] = node.usage.shares
    usage, multipliers = saddle_steps(
        entries,
        _constraints(selector, node, rows),
        len(node.forced),
        space.problem.k,
        usage[rows],
        multipliers / unit,
        ceiling / unit,
        scales / unit,
        balance,
        _STEPS,
    )
    node.usage = Usage(rows[usage > 0], usage[usage > 0])
    relaxation.steps += _STEPS
    relaxation.work += _STEPS * ENTRY_WORK * (len(entries[2]) + 4 * clients) + _ROUND_WORK
    multipliers *= unit
    np.minimum(multipliers[:clients], ceiling, out=multipliers[:clients])
    if node is relaxation.root:
        relaxation.quicken(multipliers[:clients] > before + _RUSHING * scales[:clients])
    node.enforced_prices = multipliers[proving:].copy()
    return multipliers[:proving]


def _constraints(selector: Selector, node: Node, rows: np.ndarray) -> Constraints:
    priced, demands = selector.priced(rows, node.regions)
    matrix = np.hstack([priced, selector.enforced_rows[rows]])
    members, constraints = np.nonzero(matrix)
    signs = matrix[members, constraints].astype(float)
    demands = np.append(demands, selector.enforced_demands)
    return Constraints(constraints.astype(np.uint32), members.astype(np.uint32), signs, demands)
