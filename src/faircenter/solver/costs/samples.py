"""Weighted samples of the clients that never miss one who matters alone."""

from typing import NamedTuple

import numpy as np

from faircenter.problem import Problem

# A value is outsized if it is this many times the mean of the smaller, and this share of their sum.
_OUTSIZED_RATIO, _OUTSIZED_SHARE = 20, 1 / 256
_MOST_OUTSIZED = 128


class Clients(NamedTuple):
    """Some of the clients, weighted to stand for all."""

    rows: np.ndarray
    weights: np.ndarray

    def reordered(self, order: np.ndarray) -> "Clients":
        return Clients(self.rows[order], self.weights[order])


class Sampler:
    def __init__(self, problem: Problem, clients: Clients) -> None:
        self._problem, self._all = problem, clients
        self._certain, self._others = self._set_apart()
        self._weight_up_to = np.cumsum(self._others.weights)

    def sample(self, size: int, rng: np.random.Generator) -> Clients:
        """The outsized clients, and one from each of `size` stretches of the others' weight.

        If there are few more than `size` clients, it returns all.
        """
        rows, reach, certain = self._others.rows, self._weight_up_to, self._certain
        if len(rows) <= 1.25 * size:
            return self._all
        stretch = reach[-1] / size
        drawn = np.searchsorted(reach, (np.arange(size) + rng.random(size)) * stretch)
        distinct, times = np.unique(np.minimum(drawn, len(rows) - 1), return_counts=True)
        weights = np.append(certain.weights, times * stretch)
        return Clients(np.append(certain.rows, rows[distinct]), weights)

    def _set_apart(self) -> tuple[Clients, Clients]:
        """Clients so heavy that they would fill a sample or so far that it must not miss them."""
        rows, weights = self._all
        probes = np.linspace(0, self._problem.n - 1, 3).astype(np.intp)
        costs = self._problem.costs(probes, rows).min(axis=0) * weights
        apart = _outsized(weights) | _outsized(costs)
        return Clients(rows[apart], weights[apart]), Clients(rows[~apart], weights[~apart])


def _outsized(values: np.ndarray) -> np.ndarray:
    """Mark the few values, if any, that dwarf the rest."""
    count = min(_MOST_OUTSIZED, len(values) // 4) + 1
    parted = np.partition(values, -count)
    top = np.sort(parted[-count:])
    smaller_sums = parted[:-count].sum() + top.cumsum()[:-1]
    share = max(_OUTSIZED_SHARE, _OUTSIZED_RATIO / len(values))
    return values >= top[1:][top[1:] > share * smaller_sums].min(initial=np.inf)
