"""Lists from coordinates, in float32 and rounded so that no cost is above the true one."""

from copy import copy
from functools import cache
from typing import NamedTuple

import numpy as np

from faircenter.core.geometry import Geometry
from faircenter.solver import tuning
from faircenter.solver.costs.lists import padded
from faircenter.solver.costs.matrix import Gatherer
from faircenter.solver.costs.rotation import principal_axes_first
from faircenter.solver.kernels.bisection import LEAF, bisect
from faircenter.solver.kernels.client_leaves import ROUNDING, Form, Leaves
from faircenter.solver.kernels.curves import ARC, PLAIN
from faircenter.solver.kernels.gather import HIGHEST, gather_points
from faircenter.solver.kernels.lengths import centre_on_pivots, enclose, pack_panels
from faircenter.solver.kernels.lists import Tiles
from faircenter.solver.kernels.sphere import angle_per_chord

# No scaled length is above this, so that its fourth power is still `HIGHEST`.
_LONGEST = 2.0**20
# The share of the cost that a dense pass may lose to rounding.
DENSE_LOSS = 1e-3
# About so many clients give the origin. More would take longer and save no digits.
_ORIGIN_SAMPLE = 63
# A client's slack, as a share of its distance from the origin: two roundings, and a little more.
_SLACK = 2.1 * ROUNDING
# A factor below this is near the end of float32's range, and counts as 0.
_LEAST_FACTOR = 1e-37
# Allowances for squares that float32 rounds to 0: in a length, and in a total.
_LENGTH_UNDERFLOW, _TOTAL_UNDERFLOW = 1e-17, 1e-34


class Reach(NamedTuple):
    """The computed lengths past which costs are surely above their clients' radii."""

    lengths: np.ndarray  # from each client
    spans: np.ndarray  # from each leaf's pivot, for all of its clients


