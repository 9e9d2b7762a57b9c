"""The best centres among a few facilities, the core, by an integer program.

A client pays each step from one of its costs to the next unless a nearer facility is a centre.
Clients who have the same nearer facilities share that step's variable, so the program is small.
"""

from typing import Any

import numpy as np

from faircenter.solver import tuning
from faircenter.solver.costs.costs import Costs
from faircenter.solver.costs.sets import union, without
from faircenter.solver.feasibility.highs import run_highs
from faircenter.solver.search.local_search import LocalSearch

# The work of setting up a program for each listed pair, and HiGHS's for each variable.
_ENTRY_WORK, _VARIABLE_WORK = 400, 3e4


def improve_in_core(
    search: LocalSearch, support: np.ndarray, shares: np.ndarray, doubt: float, effort: int
) -> None:
    """Keep the centres that a fractional solution agrees with, and choose the rest in its support.

    Shares within `doubt` of 0 or 1 count as whole. A core that is too large is taken in pieces.
    """
    costs, sure, used = search.costs, support[shares > 1 - doubt], support[shares > doubt]
    waiting = search.rng.permutation(without(search.served.centers, sure))
    if _exchange(search, waiting, used) or costs.k <= tuning.CORE_CENTERS:
        return
    for _ in range(tuning.CORE_CENTERS * effort):
        if len(waiting) == 0:
            return
        client = costs.exact(waiting[:1], np.arange(len(costs.clients))).argmin()
        away, centers = (
            costs.exact(np.arange(costs.problem.n), np.array([client]))[:, 0],
            search.served.centers,
        )
        centers = centers[np.argsort(away[centers], kind="stable")][: tuning.CORE_CENTERS + 1]
        _exchange(search, without(centers[:-1], sure), used[away[used] <= away[centers[-1]]])
        waiting = waiting[1:][away[waiting[1:]] > away[centers[len(centers) // 2]]]


def _exchange(search: LocalSearch, leaving: np.ndarray, offered: np.ndarray) -> bool:
    """Replace `leaving` by the best of them and `offered`. False if that is too hard."""
    if len(leaving) == 0:
        return True
    kept = without(search.served.centers, leaving)
    rows = without(union(offered, leaving), kept)
    found = best_in_core(search.costs, kept, rows, search.radii(search.served, 1.5))
    if found is not None and search.rule.met_by(found):
        search.search_among(offered, [found])
    return found is not None


def best_in_core(
    costs: Costs, kept: np.ndarray, rows: np.ndarray, radii: np.ndarray
) -> np.ndarray | None:
    """`kept` and some of `rows`, as if no client paid more than its radius; None on giving up."""
    from scipy.sparse import coo_array, hstack

    problem, radii = costs.problem, radii.copy()
    if len(kept):
        np.minimum.at(radii, *costs.exact_entries(costs.lists(kept, radii), radii)[1:])
    owners, clients, entries = costs.exact_entries(costs.lists(rows, radii), radii)
    near = entries < radii[clients]
    costs.effort.work += _ENTRY_WORK * len(entries)
    steps, links, unserved = _steps(owners[near], clients[near], entries[near], radii, len(rows))
    if not 0 < len(steps) <= tuning.CORE_VARIABLES or not steps.any():
        return None
    seats = coo_array(np.vstack([costs.groups[rows].T, np.ones(len(rows))]))
    held = np.append(costs.groups[kept].sum(axis=0), len(kept))
    lower, upper = (
        np.append(it, problem.k) - held for it in (problem.at_least, problem.quotas.ceiling)
    )
    costs.effort.check_clock()
    costs.effort.work += _VARIABLE_WORK * len(steps)
    result = run_highs(
        costs.context,
        {"node_limit": tuning.CORE_NODES, "mip_rel_gap": 1e-6},
        c=np.append(np.zeros(len(rows)), steps / steps.mean()),
        constraints=[
            (links, unserved, np.inf),
            (hstack([seats, coo_array((problem.t + 1, len(steps)))]), lower, upper),
        ],
        bounds=(0, 1),
        integrality=np.arange(len(rows) + len(steps)) < len(rows),
    )
    return None if result.x is None else np.append(kept, rows[result.x[: len(rows)] > 0.5])


def _steps(
    owners: np.ndarray, clients: np.ndarray, costs: np.ndarray, radii: np.ndarray, rows: int
) -> tuple[np.ndarray, Any, np.ndarray]:
    """Each step's cost and constraint: step + its facility ≥ the step before, or 1 if none."""
    from scipy.sparse import coo_array

    order = np.lexsort([costs, clients])
    owners, clients, costs = owners[order], clients[order], costs[order]
    first = np.diff(clients, prepend=-1) > 0
    following = np.where(np.roll(first, -1), radii[clients], np.roll(costs, -1))
    # A set of facilities is named by the sum of their random keys.
    keys = np.random.default_rng(0).integers(2**64, size=rows, dtype=np.uint64)[owners]
    sums = keys.cumsum()
    names = sums - (sums - keys)[np.flatnonzero(first)[first.cumsum() - 1]]
    _, example, step_of = np.unique(names, return_index=True, return_inverse=True)
    each, later = np.arange(len(example)), np.flatnonzero(~first[example])
    columns = owners[example], rows + each, rows + step_of[example[later] - 1]
    signs = np.append(np.ones(2 * len(each)), -np.ones(len(later)))
    places = np.concatenate([each, each, later]), np.concatenate(columns)
    links = coo_array((signs, places), shape=(len(each), rows + len(each)))
    return np.bincount(step_of, following - costs), links, first[example].astype(float)
