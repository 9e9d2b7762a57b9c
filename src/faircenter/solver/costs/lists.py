"""Lists: for each of some facilities, its float32 costs for the clients that it is near to."""

import threading
from typing import NamedTuple

import numpy as np

from faircenter.solver.costs.sets import includes, places_in
from faircenter.solver.kernels.bisection import LEAF
from faircenter.solver.kernels.lists import Tiles, copy_tiles
from faircenter.solver.kernels.simd import LANES

# What stands for infinity in lists.
INFINITY = 1e30


class Lists(NamedTuple):
    """Every pair whose weighted cost is below its client's entry of `radii` is in `tiles`.

    No listed cost is above the true one, but for its last float32 digit.
    """

    facilities: np.ndarray
    tiles: Tiles
    radii: np.ndarray

    @property
    def size(self) -> int:
        return int(self.tiles[1].sum() - self.tiles[0].sum())

    def holds(self, facilities: np.ndarray) -> bool:
        return includes(self.facilities, facilities)

    def only(self, facilities: np.ndarray) -> "Lists":
        """Without a copy. The facilities of this object must be sorted."""
        (starts, ends, *rest), places = self.tiles, places_in(self.facilities, facilities)
        return Lists(facilities, (starts[places], ends[places], *rest), self.radii)

    def shortened(self, limits: np.ndarray) -> "Lists":
        """A copy with only the tiles that have a cost below its limit."""
        writer = ListWriter(len(self.facilities), self.size + len(self.facilities), np.inf)
        writer.write(0, (self.tiles, limits))
        return self._replace(tiles=writer.tiles)


def empty_tiles(facilities: int, tiles: int) -> Tiles:
    spare = np.empty((tiles + 2) * LANES, np.float32)
    costs = spare[-spare.__array_interface__["data"][0] // 4 % LANES :]  # no tile spans cache lines
    starts, ends = np.zeros(facilities, np.int64), np.zeros(facilities, np.int64)
    return starts, ends, np.empty(tiles, np.int32), costs


def padded(values: np.ndarray, fill: float = 0.0) -> np.ndarray:
    """As float32, up to a whole leaf of clients."""
    result = np.empty(-(-len(values) // LEAF) * LEAF, np.float32)
    result[: len(values)], result[len(values) :] = values, fill
    return result


def rounded_up(values: np.ndarray, unit: float) -> np.ndarray:
    """`padded`, in that unit, and above every listed cost whose true one is at most the value."""
    return padded(np.minimum(values, INFINITY * unit) * ((1 + 2.0**-22) / unit) + 1e-37)


class ListWriter:
    """Collects lists from several threads. Raises MemoryError past `most` tiles."""

    def __init__(self, facilities: int, expected: int, most: float) -> None:
        self.tiles, self._most = empty_tiles(facilities, expected), most
        self._used, self._written, self._lock = 0, 0, threading.Lock()

    def write(self, first: int, *parts: tuple[Tiles, np.ndarray]) -> None:
        """From facility `first` on, join the parts' tiles that have a cost below their radii."""
        # One spare tile for each list takes the writes that are not kept.
        sizes = 1 + sum(tiles[1] - tiles[0] for tiles, _ in parts)
        with self._lock:
            stops = self._used + np.cumsum(sizes)
            self._written += len(stops)
            self._reserve(int(stops[-1]))
            starts, ends = (it[first : first + len(stops)] for it in self.tiles[:2])
            starts[:] = ends[:] = stops - sizes
            for tiles, radii in parts:
                copy_tiles(tiles, radii, (starts, ends, *self.tiles[2:]))

    def _reserve(self, size: int) -> None:
        if size > self._most:
            raise MemoryError("the lists of costs outgrew their room")
        starts, ends, blocks, costs = self.tiles
        if size > len(blocks):
            wanted = size * (1 + len(starts) / self._written)  # untouched pages take no memory
            *_, more_blocks, more_costs = empty_tiles(0, int(min(wanted, self._most)))
            more_blocks[: self._used] = blocks[: self._used]
            more_costs[: self._used * LANES] = costs[: self._used * LANES]
            self.tiles = starts, ends, more_blocks, more_costs
        self._used = size
