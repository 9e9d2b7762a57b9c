"""The volume algorithm on a sample of the clients, with a log that any other client can follow.

What a step does to a client's cap depends only on that client's costs for the step's picks. So the
log defines a cap at every point of space, and carrying it over to more clients needs no guess.
"""

from functools import partial

import numpy as np

from faircenter.solver.bounds.picks import Selector
from faircenter.solver.coarse.leaves import Leaves
from faircenter.solver.coarse.scores import Capped
from faircenter.solver.kernels.leaves import count_unserved
from faircenter.solver.kernels.replay import replay

# Step lengths, as shares of the way to the aim. New clients leave room to rise again.
_FIRST_FACTOR, _RESTART_FACTOR, _LARGEST_FACTOR = 0.5, 0.01, 2.0
# The share of a new subgradient in the direction. Less is steadier, and slower to turn.
_LEAST_SHARE, _LARGEST_SHARE = 0.02, 0.2
# Steps in a row that fail before the next ones are shortened.
_PATIENCE = 6
# A priced quota moves as if it were worth this share of a centre's cost.
_SEAT_WORTH = 0.1
# The least and the most that clients first offer for their centre, as a share of its cost.
_MARKUPS = 0.25, 3.0
# Steps replayed between two looks at the clock.
_REPLAYED = 256


class Start:
    """The first caps, and the scale on which each moves, as `centers` suggest them."""

    def __init__(self, leaves: Leaves, centers: np.ndarray) -> None:
        self._centers = centers
        nearest, first, second = leaves.nearest(centers)
        self.seat = leaves.total(first) / len(centers)
        # Where no centre is cheap to do without, high caps leave the widest margins between scores.
        least = np.inf
        if len(centers) > 1:
            stakes = (second - first) * leaves.weights
            least = np.bincount(nearest.ravel(), stakes.ravel(), len(centers)).min()
        self._markup = float(np.clip(least / (2 * self.seat), *_MARKUPS))
        # Every centre's clients bid about the same for it, however few they are.
        weights = np.bincount(nearest.ravel(), leaves.weights.ravel(), len(centers))
        self._bids = self.seat / np.where(weights > 0, weights, weights.sum())

    def caps_and_scales(self, leaves: Leaves) -> tuple[np.ndarray, np.ndarray]:
        nearest, first, second = leaves.nearest(self._centers)
        bids = self._bids[nearest]
        return np.minimum(first + self._markup * bids, second), (first + bids) / 2


