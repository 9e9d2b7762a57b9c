"""The volume algorithm (Barahona and Anbil, 2000) on a cached working set of facilities.

It steps along a running average of subgradients. Its values ignore all other facilities, so they
only steer: `pricing` says what the multipliers prove.
"""

from collections import deque

import numpy as np

from faircenter.solver.bounds.node import Node
from faircenter.solver.bounds.pricing import Pricer
from faircenter.solver.costs.working_set import WorkingSet
from faircenter.solver.kernels.ascent import blend, step

_FIRST_FACTOR = 0.5
_LARGEST_SHARE = 0.2
_PATIENCE = 6
_REMEMBERED = 8


class Ascent:
    """`multipliers` are the best so far, and `usage` is how often each of `rows` was picked."""

    def __init__(self, pricer: Pricer, node: Node, scales: np.ndarray) -> None:
        self.space, self.selector = pricer.space, pricer.selector
        self.multipliers, self._scales = node.multipliers.copy(), scales
        self.forced, self._regions = node.forced, node.regions
        self._state = self.selector.state_of(node.forced)
        self._clients = len(self.space.clients.rows)
        self._costs = WorkingSet(self.space, scales[: self._clients].mean())
        self._direction = np.zeros_like(scales)
        self._subgradient = np.zeros_like(scales)
        self._misses = 0
        self.factor = _FIRST_FACTOR
        self.steps = 0
        self.value = -np.inf
        self.rows = node.forced[:0]
        self.usage = np.zeros(0)
        self.picks = node.forced[:0]
        self.recent_picks: deque[np.ndarray] = deque(maxlen=_REMEMBERED)

    def work_on(self, candidates: np.ndarray, multipliers: np.ndarray) -> None:
        """Make these, and the forced facilities, the working set."""
        rows = np.concatenate([self.forced, candidates])
        self._costs.hold(rows)
        _, was, now = np.intersect1d(self.rows, self._costs.rows, True, return_indices=True)
        usage, self.rows, self.usage = self.usage, self._costs.rows, np.zeros(len(rows))
        self.usage[now] = usage[was]
        is_forced = np.isin(self.rows, self.forced)
        self._fixed, self._open = np.flatnonzero(is_forced), np.flatnonzero(~is_forced)
        self._labels = self.selector.labels[self.rows[self._open]]
        quota_rows, self._demands = self.selector.priced(self.rows, self._regions)
        self._quota_rows = quota_rows.astype(float)
        self.multipliers = multipliers.copy()
        self.value, picks = self._evaluate(self.multipliers)
        self.picks = self.rows[picks]
        if self.steps == 0:
            self._direction[:], self.usage[picks] = self._subgradient, 1

    def climb(self, steps: int, aim: float, enough: float, radius: float) -> None:
        """Take steps sized to reach the value `aim`; stop early at `enough`.

        No client's multiplier rises by more than `radius` times its scale: left free, they run
        off to wherever the working set has no facility.
        """
        trial = np.empty_like(self.multipliers)
        ceiling = self.multipliers + radius * self._scales
        ceiling[self._clients :] = np.inf
        for _ in range(steps):
            if self.value >= enough:
                return
            self.space.check_clock()
            self.steps += 1
            rise = self.factor * (aim - self.value)
            step(self.multipliers, self._direction, self._scales, ceiling, rise, trial)
            value, picks = self._evaluate(trial)
            share, agreement = blend(
                self._direction,
                self._subgradient,
                self._scales,
                _LARGEST_SHARE / 10,
                _LARGEST_SHARE,
            )
            self.recent_picks.append(self.rows[picks])
            self.usage *= 1 - share
            self.usage[picks] += share
            if value > self.value:
                self.value, self.picks, self._misses = value, self.rows[picks], 0
                self.multipliers, trial = trial, self.multipliers
                self.factor = min(2.0, self.factor * (1.2 if agreement >= 0 else 1.0))
            else:
                self._misses += 1
                self.factor *= 0.66 if self._misses % _PATIENCE == 0 else 1.0

    def _evaluate(self, multipliers: np.ndarray) -> tuple[float, np.ndarray]:
        """The relaxation's value and picks on the working set; leaves the subgradient behind."""
        per_client, per_quota = multipliers[: self._clients], multipliers[self._clients :]
        scores, selector, value = self._costs.scores(per_client), self.selector, per_client.sum()
        if len(per_quota):
            scores -= (self._quota_rows * per_quota).sum(axis=1)
            value += (self._demands * per_quota).sum()
        count = selector.k - len(self._fixed)
        chosen = selector.select(scores[self._open], self._labels, self._state, count)
        picks = np.concatenate([self._fixed, self._open[chosen.picks]])
        self._costs.unserved(picks, self._subgradient)
        if len(per_quota):
            self._subgradient[self._clients :] = self._demands - self._quota_rows[picks].sum(0)
        return value + scores[self._fixed].sum() + chosen.total, picks
