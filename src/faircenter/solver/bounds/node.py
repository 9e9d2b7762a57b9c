"""A subproblem of the branch and bound, with where its ascent stands."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from faircenter.solver.bounds.record import Record


class Region(NamedTuple):
    """From `fewest` to `most` centres are among the facilities that the mask `members` marks."""

    members: np.ndarray
    fewest: int
    most: int


@dataclass
class Node:
    """The answers among `candidates` that include the `forced` ones and satisfy the `regions`.

    None costs less than `bound`. Both lists of facilities are sorted.

    multipliers: one for each client. prices: the multipliers of the quotas, then of the regions;
    positive where the fewest seats bind, negative where the most do.
    support, shares: the fractional solution, as facilities and how far each is a centre.
    record: what a certificate keeps of it, if one is wanted.
    """

    candidates: np.ndarray
    forced: np.ndarray
    multipliers: np.ndarray
    prices: np.ndarray
    support: np.ndarray
    shares: np.ndarray
    regions: tuple[Region, ...] = ()
    bound: float = 0.0
    record: Record | None = None

    def shares_of(self, rows: np.ndarray) -> np.ndarray:
        places = self.support.searchsorted(rows)
        found = self.support.take(places, mode="clip") == rows
        return self.shares.take(places, mode="clip") * found
