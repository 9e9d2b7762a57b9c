"""The easy part of the relaxation: given scores, the cheapest k facilities under the quotas.

A dynamic program enforces as many groups as fit its budget. The quotas of the others are priced,
like the clients, which gives a weaker bound but still a valid one.
"""

from typing import NamedTuple

import numpy as np

from faircenter.problem import Problem
from faircenter.solver.bounds.node import Region
from faircenter.solver.feasibility.classes import classify
from faircenter.solver.kernels.picks import cheapest_picks, picks_needed

# States times classes times k: about the steps of one selection.
_BUDGET = 2**22


class Selection(NamedTuple):
    """Positions of the picks among the scores, and their total; infinite if there is no choice.

    `with_each` is, for every entry, a lower bound on the total of a choice that includes it.
    """

    picks: np.ndarray
    total: float
    with_each: np.ndarray | None = None


class Selector:
    """Priced quotas read `rows[f] @ x >= demands`, one column for each."""

    def __init__(self, problem: Problem) -> None:
        self.k = problem.k
        lower, upper = problem.at_least, problem.quotas.ceiling
        enforced = _groups_to_enforce(problem)
        classes, self.labels = classify(np.ascontiguousarray(problem.groups[:, enforced]))
        self._moves, complete = _seat_moves(
            classes.signatures, lower[enforced], upper[enforced], self.k
        )
        self._needed = picks_needed(self._moves, complete)
        self.rows, self.demands = _as_constraints(problem, ~enforced)
        self.enforced_rows, self.enforced_demands = _as_constraints(problem, enforced)

    def priced(
        self, facilities: np.ndarray, regions: tuple[Region, ...]
    ) -> tuple[np.ndarray, np.ndarray]:
        """The `rows` of these facilities and the `demands`, with a column for each region."""
        columns = [self.rows[facilities], *(region.members[facilities] for region in regions)]
        return np.column_stack(columns), np.append(self.demands, [it.fewest for it in regions])

    def state_of(self, forced: np.ndarray) -> int:
        """The seats that `forced` facilities take, as a state; -1 if they break an upper quota."""
        state = 0
        for label in self.labels[forced]:
            state = self._moves[label, state] if state >= 0 else -1
        return int(state)

    def select(
        self, scores: np.ndarray, labels: np.ndarray, state: int, count: int, *, each: bool = False
    ) -> Selection:
        """Choose `count` more, one at least, from entries with these scores and class labels."""
        if len(self._needed) == len(self._moves) == 1 and self._moves[0, 0] == 0:
            return _lowest(scores, count, each)
        picks, others = cheapest_picks(
            scores, scores.argsort(), labels, self._moves, self._needed, state, count, each
        )
        total = float(scores[picks].sum()) if len(picks) else np.inf
        return Selection(picks, total, np.maximum(scores + others[labels], total) if each else None)


def _as_constraints(problem: Problem, groups: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    lower, upper = problem.at_least, problem.quotas.ceiling
    floors, caps = groups & (lower > 0), groups & (upper < problem.k)
    memberships = problem.groups.view(np.int8)
    rows = np.hstack([memberships[:, floors], -memberships[:, caps]])
    return rows, np.concatenate([lower[floors], -upper[caps]]).astype(float)


def _lowest(scores: np.ndarray, count: int, each: bool) -> Selection:
    """The selection when no quota is enforced."""
    if len(scores) < count:
        return Selection(np.arange(0), np.inf, np.full(len(scores), np.inf) if each else None)
    picks = np.argpartition(scores, count - 1)[:count]
    total = float(scores[picks].sum())
    return Selection(
        picks, total, total + np.maximum(scores - scores[picks[-1]], 0) if each else None
    )


def _seat_ranges(lower: np.ndarray, upper: np.ndarray, k: int) -> np.ndarray:
    """Seats are counted up to the upper quota, or without one up to the lower."""
    return np.where(upper < k, upper, lower) + 1


def _groups_to_enforce(problem: Problem) -> np.ndarray:
    """Groups whose quota is furthest from their natural share of the seats come first."""
    lower, upper, k = problem.at_least, problem.quotas.ceiling, problem.k
    ranges = _seat_ranges(lower, upper, k)
    natural = k * problem.groups.mean(axis=0)
    binding = np.flatnonzero((lower > 0) | (upper < k))
    enforced, states = np.zeros(problem.t, bool), 1
    for group in binding[np.argsort(np.minimum(natural - lower, upper - natural)[binding])]:
        classes = min(2 ** (int(enforced.sum()) + 1), problem.n)
        if states * ranges[group] * classes * k * max(1, k // 4) <= _BUDGET:
            enforced[group], states = True, states * ranges[group]
    return enforced


def _seat_moves(
    signatures: np.ndarray, lower: np.ndarray, upper: np.ndarray, k: int
) -> tuple[np.ndarray, np.ndarray]:
    """The state after a pick from each class (-1 if barred), and the states within the quotas."""
    ranges = _seat_ranges(lower, upper, k)
    strides = np.cumprod(ranges) // ranges
    states = np.arange(ranges.prod())
    seats = states[:, None] // strides % ranges
    full = seats == ranges - 1
    members = signatures.astype(float)
    moves = (states + members @ (~full * strides).T).astype(np.int32)
    moves[members @ (full & (upper < k)).T > 0] = -1
    return moves, (seats >= lower).all(axis=1)
