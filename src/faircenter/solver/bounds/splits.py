"""Dividing a node where the relaxation is in doubt.

Dropping one facility moves nothing while its neighbour can stand in. So the question is how many
centres a whole neighbourhood has.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from faircenter.problem import Problem
from faircenter.solver.bounds.node import Node, Region
from faircenter.solver.search.incumbent import Incumbent

# Doubtful facilities whose neighbourhoods are compared, and the used facilities that one can hold.
_SEEDS, _WIDEST = 24, 64
# Each region has a multiplier to be found. Past this many, single facilities are decided.
_MOST_REGIONS = 40
_LEAST_DOUBT = 0.1
# Nearer than this share of the usual distance, another facility can stand in for one.
_ALONE = 0.15


def splits(incumbent: Incumbent, node: Node) -> Iterator[list[Node]]:
    """Pairs of nodes, each with an answer as good as any of `node`; the most promising first."""
    problem, (rows, shares) = incumbent.space.problem, node.usage
    used = np.isin(rows, node.candidates) & (shares > 0.005)
    rows, shares = rows[used], shares[used]
    # Where it has no stand-in, a rival of the incumbent's centres is soon refuted as a centre.
    rivalry = np.where(np.isin(rows, incumbent.centers) | (shares > 1 - _LEAST_DOUBT), 0, shares)
    if rivalry.any() and _stands_alone(incumbent, node, rival := rows[rivalry.argmax()]):
        yield _by_facility(problem, node, rival)
    if len(rows) > 1 and len(node.regions) < _MOST_REGIONS:
        for members, seats in _doubtful_balls(problem, node, rows, shares):
            if members.sum() > 1:
                yield _by_region(problem, node, members, seats)
            elif members.any():
                yield _by_facility(problem, node, int(members.argmax()))
    doubt = shares * (1.2 - shares)
    yield _by_facility(problem, node, rows[doubt.argmax()] if len(rows) else node.candidates[0])


def _stands_alone(incumbent: Incumbent, node: Node, facility: int) -> bool:
    """Whether others would cost its nearest client much of what a client usually pays."""
    problem = incumbent.space.problem
    client = problem.costs([facility]).argmin()
    others = problem.costs(node.candidates[node.candidates != facility], [client])
    share = _ALONE ** (2 if problem.objective == "means" else 1)
    return others.min(initial=np.inf) * problem.weights.sum() > share * incumbent.cost


def _doubtful_balls(
    problem: Problem, node: Node, rows: np.ndarray, shares: np.ndarray
) -> Iterator[tuple[np.ndarray, int]]:
    """Candidates near some client whose usage is far from whole, and that usage rounded down."""
    seeds = rows[np.argsort(-shares * (1 - shares), kind="stable")[:_SEEDS]]
    clients = np.unique(problem.costs(seeds).argmin(axis=1))
    costs = problem.costs(rows, clients).T
    order = np.argsort(costs, axis=1, kind="stable")[:, :_WIDEST]
    costs, inside = np.take_along_axis(costs, order, 1), shares[order].cumsum(axis=1)
    promise = np.array([_promise(*ball) for ball in zip(costs, inside, strict=True)])
    offered = np.zeros(len(rows), bool)
    for ball in np.argsort(-promise.max(axis=1), kind="stable"):
        last = promise[ball].argmax()
        if promise[ball, last] > 0 and not offered[order[ball, : last + 1]].all():
            offered[order[ball, : last + 1]] = True
            away = problem.costs(node.candidates, clients[ball : ball + 1])[:, 0]
            members = np.zeros(problem.n, bool)
            members[node.candidates[away <= costs[ball, last : last + 2].mean()]] = True
            if not any(_same_split(members, it.members) for it in node.regions):
                yield members, int(inside[ball, last])


def _promise(costs: np.ndarray, inside: np.ndarray) -> np.ndarray:
    """For the ball up to each cost: its doubt, times how far usage must move to make it whole."""
    whole, part = np.divmod(inside, 1)
    spent = np.append(0, (costs * np.diff(inside, prepend=0)).cumsum())
    fewer, more = (np.interp(it, np.append(0, inside), spent) for it in (whole, whole + 1))
    promise = (part * (more - spent[1:]) - (1 - part) * (spent[1:] - fewer)) / (1 + whole)
    clear = (np.minimum(part, 1 - part) >= _LEAST_DOUBT) & (np.diff(costs, append=costs[-1]) > 0)
    return np.where(clear, promise, 0)


def _same_split(members: np.ndarray, other: np.ndarray) -> bool:
    return np.array_equal(members, other) or np.array_equal(members, ~other)


def _by_facility(problem: Problem, node: Node, facility: int) -> list[Node]:
    others = node.candidates[node.candidates != facility]
    return [
        replace(node, candidates=np.setdiff1d(others, _copies(problem, node, facility))),
        replace(node, forced=np.append(node.forced, facility), candidates=others),
    ]


def _by_region(problem: Problem, node: Node, members: np.ndarray, seats: int) -> list[Node]:
    def demanding(region: Region) -> Node:
        return replace(
            node, regions=(*node.regions, region), multipliers=np.append(node.multipliers, 0)
        )

    more = demanding(Region(members, seats + 1))
    if seats == 0:
        return [replace(node, candidates=node.candidates[~members[node.candidates]]), more]
    return [demanding(Region(~members, problem.k - seats)), more]


def _copies(problem: Problem, node: Node, facility: int) -> np.ndarray:
    """An answer with a copy of the facility is no better than the same one with the facility."""
    points, rows = problem.points, node.candidates
    rows = rows[points[rows, 0] == points[facility, 0]]
    for same in (points, problem.groups, *(region.members[:, None] for region in node.regions)):
        rows = rows[(same[rows] == same[facility]).all(axis=1)]
    return rows
