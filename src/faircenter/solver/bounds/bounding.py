"""Raising one node's bound, by the ascent that suits its costs."""

from contextlib import suppress

import numpy as np

from faircenter.context import Context
from faircenter.problem import Problem
from faircenter.solver.bounds.node import Node
from faircenter.solver.bounds.relaxation import Relaxation
from faircenter.solver.bounds.saddle import climb_on_lists
from faircenter.solver.bounds.shortlist import ShortlistClimb
from faircenter.solver.costs.choice import lists_are_long, open_space
from faircenter.solver.costs.neighbours import TooDense
from faircenter.solver.costs.space import OutOfTime
from faircenter.solver.search.incumbent import Incumbent

# Below the root, lists take over once candidates times clients, over k, are this few.
_LISTED_ENTRIES = 2**22


def climbs_on_lists(relaxation: Relaxation, node: Node) -> bool:
    space = relaxation.space
    few = len(node.candidates) * len(space.clients.rows) <= _LISTED_ENTRIES * space.problem.k
    return space.is_sparse or (few and node is not relaxation.root and not lists_are_long(space))


def raise_bound(relaxation: Relaxation, node: Node) -> None:
    """Improve `node` in place until it reaches the target or stalls."""
    if not climbs_on_lists(relaxation, node):
        return ShortlistClimb(relaxation, node).run()
    climb_on_lists(relaxation, node)
    if relaxation.searching and (node is relaxation.root or node.bound < relaxation.target):
        rows, shares = node.usage
        favourites = rows[np.argsort(-shares, kind="stable")[: relaxation.space.problem.k]]
        relaxation.incumbent.search_from([favourites], rows)
    return None


def lower_bound(problem: Problem, context: Context, centers: np.ndarray, target: float) -> float:
    """A proved bound on the optimum, raised until it reaches `target` or stalls.

    `centers` are any feasible centres; they only suggest the first multipliers.
    """
    space = open_space(problem, context)
    incumbent = Incumbent(space, centers)
    if incumbent.cost == 0 or target <= 0:
        return 0.0
    relaxation = Relaxation(space, incumbent, max(0, 1 - target / incumbent.cost), searching=False)
    with suppress(OutOfTime, TooDense):
        raise_bound(relaxation, relaxation.root)
    return relaxation.proved(relaxation.root.bound)
