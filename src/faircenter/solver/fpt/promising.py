"""Which guesses to try first: a beam search that adds one ring at a time.

A partial guess is judged by the coreset cost of its rings' innermost members. The beam keeps
partial guesses with every sort of unmet quota, lest it leave the costly seats to the end.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from faircenter.context import Context
from faircenter.core.quotas import Quotas
from faircenter.solver.fpt.rings import Rings
from faircenter.solver.kernels.guesses import capped_totals

_TABLE_ENTRIES = 2**24
# Work is counted in entries of the table; ranking a child takes as long as many of those.
_BEAM_WORK = 10**10
_CHILD_WORK = 8000
_WIDEST = 256
_CHILDREN_PER_CLASS = 4
_TILE_RINGS = 512


@dataclass(frozen=True, eq=False)
class Shortlist:
    """The rings on offer, in order of class, and their innermost members' costs in `unit`s."""

    rings: np.ndarray
    classes: np.ndarray
    sizes: np.ndarray
    table: np.ndarray
    unit: float


def shortlist(rings: Rings, typical_cost: float, context: Context) -> Shortlist:
    """All rings, or the tightest of each class if the table cannot hold all."""
    coreset = rings.coreset
    by_radius = np.argsort(rings.radii, kind="stable")
    rank = _rank_within(rings.classes[by_radius])
    room = max(_TABLE_ENTRIES // len(coreset), np.count_nonzero(rank < coreset.problem.k))
    kept = np.sort(by_radius[np.argsort(rank, kind="stable")[:room]])
    innermost = rings.facilities[rings.starts[kept]]
    table = np.empty((len(kept), len(coreset)), np.float32)

    def visit(block: slice) -> None:
        costs = coreset.costs(innermost[block]) * coreset.weights
        table[block] = np.minimum(costs, typical_cost) / typical_cost

    coreset.in_blocks(visit, len(kept), context)
    return Shortlist(kept, rings.classes[kept], rings.sizes[kept], table, typical_cost)


def promising_guesses(
    offer: Shortlist, signatures: np.ndarray, quotas: Quotas, limits: np.ndarray, context: Context
) -> np.ndarray:
    """Guesses that meet the quotas, the most promising first. The beam may find none.

    limits: the most that each client's weighted cost counts while the guesses are partial.
    """
    width = _width(offer, quotas.k)
    guesses = np.zeros((1, 0), np.int64)
    seats = np.zeros((1, signatures.shape[1]), np.int64)
    caps = np.minimum(limits[None] / offer.unit, 1).astype(np.float32)
    for left in reversed(range(quotas.k)):
        if context.expired():
            return np.zeros((0, quotas.k), np.int64)
        parents, added, costs = _children(offer, guesses, caps, context)
        seats = seats[parents] + signatures[offer.classes[added]]
        unmet = np.maximum(quotas.at_least - seats, 0)
        viable = np.flatnonzero(((unmet <= left) & (seats <= quotas.ceiling)).all(axis=1))
        if not len(viable):
            return np.zeros((0, quotas.k), np.int64)
        viable = viable[np.argsort(costs[viable], kind="stable")]
        guesses = np.sort(np.column_stack([guesses[parents[viable]], added[viable]]), axis=1)
        best = _varied_best(guesses, unmet[viable], width)
        guesses, kept = guesses[best], viable[best]
        seats, caps = seats[kept], np.minimum(caps[parents[kept]], offer.table[added[kept]])
    totals = [offer.table[guess].min(axis=0).sum() for guess in guesses]
    return offer.rings[guesses[np.argsort(totals, kind="stable")]]


def _width(offer: Shortlist, k: int) -> int:
    """As many partial guesses as a fixed amount of work allows."""
    children = np.minimum(np.bincount(offer.classes), _CHILDREN_PER_CLASS).sum()
    work = k * (offer.table.size + _CHILD_WORK * children)
    return int(np.clip(_BEAM_WORK // work, 1, _WIDEST))


def _children(
    offer: Shortlist, guesses: np.ndarray, caps: np.ndarray, context: Context
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each partial guess and class, the few best rings to add: parents, rings and costs."""
    tiles = np.split(offer.table, range(_TILE_RINGS, len(offer.table), _TILE_RINGS))
    totals = np.hstack(context.map(lambda tile: capped_totals(tile, caps), tiles))
    uses = (guesses[:, :, None] == guesses[:, None, :]).sum(axis=2)
    parent, slot = np.nonzero(uses >= offer.sizes[guesses])
    totals[parent, guesses[parent, slot]] = np.inf
    edges = np.flatnonzero(np.diff(offer.classes, prepend=-1, append=-1))
    best = [
        start + _smallest(totals[:, start:stop], _CHILDREN_PER_CLASS)
        for start, stop in pairwise(edges)
    ]
    added = np.hstack(best)
    costs = np.take_along_axis(totals, added, axis=1)
    parents, column = np.nonzero(np.isfinite(costs))
    return parents, added[parents, column], costs[parents, column]


def _smallest(values: np.ndarray, count: int) -> np.ndarray:
    count = min(count, values.shape[1])
    return np.sort(np.argpartition(values, count - 1, axis=1)[:, :count], axis=1)


def _varied_best(guesses: np.ndarray, unmet: np.ndarray, width: int) -> np.ndarray:
    """Of guesses in order of cost, `width` distinct ones that take turns by what is unmet."""
    order = np.flatnonzero(_rank_within(_row_keys(guesses)) == 0)
    for keys in (_row_keys(unmet), unmet.sum(axis=1)):
        order = order[np.argsort(_rank_within(keys[order]), kind="stable")]
    return order[:width]


def _row_keys(rows: np.ndarray) -> np.ndarray:
    """A hash of each row. A collision would cost the beam a guess, and no proof anything."""
    multipliers = np.random.default_rng(0).integers(2**63, size=rows.shape[1])
    mixed = (rows + 1) * multipliers
    return (mixed ^ (mixed >> 29)).sum(axis=1)


def _rank_within(keys: np.ndarray) -> np.ndarray:
    """For each entry, how many earlier entries have its key."""
    order = np.argsort(keys, kind="stable")
    rank = np.empty(len(keys), np.int64)
    rank[order] = np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])
    return rank
