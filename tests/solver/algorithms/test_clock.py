"""Once time is up, no algorithm starts work that it cannot interrupt."""

import numpy as np
from oracles import random_problem

from faircenter import Problem, solve
from faircenter.context import Context
from faircenter.solver.algorithms import km, milp
from faircenter.solver.costs.space import Space
from faircenter.solver.fpt import maximizer
from faircenter.solver.search import starts, swaps
from faircenter.solver.search.swaps import SwapRule, SwapSearch


def calls_of(monkeypatch, owner, name):
    calls, original = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given: calls.append(given) or original(*given))
    return calls


def test_km_clusters_a_sample_only_when_short_of_time(monkeypatch):
    calls, problem = calls_of(monkeypatch, km, "_k_means"), random_problem(0, 5000)
    solve(problem, "km", time_limit=0)
    solve(problem, "km", time_limit=3600, starts=1)
    assert [len(clients) for clients, *_ in calls] == [48, 5000]


def test_milp_does_not_load_a_program_that_it_has_no_time_for(monkeypatch):
    calls = calls_of(monkeypatch, milp, "_solve")
    assert solve(random_problem(0, 700), "milp", time_limit=1).details["cut_short"]
    assert calls == []


def test_the_maximizer_stops(monkeypatch):
    calls = calls_of(monkeypatch, maximizer, "_best_candidate")
    problem = Problem(np.repeat(np.arange(5.0), 4)[:, None], k=3)
    assert len(set(solve(problem, "fpt-submodular", time_limit=0).centers)) == 3
    assert calls == []
    improvement = maximizer.Improvement(np.full(2, 9.0), [np.eye(2), np.eye(2)])
    maximizer.maximize(improvement, 16, lambda: len(calls) >= 3)
    assert len(calls) == 3


def test_late_searches_are_compared_on_a_sample(monkeypatch):
    monkeypatch.setattr(starts, "_HURRIED_PAIRS", 200)
    problem = Problem(np.arange(5000.0)[:, None], k=1)
    space = Space(problem, Context(time_limit=0))
    searches = [SwapSearch(space, [row], SwapRule.free(problem)) for row in (0, 2500)]
    calls = calls_of(monkeypatch, problem, "costs")
    assert starts.best_distinct(space, searches, 1, space.clients) == searches[1:]
    assert max(len(clients) for _, clients in calls) <= 100


def test_a_search_that_pauses_for_the_clock_still_ends_in_a_local_optimum(monkeypatch):
    monkeypatch.setattr(swaps, "_CALL_CLIENTS", 0)
    monkeypatch.setattr(swaps, "_FEWEST_SWAPS", 1)
    problem = random_problem(0, 60, 5)
    found = solve(problem, "ls0", starts=1)
    for slot in range(5):
        others = np.delete(found.centers, slot)
        assert min(problem.cost([*others, row]) for row in range(60)) >= found.cost * (1 - 1e-10)
