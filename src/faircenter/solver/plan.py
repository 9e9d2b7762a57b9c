"""The cheapest way to make passes over the costs of some facilities."""

from typing import NamedTuple

from faircenter.solver import tuning

# A tile is eight float32 costs and the number of its first client.
TILE_BYTES = 36


class Plan(NamedTuple):
    """Whether lists are stored or computed in each pass, the cells' sizes, and a pass's work."""

    stored: bool
    cells: tuple[int, ...]
    work: float

    def __str__(self) -> str:
        if self.stored:
            return "lists of near pairs, stored"
        return "lists of near pairs, computed in each pass" + (
            f", after cells of {self.cells[0]:,} to {self.cells[-1]} facilities"
            if self.cells
            else ""
        )


def choose_plan(
    tiles: float, work: float, per_center: float, axes: int | None, passes: float, room: float
) -> Plan:
    """For lists of so many `tiles` that take so much `work` to compute, and `room` bytes.

    per_center: facilities for each centre. axes: None for a matrix. passes: how many are expected.
    """
    reading = tiles * tuning.READ_WORK
    # A cell's bound is close only if it is narrower than a cluster along every axis.
    widest = 0 if axes is None else per_center / 2 ** min(axes, 64)
    sizes = (tuning.SMALLEST_CELL * 4**level for level in range(12, -1, -1))
    cells = tuple(size for size in sizes if size <= widest)
    # Each level of cells leaves about half of its facilities to the next.
    computed = Plan(False, cells, (work + reading) / 2 ** len(cells))
    storing = work + tiles * tuning.STORE_WORK + passes * reading
    if tiles * TILE_BYTES <= room and storing <= passes * computed.work:
        return Plan(True, (), reading)
    return computed
