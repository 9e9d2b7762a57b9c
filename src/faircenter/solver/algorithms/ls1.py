"""LS1: for each feasible pattern, local search that swaps a centre only within its class.

Every pattern gets its `starts` searches on merged clients. The best patterns are searched again
among the centres that those searches ended on. The best results go on to the real clients, and the
winner is confirmed over all of them.
"""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from faircenter.algorithms.table import Answer
from faircenter.context import Context
from faircenter.problem import Problem
from faircenter.solver.costs.choice import open_space
from faircenter.solver.costs.space import OutOfTime, Space
from faircenter.solver.feasibility.classes import classify
from faircenter.solver.feasibility.patterns import any_pattern, feasible_patterns, lp_patterns
from faircenter.solver.search.members import Members
from faircenter.solver.search.pattern_screen import PatternScreen
from faircenter.solver.search.starts import best_of, confirm, new_search
from faircenter.solver.search.swaps import SwapRule

# All of these are for each start.
_LEADERS = 12
_RETRIES = 8
_FINALISTS = 2


def run(problem: Problem, context: Context, *, method: str, starts: int = 5) -> Answer:
    space, rng = open_space(problem, context), context.rng()
    classes, labels = classify(problem.groups)
    batches: Iterable[np.ndarray]
    if method == "lp":
        batches = [patterns := lp_patterns(classes, problem.quotas, context)]
        fallback = patterns[0]
    else:
        fallback = any_pattern(classes, problem.quotas, context)
        batches = feasible_patterns(classes, problem.quotas, context=context)

    screen = PatternScreen(space, Members(labels), starts, _LEADERS * starts)
    with suppress(OutOfTime):
        screen.search(batches, rng)
    leaders = [*screen.leaders, *_retry(space, screen.leaders, labels, starts, rng)]
    leaders = leaders or [screen.members.draw(fallback, rng)]

    searches = [new_search(space, rows, SwapRule.within_classes(problem, rows)) for rows in leaders]
    best = best_of(space, searches, _FINALISTS * starts, rng)
    confirm(best, space.facilities, rng)
    return Answer(best.centers, details={"patterns": screen.patterns, "starts": starts})


def _retry(
    space: Space, leaders: np.ndarray, labels: np.ndarray, starts: int, rng: np.random.Generator
) -> np.ndarray:
    """Search the leaders' patterns again among the leaders' centres, which are few and good."""
    members = Members(labels, np.unique(leaders))
    screen = PatternScreen(space, members, _RETRIES * starts, _FINALISTS * starts)
    if len(leaders) > 1:
        with suppress(OutOfTime):
            screen.search([labels[leaders]], rng)
    return screen.leaders
