"""Fictitious facilities, and the improvement that real ones make on them."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from faircenter.solver.fpt.accuracy import power_of
from faircenter.solver.fpt.rings import Rings


@dataclass(frozen=True, eq=False)
class Improvement:
    """improve(S) = cost(F') - cost(F' and S), a monotone submodular function of S.

    fictitious: each client's weighted cost to the fictitious facilities F'.
    parts: the partition matroid; for each centre, the weighted costs of its candidates.
    """

    fictitious: np.ndarray
    parts: list[np.ndarray]

    def __call__(self, chosen: Iterable[tuple[int, int]]) -> float:
        """The improvement by a set of (part, candidate) pairs."""
        rows = [self.fictitious, *(self.parts[part][candidate] for part, candidate in chosen)]
        return float((self.fictitious - np.min(rows, axis=0)).sum())


def improvement_of(rings: Rings, guess: np.ndarray) -> Improvement:
    """Give each ring a fictitious facility that lies twice the radius behind its members.

    It serves no client better than any member does, so it drops out once a member is chosen.
    """
    coreset = rings.coreset
    power = power_of(coreset.problem.objective)
    parts = [coreset.costs(rings.members(ring)) for ring in guess]
    to_rings = np.array([part.min(axis=0) for part in parts]) ** (1 / power)
    distances = (to_rings + 2 * rings.radii[guess, None]).min(axis=0)
    for part in parts:
        part *= coreset.weights
    return Improvement(distances**power * coreset.weights, parts)