class LoggedAscent:
    """`caps` and `per_quota` are the best multipliers so far, for the clients in `leaves`.

    `usage` is how often each of the facilities in `rows` was picked of late.
    """

    def __init__(self, selector: Selector, start: Start, leaves: Leaves) -> None:
        self._selector, self._start = selector, start
        self.per_quota = np.zeros(len(selector.demands))
        self._quota_direction = np.zeros_like(self.per_quota)
        self.picked: list[np.ndarray] = []
        self._moves: list[tuple[float, float, float]] = []
        self.rows, self.usage = np.zeros(0, np.intp), np.zeros(0)
        self.factor = _FIRST_FACTOR
        self.carry_over(leaves)

    def carry_over(self, leaves: Leaves) -> None:
        """Go on with these clients, as if they had been there from the first step."""
        caps, scales = self._start.caps_and_scales(leaves)
        direction = np.zeros_like(caps)
        for at in range(0, len(self._moves), _REPLAYED):
            picks = leaves.layout.points_of(np.concatenate(self.picked[at : at + _REPLAYED]))
            moves = np.array(self._moves[at : at + _REPLAYED])
            task = partial(_replay_part, leaves, picks, moves, (scales, caps, direction))
            leaves.in_parts(task, len(picks) * caps.size)
        self.leaves, self.caps, self._scales, self._direction = leaves, caps, scales, direction
        self._metric = leaves.weights * scales
        self.factor = max(self.factor, _RESTART_FACTOR)

    def climb(self, rows: np.ndarray, steps: int, aim: float, enough: float) -> float:
        """Step as if only the sorted `rows` existed, towards the value `aim`; return the value."""
        usage = np.zeros(len(rows))
        usage[np.isin(rows, self.rows)] = self.usage[np.isin(self.rows, rows)]
        self.rows, self.usage = rows, usage
        self._points, self._labels = self.leaves.layout.points_of(rows), self._selector.labels[rows]
        self._quota_rows = self._selector.rows[rows].astype(float)
        best, misses = self._step(0.0, -np.inf)[0], 0
        for _ in range(steps):
            if best >= enough:
                break
            value, agreement = self._step(self.factor * (aim - best), best)
            if value > best:
                best, misses = value, 0
                self.factor = min(_LARGEST_FACTOR, self.factor * (1.2 if agreement >= 0 else 1.0))
            else:
                misses += 1
                self.factor *= 0.66 if misses % _PATIENCE == 0 else 1.0
        return best

    def _step(self, rise: float, best: float) -> tuple[float, float]:
        """Try a step that would gain `rise` on a linear function; keep it if it beats `best`."""
        free = (self.per_quota > 0) | (self._quota_direction > 0)
        direction = self._direction, self._quota_direction * free
        norm = self._product(direction, direction)
        length = rise / norm if norm > 0 else 0.0
        caps = np.maximum(self.caps + length * self._scales * self._direction, 0)
        per_quota = np.maximum(self.per_quota + length * self._seat * self._quota_direction, 0)
        value, picks, subgradient = self._evaluate(caps, per_quota)
        agreement, new = (
            self._product(direction, subgradient),
            self._product(subgradient, subgradient),
        )
        apart = norm - 2 * agreement + new
        shortest = (norm - agreement) / apart if apart > 0 else _LARGEST_SHARE
        share = min(_LARGEST_SHARE, max(_LEAST_SHARE, shortest)) if self._moves else 1.0
        self._direction += share * (subgradient[0] - self._direction)
        self._quota_direction += share * (subgradient[1] - self._quota_direction)
        self.usage *= 1 - share
        self.usage[picks] += share
        self.picked.append(self.rows[picks])
        self._moves.append((length, share, float(value > best)))
        if value > best:
            self.caps, self.per_quota = caps, per_quota
        return value, agreement

    def _evaluate(
        self, caps: np.ndarray, per_quota: np.ndarray
    ) -> tuple[float, np.ndarray, tuple[np.ndarray, np.ndarray]]:
        """The relaxation's value on `rows`, its picks, and the subgradient."""
        leaves, selector, clients = self.leaves, self._selector, Capped(self.leaves, caps)
        scores = clients.rough_scores(self._points)[0] - (self._quota_rows * per_quota).sum(axis=1)
        chosen = selector.select(scores, self._labels, 0, selector.k)
        picks = chosen.picks
        unserved = count_unserved(
            self._points[picks], leaves.columns, leaves.boxes, caps, clients.reach, *leaves.norm
        )
        value = clients.paid + (selector.demands * per_quota).sum() + chosen.total
        return value, picks, (unserved, selector.demands - self._quota_rows[picks].sum(axis=0))

    def _product(self, one: tuple[np.ndarray, ...], other: tuple[np.ndarray, ...]) -> float:
        clients = np.einsum("ij,ij,ij->", self._metric, one[0], other[0])
        return float(clients + self._seat * (one[1] * other[1]).sum())

    @property
    def _seat(self) -> float:
        return _SEAT_WORTH * self._start.seat


def _replay_part(
    leaves: Leaves, picks: np.ndarray, moves: np.ndarray, state: tuple[np.ndarray, ...], part: slice
) -> None:
    scales, caps, direction = (array[part] for array in state)
    columns, boxes = leaves.columns[part], leaves.boxes[part]
    replay(picks, moves, columns, boxes, scales, caps, direction, *leaves.norm)