class Points:
    """`rows` and `clients` are the problem's, in the solver's order. Lists count in `unit`.

    A weighted cost is its client's factor times a scaled length to the power in `form`.
    """

    def __init__(self, geometry: Geometry, weights: np.ndarray, served: np.ndarray) -> None:
        order, curve, factor, square = geometry.form
        facilities, clients = geometry.facilities, geometry.clients
        self.axes: int | None = facilities.shape[1]
        shared = facilities is clients and len(served) == len(clients)
        rounded, scale = _in_float32(geometry, served, shared)
        orders = [bisect(points) for points in rounded]
        self.rows, self.splits = orders[0]
        self.facilities = rounded[0][self.rows]
        self._points = self.facilities if shared else rounded[1][orders[1][0]]

        power = (order if curve == PLAIN else 1) * (1 + square)
        # A length is rounded once for each axis, and a few times more on its way to a cost.
        self.form = Form(order, power, shrink=1 - (facilities.shape[1] + 16) * ROUNDING)
        self._arc = _arc(scale) if curve == ARC else np.zeros(0, np.float32)
        self._heaviest = weights.max() or 1.0
        highest_cost = factor ** (1 + square) * (scale * _LONGEST) ** power * self._heaviest
        self.unit = max(highest_cost / HIGHEST, 2.0**-1000)
        self._heaviest_factor = highest_cost / self.unit / _LONGEST**power
        self.clients = served[orders[-1][0]]
        self._symmetric = shared and curve != ARC
        self._lay_out(weights[self.clients])

    def for_clients(self, positions: np.ndarray, weights: np.ndarray) -> "Points":
        """The same facilities, with the clients at these positions under new weights."""
        other = copy(self)
        other.clients, other._points = self.clients[positions], self._points[positions]
        other._symmetric = False
        other._lay_out(weights)
        return other

    def gatherer(self, radii: np.ndarray) -> Gatherer:
        """A function that lists facilities up to `radii`, and returns how many and its work."""
        lengths, spans = self.reach(radii)
        limits = lengths**self.form.order

        def gather(rows: np.ndarray, out: Tiles) -> tuple[int, float]:
            done, axes = gather_points(
                self.facilities, rows, self.leaves, limits, spans, self.form, self._arc, out
            )
            return done, axes * tuning.AXIS_WORK

        return gather

    def dense_loss(self, radii: np.ndarray) -> float:
        """The share of a cost that one origin loses to rounding; inf unless it serves both ways."""
        if not self._symmetric:
            return np.inf
        order, power, shrink = self.form
        from_origin = np.abs(self.leaves.slacks / _SLACK - self._offsets)
        # Rounding grows with the distance from the origin, and matters as far as a client reaches.
        in_reaches = from_origin / np.maximum(self.reach(radii).lengths, 1e-9)
        lost_of_totals = np.minimum(8 * (1 - shrink) * in_reaches**order, 1)
        return float(lost_of_totals[radii > 0].mean()) * power / order

    def about_one_origin(self, count: int, block: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Panels, own terms and factors of the first points, up to a whole block.

        The terms are lowered once more by their margin, for the rounding of the coordinates.
        """
        axes, (order, _, shrink) = self.facilities.shape[1], self.form
        rows = np.minimum(np.arange(count + -count % block), count - 1)
        panels = pack_panels(self.facilities, rows)
        origins = np.zeros((len(rows) // LEAF, axes), np.float32)
        _, terms, margins = centre_on_pivots(panels, origins, order).reshape(3, -1)
        lowered = terms - margins - np.float32(_TOTAL_UNDERFLOW)
        return panels, lowered, self.factors[rows] * np.float32(shrink)

    def reach(self, radii: np.ndarray) -> Reach:
        """`Form` solved for the length. A client whose radius is 0 reaches nothing."""
        _, power, shrink = self.form
        # A weight too small for float32 has the factor 0, and every facility is within its reach.
        with np.errstate(over="ignore"):
            lengths = radii / np.maximum(self.factors, np.float32(_LEAST_FACTOR))
        for _ in range(power // 2):
            np.sqrt(lengths, out=lengths)
        lengths = (np.minimum(lengths, 2 * _LONGEST) + self.leaves.slacks) * np.float32(shrink**-2)
        lengths *= radii > 0
        spans = (lengths + self._offsets * (radii > 0)).reshape(-1, LEAF).max(axis=1)
        return Reach(lengths, padded(np.where(spans > 0, spans / shrink, -np.inf), -np.inf))

    def _lay_out(self, weights: np.ndarray) -> None:
        """Put the clients in `leaves`. `_offsets` are their lengths from their pivots."""
        points, everyone, order = self._points, np.arange(len(weights)), self.form.order
        panels = pack_panels(points, everyone)
        pivots, offsets = enclose(points, everyone, np.append(everyone[::LEAF], len(points)), order)
        own_terms = centre_on_pivots(panels, pivots, order)
        totals = np.abs(points).sum(axis=1) if order == 1 else np.einsum("ij,ij->i", points, points)
        # Rounding, before and after the centring, moves a facility near a client by at most this.
        slacks = padded(_SLACK * (totals ** (1 / order) + offsets) + _LENGTH_UNDERFLOW)
        factors = weights / self._heaviest * self._heaviest_factor
        self.weights, self._offsets = weights, padded(offsets)
        self.factors = padded(np.where(factors < _LEAST_FACTOR, 0, factors))
        pivot_panels = pack_panels(pivots, everyone[: len(pivots)])
        self.leaves = Leaves(
            panels, own_terms, pivots.reshape(-1), pivot_panels, slacks, self.factors
        )


def _in_float32(
    geometry: Geometry, served: np.ndarray, shared: bool
) -> tuple[list[np.ndarray], float]:
    """The facilities and, unless they are `shared`, the served clients; and their unit of length.

    They are moved, turned and scaled so that no length is above `_LONGEST`.
    """
    facilities, clients, order = geometry.facilities, geometry.clients, geometry.form.order
    # The median keeps a far outlier from taking the digits of all other points.
    sample = np.sort(clients[served[:: 1 + len(served) // _ORIGIN_SAMPLE]], axis=0)
    origin = sample[len(sample) // 2]
    centred = [facilities - origin] + ([] if shared else [clients[served] - origin])
    if order == 2:
        centred = principal_axes_first(centred, min(len(facilities), len(served)))
    largest = max(max(points.max(), -points.min()) for points in centred) or 1.0
    scale = 2 * largest * facilities.shape[1] ** (1 / order) / _LONGEST
    for points in centred:
        points *= 1 / scale
    return [points.astype(np.float32) for points in centred], scale


@cache
def _angle_polynomial() -> np.ndarray:
    """Angle per chord, lowered by its own error and that of float32."""
    coefficients, chords = angle_per_chord(7), np.linspace(0, np.sqrt(2), 1001)[1:]
    ratios = np.polyval(coefficients[::-1], chords**2) * chords / (2 * np.arcsin(chords / 2))
    return coefficients * (1 - 1.01 * np.abs(ratios - 1).max() - 32 * ROUNDING)


def _arc(scale: float) -> np.ndarray:
    """For `gather._angle`. Its polynomial is too low, so half a turn is shortened by as much."""
    polynomial = _angle_polynomial()
    half_turn = np.pi * (1 - 2 * (1 - polynomial[0]) - 64 * ROUNDING)
    return np.array([max(scale, 1e-30), half_turn, 4, *polynomial], np.float32)
