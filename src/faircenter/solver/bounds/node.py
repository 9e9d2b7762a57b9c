"""A subproblem of the search tree."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np


class Region(NamedTuple):
    """At least `fewest` centres are among the facilities that the mask `members` marks."""

    members: np.ndarray
    fewest: int


class Usage(NamedTuple):
    """To what `shares`, from 0 to 1, the relaxation makes `rows` centres."""

    rows: np.ndarray
    shares: np.ndarray


_UNKNOWN = Usage(np.arange(0), np.zeros(0))


@dataclass
class Node:
    """The answers made of all `forced` and some `candidates` that satisfy the `regions`.

    None costs less than `bound`. `multipliers` has one entry for each client, in units of weighted
    cost, then one for each priced quota, then one for each region.
    """

    forced: np.ndarray
    candidates: np.ndarray
    multipliers: np.ndarray
    bound: float = 0.0
    regions: tuple[Region, ...] = ()
    usage: Usage = _UNKNOWN
    # For an ascent that must also price the quotas that the proof enforces.
    enforced_prices: np.ndarray | None = None
