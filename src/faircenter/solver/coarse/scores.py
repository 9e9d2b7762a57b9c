"""Lower bounds on the scores of facilities, made tighter only for those that might matter."""

from collections.abc import Callable

import numpy as np

from faircenter.solver.coarse.leaves import Leaves, Sites
from faircenter.solver.kernels.cell_bounds import TINY, cell_planes, enclose, read_planes
from faircenter.solver.kernels.leaves import LEAF, leaf_scores, reach_of
from faircenter.solver.kernels.rough_scores import rough_scores

_UNIT = 2.0**-53
# The first cells number about 2 to this power, and each is split into 2 to that power.
_FIRST_BITS, _SPLIT_BITS = 6, 2
# What a cell, and a facility in float64, take against a facility in float32.
_CELL_PRICE, _EXACT_PRICE = 12, 4
# Smaller cells would seldom repay their price, so their members are scored one by one.
_FEWEST_MEMBERS = 32
# Past this share of the caps' sum float32 would mislead, as in a leaf that joins far clusters.
_LARGEST_ERROR = 1e-3
# A task reads each leaf once for this many facilities in float32, or for as much other work.
_TASK_ROWS = 256


class Capped:
    """Clients with their caps. A score is Σ_j weight_j · min(0, cost(f, j) - cap_j).

    `work` counts the costs looked at, as if all were in float32.
    """

    def __init__(self, leaves: Leaves, caps: np.ndarray) -> None:
        self.leaves, self.caps, self.paid = leaves, caps, leaves.total(caps)
        self.reach = reach_of(caps, leaves.layout.shape.squared)
        self.work = 0
        self._arguments = leaves.columns, leaves.boxes, leaves.weights, caps, self.reach

    def scores(self, points: np.ndarray) -> np.ndarray:
        return self._run(leaf_scores, _EXACT_PRICE, points)

    def rough_scores(self, points: np.ndarray) -> np.ndarray:
        """Two rows: scores, from float32 where that will do, and how far float32 left them off."""
        rough = self._run(rough_scores, 1, points)
        blurred = rough[:, 1] > _LARGEST_ERROR * self.paid
        if blurred.any():
            rough[blurred, 0], rough[blurred, 1] = self.scores(points[blurred]), 0
        return rough.T

    def planes(self, middles: np.ndarray, radii: np.ndarray) -> np.ndarray:
        return self._run(cell_planes, _CELL_PRICE, middles, radii)

    def allowances(self, radii: np.ndarray) -> np.ndarray:
        """No bound for a cell of such a radius is off by more."""
        leaves = self.leaves
        weight, terms = leaves.weights.sum(), len(leaves.columns) + LEAF + leaves.columns.shape[1]
        spans = radii**2 if leaves.layout.shape.squared else radii
        lost = TINY**2 if leaves.layout.shape.squared else TINY
        return 64 * terms * _UNIT * (self.paid + weight * spans) + 4 * weight * lost

    def _run(
        self, kernel: Callable[..., tuple[np.ndarray, int]], price: int, *rows: np.ndarray
    ) -> np.ndarray:
        space, count, size = self.leaves.space, len(rows[0]), max(32, _TASK_ROWS // price)

        def task(start: int) -> tuple[np.ndarray, int]:
            space.check_clock()
            parts = (array[start : start + size] for array in rows)
            return kernel(*parts, *self._arguments, *self.leaves.norm)

        results = space.map(
            task, range(0, max(count, 1), size), price * count * self.caps.size // 8
        )
        self.work += price * LEAF * sum(visits for _, visits in results)
        return np.concatenate([values for values, _ in results])


class CellScores:
    """`bounds` never exceed the scores of `sites`; `guesses` are nearer to them, on either side.

    A site is bounded in ever smaller cells, then `scored` by itself, and at last `exact`.
    """

    def __init__(self, clients: Capped, sites: Sites) -> None:
        self.clients, self.sites = clients, sites
        count = len(sites.rows)
        self.bounds, self.guesses = np.full(count, -np.inf), np.zeros(count)
        self.scored, self.exact = np.zeros(count, bool), np.zeros(count, bool)
        top = max(0, int(sites.places.max(initial=0)).bit_length() - _FIRST_BITS)
        self._bits = np.full(count, top, np.int8)
        self._allowance = float(clients.allowances(np.zeros(1))[0])

    def score(self, members: np.ndarray) -> None:
        guesses, errors = self.clients.rough_scores(self.sites.points[members])
        self.guesses[members], self.bounds[members] = guesses, guesses - errors - self._allowance
        self.scored[members] = True

    def score_exactly(self, members: np.ndarray) -> None:
        self.guesses[members] = self.clients.scores(self.sites.points[members])
        self.bounds[members] = self.guesses[members] - self._allowance
        self.scored[members] = self.exact[members] = True

    def refine(self, members: np.ndarray) -> None:
        """Take the next step for each of these, which are given in rising order."""
        self.score_exactly(members[self.scored[members]])
        members = members[~self.scored[members]]
        members = members[np.argsort(self._bits[members], kind="stable")]
        bits = self._bits[members]
        self._bits[members] = np.maximum(bits - _SPLIT_BITS, 0)
        cells = self.sites.places[members] >> bits
        firsts = np.flatnonzero((cells[1:] != cells[:-1]) | (bits[1:] != bits[:-1])) + 1
        sizes = np.diff(firsts, prepend=0, append=len(members))
        pays = sizes >= _FEWEST_MEMBERS
        together = np.repeat(pays, sizes)
        self.score(np.sort(members[~together]))
        self.bound(members[together], np.append(0, sizes[pays].cumsum()))

    def bound(self, members: np.ndarray, starts: np.ndarray) -> None:
        """Cell c is `members[starts[c] : starts[c + 1]]`."""
        points, (taxi, squared) = self.sites.points, self.clients.leaves.norm
        middles, radii = enclose(points, members, starts, taxi)
        planes, allowances = self.clients.planes(middles, radii), self.clients.allowances(radii)
        curved = squared and not taxi
        read_planes(
            points, members, starts, middles, planes, allowances, curved, self.bounds, self.guesses
        )
