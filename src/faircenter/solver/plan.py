"""The cheapest way to make passes over the costs of some facilities."""

from typing import NamedTuple

from faircenter.solver import tuning
from faircenter.solver.kernels.simd import LANES

# A tile is eight float32 costs and the number of its first client.
TILE_BYTES = 36
# A single pair is its cost and the number of its client.
PAIR_BYTES = 8


class Plan(NamedTuple):
    """Whether lists are stored or computed in each pass, the cells' sizes, and a pass's work.

    dense: the work of pricing without lists, by computing every pair once, if that is less.
    If lists are stored, they then come from such a pass. packed: they are stored pair by pair.
    """

    stored: bool
    cells: tuple[int, ...]
    work: float
    dense: float = 0.0
    packed: bool = False

    @property
    def pricing_work(self) -> float:
        return self.dense or self.work

    def __str__(self) -> str:
        if self.packed:
            return "near pairs, stored one by one"
        if self.stored:
            return f"lists of {'all' if self.dense else 'near'} pairs, stored"
        cells = f", after cells of up to {self.cells[0]:,} facilities" if self.cells else ""
        dense = "; all pairs for pricing" if self.dense else ""
        return f"lists of near pairs, computed in each pass{cells}{dense}"


def packed_plan(pairs: float) -> Plan:
    return Plan(True, (), pairs * (tuning.UNPACK_WORK + tuning.READ_WORK), packed=True)


def choose_plan(
    tiles: float,
    work: float,
    per_center: float,
    axes: int | None,
    pairs: float,
    passes: float,
    room: float,
    whole: bool,
) -> Plan:
    """For lists of so many `tiles` that take so much `work` to compute, and `room` bytes.

    per_center: facilities for each centre. axes: None for a matrix. pairs: how many a dense pass
    has, or inf if there can be none. passes: how many are expected. whole: whether such a
    pass may be stored.
    """
    reading = tiles * tuning.READ_WORK
    # A cell's bound is close only if it is narrower than a cluster along every axis.
    widest = 0 if axes is None else per_center / tuning.CELLS_ACROSS ** min(axes, 64)
    sizes = (tuning.SMALLEST_CELL * 4**level for level in range(12, -1, -1))
    cells = tuple(size for size in sizes if size <= widest)
    computed = Plan(False, cells, (work + reading) * tuning.LEFT_BY_CELLS ** len(cells))
    dense = pairs * ((axes or 0) + 8) * tuning.AXIS_WORK
    if not cells and dense < computed.work / 1.5:
        computed = computed._replace(dense=dense)
    storing = work + tiles * tuning.STORE_WORK + passes * reading
    options = [(passes * computed.work, computed)]
    if tiles * TILE_BYTES <= room:
        options.insert(0, (storing, Plan(True, (), reading)))
    if whole and (every := 2 * pairs / LANES) * TILE_BYTES <= room:
        keeping = dense + every * (tuning.WRITE_WORK + passes * tuning.READ_WORK)
        spared = tuning.WIDENING * work
        options.append((keeping - spared, Plan(True, (), every * tuning.READ_WORK, dense)))
    return min(options, key=lambda option: option[0])[1]
