"""Costs for many centres, where a client only cares about its nearest few times n/k facilities."""

import numpy as np

from faircenter.context import Context
from faircenter.core.geometry import Geometry
from faircenter.problem import Problem
from faircenter.solver.costs import neighbours
from faircenter.solver.costs.gathering import Piece, block_of, gather, gathers_exactly
from faircenter.solver.costs.neighbours import Neighbours, TooDense
from faircenter.solver.costs.space import Space
from faircenter.solver.kernels.lists import list_scores, ranked_in_columns

# A list reaches this many times n/k facilities. Shorter ones are swept faster and outgrown sooner.
REACH = 2.5
# A radius is the cost of this rank in a sample of facilities. A higher one is dearer and steadier.
_RANK = 10
# Lists start at this share of the memory allowed, which leaves them room to grow.
_FIRST_SHARE = 0.6
# A k-d tree ranks faster than blocks in few axes, among many rows, once it repays its import.
_TREE_AXES, _TREE_ROWS, _TREE_PAIRS = 6, 2048, 2**26


class ListSpace(Space):
    """`lists` are those of all facilities, once they are built and as long as they fit."""

    is_sparse = True

    def __init__(self, problem: Problem, context: Context) -> None:
        super().__init__(problem, context)
        self.lists: Neighbours | None = None
        self.listable = listable(problem)

    @property
    def scores_exactly(self) -> bool:
        return gathers_exactly(self)

    def first_lists(self, including: np.ndarray, rng: np.random.Generator) -> Neighbours:
        """The lists of all facilities, or of `including` and as many others as fit."""
        if self.lists is not None:
            return self.lists
        radii = self._typical_radii(rng)
        while True:
            rows = self.facilities
            if self.listable < len(rows):
                rows = np.union1d(including, rng.choice(rows, self.listable, replace=False))
            try:
                lists = Neighbours(self, rows, radii)
            except TooDense:
                self.list_fewer()
            else:
                self.lists = lists if len(rows) == self.problem.n else None
                return lists

    def list_fewer(self) -> None:
        """After lists outgrew the memory. Raises `TooDense` if there can be no fewer."""
        if self.listable == 1:
            raise TooDense
        self.lists, self.listable = None, max(min(self.listable, self.problem.n) // 2, 1)

    def scores(self, multipliers: np.ndarray, facilities: np.ndarray, exact: bool) -> np.ndarray:
        if (lists := self.lists_reaching(multipliers)) is not None:
            if exact:
                lists.make_exact(facilities)
            return lists.scores(multipliers, facilities)

        def digest(piece: Piece) -> tuple[np.ndarray, np.ndarray]:
            offsets, each = np.append(0, piece.counts.cumsum()), np.arange(len(piece.rows))
            return piece.rows, list_scores(offsets, *piece[2:], each, multipliers)

        scores, who = np.zeros(self.problem.n), np.arange(len(multipliers))
        for rows, part in gather(self, facilities, who, multipliers, digest, exact):
            scores[rows] += part
        return scores[facilities]

    def lists_reaching(
        self, needed: np.ndarray, wanted: np.ndarray | None = None
    ) -> Neighbours | None:
        """`lists`, with each radius that is short of `needed` widened to `wanted`, if that fits."""
        if self.lists is not None and (short := needed > self.lists.radii).any():
            try:
                self.lists.widen(np.where(short, needed if wanted is None else wanted, 0))
            except TooDense:
                self.list_fewer()
        return self.lists

    def _typical_radii(self, rng: np.random.Generator) -> np.ndarray:
        n, k = self.problem.n, self.problem.k
        sample = rng.choice(n, min(n, int(k * _RANK / REACH) + 1), replace=False)
        who = np.arange(len(self.clients.rows))
        return ranked_costs(self, np.sort(sample), _RANK, who, False)


def lists_for(space: Space, rows: np.ndarray, floor: np.ndarray, ceiling: np.ndarray) -> Neighbours:
    """Lists that include `rows`, with radii past `floor`, and up to `ceiling` if that is cheap."""
    if isinstance(space, ListSpace) and space.lists is not None:
        # Many radii grow at once, a little early, since each growth moves all lists.
        if (floor >= space.lists.radii * (1 - 1e-9)).any():
            space.lists_reaching(floor + (ceiling - floor) / 8, ceiling)
        if space.lists is not None:
            return space.lists
    return Neighbours(space, rows, ceiling, exact=not space.is_sparse and space.matrix is None)


def ranked_costs(
    space: Space, rows: np.ndarray, rank: int, who: np.ndarray, exact: bool
) -> np.ndarray:
    """For the clients at positions `who`, the weighted cost of their `rank`-th nearest row."""
    (columns, weights), rank = space.clients.reordered(who), min(rank, len(rows))
    geometry = space.problem.geometry
    many = len(rows) >= _TREE_ROWS and len(rows) * len(who) > _TREE_PAIRS
    if geometry is not None and space.axes <= _TREE_AXES and many:
        return _ranked_by_tree(space, geometry, rows, rank, columns) * weights
    width = min(max(2**18 // len(rows), 64), 512)

    def ranked(start: int) -> np.ndarray:
        space.check_clock()
        block, unit = block_of(space, rows, columns[start : start + width], exact)
        return ranked_in_columns(block, rank) * unit

    parts = space.map(ranked, range(0, len(who), width), len(rows) * len(who))
    return np.concatenate(parts) * weights


def _ranked_by_tree(
    space: Space, geometry: Geometry, rows: np.ndarray, rank: int, columns: np.ndarray
) -> np.ndarray:
    from scipy.spatial import cKDTree

    tree = cKDTree(geometry.facilities[rows])

    def ranked(part: np.ndarray) -> np.ndarray:
        space.check_clock()
        found = tree.query(geometry.clients[part], [rank], p=geometry.order)[1]
        return geometry.paired_costs(rows[found[:, 0]], part)

    return np.concatenate(
        space.context.map(ranked, np.array_split(columns, len(columns) // 2**13 + 1))
    )


def listable(problem: Problem) -> int:
    """About how many facilities' lists fit in memory."""
    share = min(1, max(REACH / problem.k, _RANK / problem.n))
    return max(int(_FIRST_SHARE * neighbours.MOST_ENTRIES / (share * problem.n_clients)), 1)
