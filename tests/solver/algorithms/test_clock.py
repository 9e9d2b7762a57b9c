"""Once time is up, no algorithm starts work that it cannot interrupt."""

import numpy as np
import pytest
from oracles import random_problem

from faircenter import Problem, solve
from faircenter.solver.algorithms import km, milp
from faircenter.solver.fpt import maximizer
from faircenter.solver.search import annealing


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


@pytest.mark.parametrize("name", ["ls0", "lp+ls1", "certified"])
def test_a_late_search_makes_no_swap(name, monkeypatch):
    calls, problem = calls_of(monkeypatch, annealing, "anneal"), random_problem(0, 5000)
    assert len(set(solve(problem, name, time_limit=0).centers)) == problem.k
    assert calls == []


def test_a_search_that_pauses_for_the_clock_still_ends_in_a_local_optimum(monkeypatch):
    monkeypatch.setattr(annealing, "_CALL_WORK", 0)
    problem = random_problem(0, 60, 5)
    found = solve(problem, "ls0", starts=1)
    for slot in range(5):
        others = np.delete(found.centers, slot)
        assert min(problem.cost([*others, row]) for row in range(60)) >= found.cost * (1 - 1e-10)
