"""LS1: for each feasible pattern, local search that swaps a centre only within its class.

With `plain`, every pattern is searched on all clients. Otherwise it gets its `starts` searches on
merged clients. The best patterns are searched again among the centres that those searches ended on.
The best results go on to the real clients, and the winner is confirmed over all of them.
"""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from faircenter.algorithms.table import Answer
from faircenter.context import Context
from faircenter.problem import Problem
from faircenter.solver.baselines.pattern_screen import PatternScreen
from faircenter.solver.baselines.plain_search import PATTERN_BATCH, PlainSearch, count_starts
from faircenter.solver.costs import working_set
from faircenter.solver.costs.assignment import assign
from faircenter.solver.costs.costs import Costs
from faircenter.solver.costs.effort import OutOfTime
from faircenter.solver.costs.sets import union
from faircenter.solver.feasibility.classes import classify
from faircenter.solver.feasibility.conflict import explain
from faircenter.solver.feasibility.members import Members
from faircenter.solver.feasibility.patterns import any_pattern, feasible_patterns, lp_patterns
from faircenter.solver.feasibility.plain import PatternWalk, check_plain, rounded_patterns
from faircenter.solver.search.local_search import LocalSearch
from faircenter.solver.search.rule import SwapRule
from faircenter.solver.search.starts import begin, improve

# All of these are for each start.
_LEADERS = 12
_RETRIES = 8
_FINALISTS = 2
# The clients on which patterns are compared.
_SAMPLE = 8192


def run(
    problem: Problem,
    context: Context,
    *,
    method: str,
    starts: int | None = None,
    plain: bool = False,
) -> Answer:
    search = _plain if check_plain(plain) else _screened
    return search(problem, context, method, count_starts(starts, plain))


def _plain(problem: Problem, context: Context, method: str, starts: int) -> Answer:
    search, rng = PlainSearch(problem, context, fair=True), context.rng()
    classes, labels = classify(problem.groups)
    members, walk = Members(labels), PatternWalk(classes, problem.quotas, context)
    batches: Iterable[np.ndarray] = walk.feasible(PATTERN_BATCH)
    if method == "lp":
        rounded, details = rounded_patterns(classes, problem.quotas, context)
        batches = [] if rounded is None else [rounded]
    converged, searched = 0, []
    for patterns in batches:
        converged += sum(end.converged for end in search.run_within_classes(patterns, members, rng))
        searched += [patterns] * (starts > 1)
    # Every pattern has its first start before any has its second, in case time runs out.
    for patterns in (patterns for _ in range(starts - 1) for patterns in searched):
        if context.expired():
            break
        search.run_within_classes(patterns, members, rng)
    if method == "es":
        details = {"visited": walk.visited}
    details |= {"patterns": converged, "starts": starts, **search.counts}
    if search.best is not None:
        return Answer(search.best.centers, details=details)
    if not context.cut_short:
        raise explain(classes, problem.quotas, context)
    return Answer(members.draw(any_pattern(classes, problem.quotas, context), rng), details=details)


def _screened(problem: Problem, context: Context, method: str, starts: int) -> Answer:
    costs, rng = Costs(problem, context), context.rng()
    classes, labels = classify(costs.groups)
    batches: Iterable[np.ndarray]
    if method == "lp":
        batches = [patterns := lp_patterns(classes, problem.quotas, context)]
        fallback = patterns[0]
    else:
        fallback = any_pattern(classes, problem.quotas, context)
        batches = feasible_patterns(classes, problem.quotas, context=context)

    best = _search_from(costs, Members(labels).draw(fallback, rng), rng)
    sample = costs
    if len(costs.clients) > _SAMPLE:
        sample = working_set.sample_of(
            costs, working_set.importance(costs, best.served), _SAMPLE, rng
        )[0]
    screen = PatternScreen(sample, Members(labels), starts, _LEADERS * starts)
    with suppress(OutOfTime):
        screen.search(batches, rng)
    leaders = [*_retry(sample, screen.leaders, labels, starts, rng), *screen.leaders]
    searches = [best, *(_search_from(costs, it, rng) for it in leaders[:1])]
    with suppress(OutOfTime):
        for centers in _finalists(sample, leaders, _FINALISTS * starts):
            costs.effort.check_clock()
            searches.append(search := _search_from(costs, centers, rng))
            search.search_among(union(*leaders))
        for search in sorted(searches, key=lambda it: it.cost)[:_FINALISTS]:
            improve(search)
        min(searches, key=lambda it: it.cost).confirm(costs.facilities)
    centers = costs.rows[min(searches, key=lambda it: it.cost).served.centers]
    return Answer(centers, details={"patterns": screen.patterns, "starts": starts})


def _search_from(costs: Costs, centers: np.ndarray, rng: np.random.Generator) -> LocalSearch:
    return begin(costs, SwapRule.within_classes(costs, centers), rng, np.array(centers, np.int64))


def _retry(
    sample: Costs, leaders: np.ndarray, labels: np.ndarray, starts: int, rng: np.random.Generator
) -> np.ndarray:
    """Search the leaders' patterns again among the leaders' centres, which are few and good."""
    members = Members(labels, np.unique(leaders))
    screen = PatternScreen(sample, members, _RETRIES * starts, _FINALISTS * starts)
    if len(leaders) > 1:
        with suppress(OutOfTime):
            screen.search([labels[leaders]], rng)
    return screen.leaders


def _finalists(sample: Costs, leaders: list[np.ndarray], count: int) -> list[np.ndarray]:
    """The cheapest of the distinct leaders, when their clients are no longer merged."""
    costs = {}
    for centers in leaders:
        sample.effort.check_clock()
        costs[tuple(sorted(centers))] = assign(sample, centers).cost
    return [np.array(it) for it in sorted(costs, key=costs.__getitem__)[:count]]
