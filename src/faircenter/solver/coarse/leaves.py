"""Facilities and clients in the order of a k-d tree, laid out for the kernels."""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from faircenter.context import Result
from faircenter.problem import Problem
from faircenter.solver.costs.choice import cells_pay
from faircenter.solver.costs.space import Clients, Space
from faircenter.solver.kernels.kd import kd_order
from faircenter.solver.kernels.leaves import AXES, LEAF, nearest_in_leaves

# So short that an arc equals its chord.
_PROBE = 2.0**-40
# Leaves in one task, where threads share the clients.
_TASK_LEAVES = 256


class Shape(NamedTuple):
    """A cost is at least `factor` times a length, or its square. For arcs it is not `exact`."""

    taxi: bool
    squared: bool
    factor: float
    exact: bool

    @classmethod
    def of(cls, problem: Problem) -> Self | None:
        if problem.geometry is None:
            return None
        one, two, far = problem.geometry.cost_of(np.array([_PROBE, 2 * _PROBE, 1.0]))
        power = round(np.log2(two / one))
        taxi, factor = problem.geometry.order == 1, float(one / _PROBE**power)
        return cls(taxi, power == 2, factor, bool(far == factor)) if power <= 2 else None

    @classmethod
    def if_cells_pay(cls, space: Space) -> Self | None:
        return cls.of(space.problem) if cells_pay(space.problem) else None


class Sites(NamedTuple):
    """Facilities with their coordinates. Those whose `places` share leading bits form a cell."""

    rows: np.ndarray
    points: np.ndarray
    places: np.ndarray

    def take(self, at: np.ndarray) -> "Sites":
        return Sites(self.rows[at], self.points[at], self.places[at])


class Leaves:
    """Weighted clients, `LEAF` neighbours to a row. Copies without weight fill up the last row.

    `places` are positions in `space.clients`. Costs and caps leave out the shape's factor, which
    is part of `weights`.
    """

    def __init__(self, layout: "Layout", places: np.ndarray, weights: np.ndarray) -> None:
        self.layout, self.space, self.size = layout, layout.space, len(places)
        self.norm = layout.shape.taxi, layout.shape.squared
        spare = -len(places) % LEAF
        self.places = np.pad(places, (0, spare), "edge").reshape(-1, LEAF)
        self.weights = np.pad(weights * layout.shape.factor, (0, spare)).reshape(-1, LEAF)
        columns = layout.clients[self.space.clients.rows[self.places]].transpose(0, 2, 1)
        self.columns = np.zeros((len(columns), layout.sites.points.shape[1], LEAF))
        self.columns[:, : columns.shape[1]] = columns
        used = self.columns[:, : columns.shape[1]]
        self.boxes = np.stack([used.min(axis=2), used.max(axis=2)], axis=1)

    def as_clients(self) -> Clients:
        weights = self.weights.ravel()[: self.size] / self.layout.shape.factor
        return Clients(self.space.clients.rows[self.places.ravel()[: self.size]], weights)

    def total(self, costs: np.ndarray) -> float:
        return float(np.einsum("ij,ij->i", self.weights, costs).sum())

    def nearest(self, centers: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each client, the position of its nearest centre, its lowest cost and the next."""
        return nearest_in_leaves(self.layout.points_of(centers), self.columns, *self.norm)

    def cost(self, centers: np.ndarray) -> float:
        return self.total(self.nearest(centers)[1])

    def in_parts(self, task: Callable[[slice], Result], pairs: int) -> list[Result]:
        """Apply `task` to consecutive runs of leaves, with a look at the clock before each."""

        def timed(start: int) -> Result:
            self.space.check_clock()
            return task(slice(start, start + _TASK_LEAVES))

        return self.space.map(timed, range(0, len(self.columns), _TASK_LEAVES), pairs)

    def sample(self, size: int, scales: np.ndarray, rng: np.random.Generator) -> "Leaves":
        """One client from each of `size` stretches of equal weight times scale, and all larger.

        If that would be half of the clients or more, it returns all.
        """
        if 2 * size >= self.size:
            return self
        places, weights = self.places.ravel(), self.weights.ravel() / self.layout.shape.factor
        shares = weights * scales.ravel()
        shares *= size / shares.sum()
        certain = shares >= 1
        ends = np.where(certain, 0, shares).cumsum()
        marks = np.arange(size) + rng.random(size)
        hits = np.searchsorted(ends, marks[marks < ends[-1]], "right")
        drawn, times = np.unique(hits, return_counts=True)
        chosen = np.append(drawn, np.flatnonzero(certain))
        weights = np.append(times * weights[drawn] / shares[drawn], weights[certain])
        order = kd_order(self.layout.clients[self.space.clients.rows[places[chosen]]])
        return Leaves(self.layout, places[chosen[order]], weights[order])


class Layout:
    """All facilities as `sites`, and the coordinates of the clients."""

    def __init__(self, space: Space, shape: Shape) -> None:
        geometry, rows = space.problem.geometry, space.clients.rows
        assert geometry is not None
        self.space, self.shape, self.clients = space, shape, geometry.clients
        order = kd_order(np.array(geometry.facilities, order="C"))
        space.check_clock()
        points = np.pad(geometry.facilities[order], ((0, 0), (0, -self.clients.shape[1] % AXES)))
        self.sites = Sites(order, points, np.arange(len(order)))
        self.place_of = np.empty_like(order)
        self.place_of[order] = self.sites.places
        self._one_order = geometry.clients is geometry.facilities and len(rows) == len(order)

    def all_leaves(self) -> Leaves:
        """Not kept here: they refer to the layout, and such a circle would hold on to memory."""
        rows, weights = self.space.clients
        order = self.sites.rows if self._one_order else kd_order(self.clients[rows])
        self.space.check_clock()
        return Leaves(self, order, weights[order])

    def points_of(self, facilities: np.ndarray) -> np.ndarray:
        return self.sites.points[self.place_of[facilities]]
