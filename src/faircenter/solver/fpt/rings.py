"""Leaders and radii: the rings from which a guess takes its centres.

A guess names a class, a leader and a radius for each centre, and the analysis needs only the
guess in which each leader is the client nearest to an optimal centre. So a facility matters in
one ring alone: that of its class, its nearest client and the bin of its distance to it. These
rings partition the facilities, and a guess is a multiset of k of them.
"""

from dataclasses import dataclass

import numpy as np

from faircenter.context import Context
from faircenter.solver.fpt.accuracy import power_of
from faircenter.solver.fpt.bins import bin_radii
from faircenter.solver.fpt.coreset import Coreset

# The costs of all members of one guess are held at once; a ring too large for that is split.
_GUESS_ENTRIES = 2**25


@dataclass(frozen=True, eq=False)
class Rings:
    """Rings in order of class. Ring r is `facilities[starts[r] : starts[r + 1]]`.

    Its members are in order of distance to its leader, and the last is at distance `radii[r]`.
    """

    coreset: Coreset
    facilities: np.ndarray
    starts: np.ndarray
    classes: np.ndarray
    radii: np.ndarray

    def __len__(self) -> int:
        return len(self.classes)

    @property
    def sizes(self) -> np.ndarray:
        return np.diff(self.starts)

    def members(self, ring: int) -> np.ndarray:
        return self.facilities[self.starts[ring] : self.starts[ring + 1]]

    def innermost(self, guess: np.ndarray) -> np.ndarray:
        """For each ring of a guess its member nearest the leader, or the next if that is taken."""
        earlier_uses = np.tril(guess[:, None] == guess, -1).sum(axis=1)
        return self.facilities[self.starts[guess] + earlier_uses]

    def any_guess(self, pattern: np.ndarray) -> np.ndarray:
        """A guess whose rings have the classes of `pattern`."""
        ring_of = np.repeat(np.arange(len(self)), self.sizes)
        first = self.starts[np.searchsorted(self.classes, pattern)]
        return ring_of[first + np.tril(pattern[:, None] == pattern, -1).sum(axis=1)]


def find_rings(
    coreset: Coreset, labels: np.ndarray, bins: str, eta: float, context: Context
) -> Rings:
    """Group the facilities by class (`labels`), leader and bin."""
    leaders, distances = _nearest_clients(coreset, context)
    order = np.lexsort((distances, leaders, labels))
    keys = np.stack([labels, leaders, bin_radii(distances, bins, eta)])[:, order]
    edges = np.flatnonzero(np.r_[True, (keys[:, 1:] != keys[:, :-1]).any(axis=0), True])
    place = np.arange(len(order)) - np.repeat(edges[:-1], np.diff(edges))
    largest = max(1, _GUESS_ENTRIES // (coreset.problem.k * len(coreset)))
    starts = np.r_[np.flatnonzero(place % largest == 0), len(order)]
    outermost = order[starts[1:] - 1]
    return Rings(coreset, order, starts, labels[outermost].astype(np.int64), distances[outermost])


def _nearest_clients(coreset: Coreset, context: Context) -> tuple[np.ndarray, np.ndarray]:
    facilities = np.arange(coreset.problem.n)
    # A facility that the clock leaves without a leader stays a ring by itself.
    leaders, least = -1 - facilities, np.zeros(len(facilities))

    def visit(block: slice) -> None:
        if context.expired():
            return
        costs = coreset.costs(facilities[block])
        leaders[block] = nearest = costs.argmin(axis=1)
        least[block] = costs[np.arange(len(costs)), nearest]

    coreset.in_blocks(visit, len(facilities), context)
    return leaders, least ** (1 / power_of(coreset.problem.objective))


def obey_triangle_inequality(rings: Rings) -> bool:
    """Whether no client tells two members of a ring apart by more than twice its radius.

    The analysis asks nothing else of the distances. A matrix and cosine have to be checked.
    """
    problem = rings.coreset.problem
    if problem.geometry is not None and problem.geometry.metric.triangle:
        return True
    root = 1 / power_of(problem.objective)
    for ring in np.flatnonzero(rings.sizes > 1).tolist():
        distances = rings.coreset.costs(rings.members(ring)) ** root
        reach = (distances.min(axis=0) + 2 * rings.radii[ring]) * (1 + 1e-12)
        if (distances.max(axis=0) > reach).any():
            return False
    return True
