"""For each facility, the clients that it would cost less than their radius.

Taking the radius for every other cost makes no answer dearer than it is. So a
bound on the lists holds for the problem, and so does a local optimum whose own costs are listed.
"""

import numpy as np

from faircenter.solver.costs.gathering import Piece, gather, gathers_exactly
from faircenter.solver.costs.space import Space
from faircenter.solver.kernels.lists import (
    append_lists,
    list_scores,
    lowest_listed,
    narrowed,
    spread_lists,
)

# Entries of 12 bytes, which are held twice while lists are built.
MOST_ENTRIES = 2**26


class TooDense(Exception):
    """The lists would not fit in memory."""


class Neighbours:
    """Weighted costs of `facilities`; they are lower bounds where a list is not `exact`."""

    def __init__(
        self, space: Space, facilities: np.ndarray, radii: np.ndarray, exact: bool = False
    ) -> None:
        self.space, self.facilities = space, facilities
        self.radii = np.zeros(len(radii))
        self.offsets = np.zeros(space.problem.n + 1, np.int64)
        self.clients, self.costs = np.zeros(0, np.int32), np.zeros(0)
        self._gathers_exactly = exact or gathers_exactly(space)
        self.exact = np.full(space.problem.n, self._gathers_exactly)
        self.widen(radii)

    @property
    def arrays(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        return self.offsets, self.clients, self.costs

    @property
    def size(self) -> int:
        return int(self.offsets[-1])

    def widen(self, radii: np.ndarray) -> None:
        """Raise the radii to at least these."""
        grown, pieces, size = radii > self.radii, [], self.size
        if not grown.any():
            return
        who = np.flatnonzero(grown)
        for piece in gather(self.space, self.facilities, who, radii, _same, self._gathers_exactly):
            pieces.append(piece)
            if (size := size + len(piece.costs)) > MOST_ENTRIES:
                raise TooDense
        dropping = np.where(grown, -np.inf, np.inf)
        self.offsets = narrowed(
            *self.arrays, self.space.facilities, dropping, 1.0, *self.arrays[1:]
        )
        self._add(pieces)
        self.radii = np.maximum(self.radii, radii)

    def narrowed(
        self, rows: np.ndarray, limits: np.ndarray, scale: float = 1.0
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The arrays of new lists, one for each of `rows`, with the entries below `limits`."""
        room = self.size_of(rows)
        clients, costs = np.empty(room, np.int32), np.empty(room)
        offsets = narrowed(*self.arrays, rows, limits, scale, clients, costs)
        return offsets, clients[: offsets[-1]], costs[: offsets[-1]]

    def size_of(self, rows: np.ndarray) -> int:
        return int((self.offsets[rows + 1] - self.offsets[rows]).sum())

    def make_exact(self, rows: np.ndarray) -> None:
        for row in rows[~self.exact[rows]]:
            entries = slice(self.offsets[row], self.offsets[row + 1])
            columns, weights = self.space.clients.reordered(self.clients[entries])
            paired = self.space.problem.paired_costs(np.full(len(columns), row), columns)
            self.costs[entries], self.exact[row] = paired * weights, True

    def scores(self, multipliers: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """As `Space.scores`, for multipliers within the radii."""
        parts = np.array_split(rows, self.space.context.free_threads)
        scores = self.space.map(
            lambda part: list_scores(*self.arrays, part, multipliers), parts, self.size_of(rows)
        )
        return np.concatenate(scores)

    def lowest(self, centers: np.ndarray) -> np.ndarray:
        """What each client pays, or its radius if that is less."""
        return lowest_listed(*self.arrays, centers, self.radii)

    def _add(self, pieces: list[Piece]) -> None:
        kept, added = np.diff(self.offsets), np.zeros(self.space.problem.n, np.int64)
        for piece in pieces:
            added[piece.rows] += piece.counts
        self.exact &= self._gathers_exactly | (added == 0)
        offsets = np.append(0, (kept + added).cumsum())
        if offsets[-1] > len(self.costs):
            # Memory that is never written costs nothing, and fresh memory costs more than a move.
            old = self.clients[: self.size], self.costs[: self.size]
            self.clients, self.costs = (
                np.empty(2 * offsets[-1], np.int32),
                np.empty(2 * offsets[-1]),
            )
            append_lists(kept, *old, offsets, self.clients, self.costs)
        else:
            spread_lists(*self.arrays, offsets)
        self.offsets, ends = offsets, offsets[:-1] + kept
        while pieces:
            piece = pieces.pop()
            append_lists(*piece[1:], ends[piece.rows], self.clients, self.costs)
            ends[piece.rows] += piece.counts


def _same(piece: Piece) -> Piece:
    return piece
