"""The best centres among a few facilities, by an integer program.

A client pays each step from one of its costs to the next unless a nearer facility is a centre.
Clients who have the same nearer facilities share that step's variable, so the program is small.
"""

from typing import Any

import numpy as np

from faircenter.solver.costs.neighbours import Neighbours
from faircenter.solver.costs.space import Space
from faircenter.solver.feasibility.highs import run_highs

# HiGHS's time rises steeply with the variables and the nodes, and its answers improve little.
_MOST_STEPS, _MOST_NODES = 4000, 20


def best_in_core(
    space: Space, kept: np.ndarray, rows: np.ndarray, radii: np.ndarray
) -> np.ndarray | None:
    """`kept` and some of `rows`, as if no client paid more than its radius; None on giving up."""
    from scipy.sparse import coo_array, hstack

    problem = space.problem
    radii = Neighbours(space, kept, radii, exact=True).lowest(kept) if len(kept) else radii
    steps, links, unserved = _steps(Neighbours(space, rows, radii, exact=True), rows)
    if not 0 < len(steps) <= _MOST_STEPS or not steps.any():
        return None
    seats = coo_array(np.vstack([problem.groups[rows].T, np.ones(len(rows))]))
    held = np.append(problem.groups[kept].sum(axis=0), len(kept))
    lower, upper = (
        np.append(it, problem.k) - held for it in (problem.at_least, problem.quotas.ceiling)
    )
    space.check_clock()
    result = run_highs(
        space.context,
        {"node_limit": _MOST_NODES, "mip_rel_gap": 1e-6},
        c=np.append(np.zeros(len(rows)), steps / steps.mean()),
        constraints=[
            (links, unserved, np.inf),
            (hstack([seats, coo_array((problem.t + 1, len(steps)))]), lower, upper),
        ],
        bounds=(0, 1),
        integrality=np.arange(len(rows) + len(steps)) < len(rows),
    )
    return None if result.x is None else np.append(kept, rows[result.x[: len(rows)] > 0.5])


def _steps(lists: Neighbours, rows: np.ndarray) -> tuple[np.ndarray, Any, np.ndarray]:
    """Each step's cost and constraint: step + its facility ≥ the step before, or 1 if none."""
    from scipy.sparse import coo_array

    offsets, clients, costs = lists.narrowed(rows, lists.radii)
    order = np.lexsort([costs, clients])
    facility = np.repeat(np.arange(len(rows)), np.diff(offsets))[order]
    clients, costs = clients[order], costs[order]
    first = np.diff(clients, prepend=-1) > 0
    following = np.where(np.roll(first, -1), lists.radii[clients], np.roll(costs, -1))
    # A set of facilities is named by the sum of their random keys.
    keys = np.random.default_rng(0).integers(2**64, size=len(rows), dtype=np.uint64)[facility]
    sums = keys.cumsum()
    names = sums - (sums - keys)[np.flatnonzero(first)[first.cumsum() - 1]]
    _, example, step_of = np.unique(names, return_index=True, return_inverse=True)
    each, later = np.arange(len(example)), np.flatnonzero(~first[example])
    columns = facility[example], len(rows) + each, len(rows) + step_of[example[later] - 1]
    signs = np.append(np.ones(2 * len(each)), -np.ones(len(later)))
    places = np.concatenate([each, each, later]), np.concatenate(columns)
    links = coo_array((signs, places), shape=(len(each), len(rows) + len(each)))
    return np.bincount(step_of, following - costs), links, first[example].astype(float)
