"""Points in float32, rounded so that every computed cost is at most the true one."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Self

import numpy as np

from faircenter.core.geometry import Form
from faircenter.problem import Problem
from faircenter.solver.kernels import tiles
from faircenter.solver.kernels.blocks import fill_rows, mirror_rows
from faircenter.solver.kernels.curves import ARC, PLAIN, ROOT
from faircenter.solver.kernels.lanes import ARC_DEGREE, FLOOR, pack_panels
from faircenter.solver.kernels.sphere import angle_per_chord

_UNIT = 2.0**-24
# Covers the sum of one block, the square root, and the rounding of weights and caps.
_SUM_SHRINK = 1 - (tiles.BLOCK + 32) * _UNIT
# Past this error, relative to squared distances within a cluster, float32 misleads the search.
_LARGEST_ERROR = 3e-3
# Smaller weights and coefficients count as zero: products with them are subnormal, and slow.
_NEGLIGIBLE = 1e-18
# Facilities in one task of a block, and a multiple of the vector width. More would read the
# clients less often, but fall out of the second cache themselves.
_STRIP = 192
# From this many axes, copying a cost across the diagonal is quicker than computing it again.
_MIRRORED_AXES = 64

Map = Callable[[Callable[[int], None], Sequence[int]], Iterable[None]]


class RoundedPoints:
    """Facilities and clients, centred, scaled into the unit cube and laid out for `lanes`.

    Costs are Euclidean distances if `root` and else their squares, unless a `form` is given.
    """

    def __init__(
        self, points: np.ndarray, clients: np.ndarray, root: bool, form: Form | None = None
    ) -> None:
        order, curve, factor, square = form or Form(2, ROOT if root else PLAIN, 1.0, False)
        self.root = root
        self._order, self._form = order, (order, curve, square)
        self._origin = clients.mean(axis=0)
        self._symmetric = clients is points
        centred = [rows - self._origin for rows in [points, clients][self._symmetric :]]
        reach = max(max(rows.max(), -rows.min()) for rows in centred)
        self._scale = 2.0 ** int(np.frexp(reach)[1])
        # A total is off by less than this share of the sizes of its two rows: take it off first.
        self._size_error = (2 * points.shape[1] + 8) * _UNIT
        laid_out = [self._lay_out(rows) for rows in centred]
        self.facilities, self.clients = laid_out[0], laid_out[-1]
        if order == 2:
            self.clients = self.clients.copy()
            self.clients[:, :-1] *= -2

        self._total_unit = 2 * self._scale if order == 1 else self._scale**2
        unit = factor * (self._total_unit if curve == PLAIN else self._scale)
        self.cost_unit: float = unit * unit if square else unit
        self._floor = 2 * (FLOOR if curve == PLAIN else FLOOR**0.5)
        self._arc = _scaled_arc(self._scale) if curve == ARC else np.zeros(0, np.float32)
        self._packed = np.zeros(0, np.intp), np.zeros(0, np.float32)

    @classmethod
    def if_accurate(cls, problem: Problem) -> Self | None:
        """None for a distance matrix, and for tight clusters that lie far apart."""
        geometry = problem.geometry
        if geometry is None:
            return None
        root = problem.objective != "means"
        rounded = cls(geometry.facilities, geometry.clients, root, geometry.form)
        return rounded if rounded._resolves_clusters(problem) else None

    def summer(
        self, clients: np.ndarray, weights: np.ndarray, caps: np.ndarray, ends: np.ndarray
    ) -> Callable[[np.ndarray], np.ndarray]:
        """A function from facilities to lower bounds on their sums, in the problem's units."""
        weight_unit = weights.max() or 1.0
        shares = (weights / weight_unit).astype(np.float32)
        shares[shares < _NEGLIGIBLE] = 0
        with np.errstate(over="ignore"):
            scaled_caps = (caps / self.cost_unit).astype(np.float32)
        served = self.clients, clients, shares, scaled_caps, ends

        def sums_of(rows: np.ndarray) -> np.ndarray:
            sums = tiles.capped_sums(self.facilities, rows, *served, self._form, self._arc)
            sums -= len(clients) * self._floor
            sums *= _SUM_SHRINK * self.cost_unit * weight_unit
            return sums

        return sums_of

    def block(
        self, facility_rows: np.ndarray, client_rows: np.ndarray, map: Map = map
    ) -> np.ndarray:
        """Lower bounds from zero up on the costs, in `cost_unit`s: float32, facilities by clients.

        `map` runs the strips of facilities, and does not change the result.
        """
        rows, panels = np.array(facility_rows, np.intp), self._panels(client_rows)
        out = np.empty((len(rows), len(client_rows)), np.float32)
        wide = self.facilities.shape[1] > _MIRRORED_AXES
        mirrored = wide and self._symmetric and np.array_equal(rows, client_rows)
        costing = self._form, self._arc, self._floor

        def fill(start: int) -> None:
            stop, first = min(start + _STRIP, len(rows)), start if mirrored else 0
            fill_rows(self.facilities, rows[start:stop], panels, first, *costing, out[start:stop])
            if mirrored:
                mirror_rows(out, start, stop)

        list(map(fill, range(0, len(rows), _STRIP)))
        return out

    def _panels(self, client_rows: np.ndarray) -> np.ndarray:
        """The last are kept, since callers pass many blocks of facilities over the same clients."""
        rows, panels = self._packed
        if not np.array_equal(rows, client_rows):
            rows = np.array(client_rows, np.intp)
            panels = pack_panels(self.clients, rows)
            self._packed = rows, panels
        return panels

    def _lay_out(self, centred: np.ndarray) -> np.ndarray:
        centred /= self._scale
        rows = np.empty((len(centred), centred.shape[1] + 1), np.float32)
        rows[:, :-1] = centred
        sizes = self._sizes(centred)
        own = -centred.sum(axis=1) / 2 if self._order == 1 else sizes
        rows[:, -1] = own - self._size_error * sizes
        return rows

    def _sizes(self, scaled: np.ndarray) -> np.ndarray:
        """Each row's total against the origin."""
        if self._order == 1:
            return np.abs(scaled).sum(axis=1) / 2
        return np.einsum("ij,ij->i", scaled, scaled)

    def _resolves_clusters(self, problem: Problem) -> bool:
        """Compare the error with each probed client's distance to its nearest 1/2k of the rows.

        Only speed depends on the verdict: what float32 suggests is always checked exactly.
        """
        geometry = problem.geometry
        if geometry is None or min(self._total_unit, self.cost_unit) < 1e-200:
            return False
        rng = np.random.default_rng(0)
        clients = rng.integers(problem.n_clients, size=48)
        costs = problem.costs(rng.integers(problem.n, size=8 * problem.k + 64), clients)
        near = np.sort(costs, axis=0)[len(costs) // (2 * problem.k)]
        totals = geometry.length_of(near) ** self._order / self._total_unit
        sizes = self._sizes((geometry.clients[clients] - self._origin) / self._scale)
        allowed = _LARGEST_ERROR * self._order / 2
        return bool(np.median(2 * self._size_error * sizes - allowed * totals) < 0)


@cache
def _arc_polynomial() -> tuple[np.ndarray, float]:
    """The coefficients, and a factor that takes off their error and that of float32."""
    coefficients = angle_per_chord(ARC_DEGREE)
    chords = np.linspace(0, np.sqrt(2), 1001)[1:]
    ratios = np.polyval(coefficients[::-1], chords**2) * chords / (2 * np.arcsin(chords / 2))
    return coefficients, 1 - 1.01 * np.abs(ratios - 1).max() - 32 * _UNIT


def _scaled_arc(scale: float) -> np.ndarray:
    """The `arc` of `lanes`, for chords and angles in units of `scale`."""
    coefficients, shrink = _arc_polynomial()
    scaled = shrink * coefficients * scale ** (2.0 * np.arange(len(coefficients)))
    scaled[np.abs(scaled) < _NEGLIGIBLE] = 0
    far = max(scale, _NEGLIGIBLE)  # keeps float32 finite; so small a cloud has no antipodes
    return np.append(scaled, [4 / far**2, shrink * np.pi / far]).astype(np.float32)
