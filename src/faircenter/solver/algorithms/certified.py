"""Swap search under the quotas, with a Lagrangian proof of how far it can be from optimal.

docs/bound.md derives the bound.
"""

from contextlib import suppress

import numpy as np

from faircenter.algorithms.table import Answer
from faircenter.context import Context
from faircenter.problem import Problem
from faircenter.solver.algorithms.duplicates import merging_duplicates
from faircenter.solver.bounds.branching import Tree
from faircenter.solver.bounds.relaxation import Relaxation
from faircenter.solver.coarse.settling import settle_root
from faircenter.solver.costs.choice import open_space
from faircenter.solver.costs.neighbours import TooDense
from faircenter.solver.costs.space import OutOfTime, Space
from faircenter.solver.feasibility.classes import classify
from faircenter.solver.feasibility.decide import repair
from faircenter.solver.feasibility.patterns import any_pattern
from faircenter.solver.search.incumbent import Incumbent
from faircenter.solver.search.members import Members
from faircenter.solver.search.starts import best_of, draws_for, new_search, search_roughly
from faircenter.solver.search.swaps import SwapRule

_DEFAULT_GAP = 0.01
# Costs looked at while branching, unless a gap is asked for: about half a minute on one core.
_DEFAULT_WORK = 1e11


@merging_duplicates
def run(problem: Problem, context: Context, *, starts: int = 5, gap: float | None = None) -> Answer:
    """Without `gap`, aim for 1% within a fixed amount of branching; with it, branch until met."""
    space = open_space(problem, context)
    first_clock = context.limited() if gap is None else context
    incumbent = Incumbent(space, _search(space, starts, first_clock))
    if incumbent.cost == 0 or space.out_of_time():
        proved = 0.0 if incumbent.cost == 0 else None
        return Answer(incumbent.centers, proved, {"nodes": 0, "passes": 0, "steps": 0})
    relaxation = Relaxation(space, incumbent, _DEFAULT_GAP if gap is None else gap, searching=True)
    tree = Tree(relaxation)
    settled, notes = settle_root(relaxation, patient=gap is not None)
    with suppress(OutOfTime, TooDense):
        if not settled:
            tree.explore(_DEFAULT_WORK if gap is None else np.inf)
            incumbent.polish(relaxation.root.candidates)
    details = {"nodes": tree.nodes, "passes": relaxation.pricer.passes, "steps": relaxation.steps}
    details |= notes
    bound = tree.bound
    return Answer(incumbent.centers, None if context.cut_short and bound == 0 else bound, details)


def _search(space: Space, starts: int, first_clock: Context) -> np.ndarray:
    """The best that swaps make of random members of several feasible patterns."""
    problem, context = space.problem, space.context
    classes, labels = classify(problem.groups)
    members, rule, rng = Members(labels), SwapRule.within_quotas(problem), context.rng()
    patterns = [any_pattern(classes, problem.quotas, first_clock, rng)]
    with suppress(OutOfTime):
        while len(patterns) < draws_for(space, starts):
            space.check_clock()
            # Where repair fails, the integer program would take its time to say the same again.
            other = repair(classes, problem.quotas, context, rng)
            patterns.append(patterns[0] if other is None else other)
    searches = [new_search(space, members.draw(pattern, rng), rule) for pattern in patterns]
    search_roughly(space, searches, rng)
    return best_of(space, searches, starts, rng).centers
