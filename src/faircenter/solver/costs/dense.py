"""Passes over all pairs that compute each once, where the clients are the facilities."""

import threading
from collections.abc import Iterator

import numpy as np

from faircenter.solver import tuning
from faircenter.solver.costs.effort import Effort
from faircenter.solver.costs.lists import empty_tiles, rounded_up
from faircenter.solver.costs.points import Points
from faircenter.solver.kernels.bisection import LEAF
from faircenter.solver.kernels.dense import (
    BLOCK,
    BLOCK_ERROR,
    fill_both_ways,
    mutual_costs,
    mutual_scores,
)
from faircenter.solver.kernels.lists import Tiles
from faircenter.solver.kernels.pairs import near_in_block
from faircenter.solver.kernels.simd import LANES

# A block's first row and column, and what `near_in_block` found in it.
NearPairs = tuple[tuple[int, int], tuple[np.ndarray, np.ndarray]]


def dense_scores(
    effort: Effort, points: Points, multipliers: np.ndarray, parts: int = 1
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Lower bounds on the scores of the facilities, or of as many as have multipliers.

    They come part by part, from ever more of the clients, and with a mask of those clients.
    """
    count, axes = len(multipliers), points.facilities.shape[1]
    panels, terms, factors = points.about_one_origin(count, BLOCK)
    caps = np.zeros(len(factors), np.float32)
    caps[:count] = rounded_up(multipliers, points.unit)[:count] * np.float32(1 + 2.0**-21)
    blocks = len(caps) // BLOCK
    part_of = np.arange(blocks) % (parts := min(parts, blocks))
    # Whole numbers add up to the same in any order, and so on any number of threads.
    step, sums = caps.sum(dtype=float) / 2**60, np.zeros((parts, blocks, BLOCK), np.int64)
    lock, each = threading.Lock(), BLOCK**2 * (axes + 8) * tuning.AXIS_WORK

    def add(pair: int) -> float:
        one, other = divmod(pair, blocks)
        ours, theirs = mutual_scores(
            (panels, terms, factors, caps), one * BLOCK, other * BLOCK, axes, points.form
        )
        with lock:
            for (served, serving), values in {(other, one): ours, (one, other): theirs}.items():
                sums[part_of[served], serving] += np.floor(values / np.float64(step)).astype(int)
        return each

    # A pair of blocks is computed with the earlier of their two parts.
    earlier = np.where(np.tri(blocks, dtype=bool).T, np.minimum.outer(part_of, part_of), -1)
    for part in range(parts):
        pairs = np.flatnonzero(earlier == part).tolist()
        effort.run(add, pairs, len(pairs) * each)
        scores = sums[: part + 1].sum(axis=0).reshape(-1)[:count]
        counted = np.repeat(part_of <= part, BLOCK)[:count]
        yield scores * (step * (1 + BLOCK_ERROR) * points.unit), counted


def dense_pairs(effort: Effort, points: Points, limits: np.ndarray, room: int) -> list[NearPairs]:
    """The pairs below their clients' `limits`, block by block.

    Raises MemoryError past `room` pairs, and TimeoutError once it is clear that time is too short.
    """
    count, axes = points.facilities.shape
    panels, terms, factors = points.about_one_origin(count, BLOCK)
    radii = np.zeros(len(factors), np.float32)
    radii[:count] = limits[:count]
    blocks, each = len(factors) // BLOCK, BLOCK**2 * (axes + 16) * tuning.AXIS_WORK
    pairs = np.flatnonzero(np.tri(blocks).T).tolist()
    check_pace, lock = effort.pacer(len(pairs), tuning.CAUTION), threading.Lock()
    found: dict[int, NearPairs] = {}

    def scan(pair: int) -> float:
        nonlocal room
        one, other = (index * BLOCK for index in divmod(pair, blocks))
        block = np.empty(BLOCK**2, np.float32)
        mutual_costs(panels, terms, (one, other), BLOCK, axes, points.form, block)
        sides = [(factors[at : at + BLOCK], radii[at : at + BLOCK]) for at in (one, other)]
        places, costs = np.empty(2 * BLOCK**2, np.int32), np.empty(2 * BLOCK**2, np.float32)
        size = near_in_block(block, BLOCK, sides[0], sides[1], one != other, (places, costs))
        found[pair] = (one, other), (places[:size].copy(), costs[:size].copy())
        with lock:
            if (room := room - size) < 0:
                raise MemoryError("they outgrew their room")
        check_pace(len(found))
        return each + size * tuning.UNPACK_WORK

    effort.computed += effort.run(scan, pairs, len(pairs) * each)
    return [found[pair] for pair in reversed(pairs)]


def dense_lists(effort: Effort, points: Points) -> Tiles:
    """Lists that hold every pair. Their costs are a matrix, padded to whole leaves both ways."""
    count, axes = points.facilities.shape
    centred = points.about_one_origin(count, LEAF)
    leaves = -(-count // LEAF)
    width = leaves * LEAF // LANES
    starts, ends, blocks, matrix = tiles = empty_tiles(count, leaves * LEAF * width)
    starts[:] = np.arange(count) * width
    ends[:] = starts + -(-count // LANES)
    blocks.reshape(-1, width)[:] = np.arange(width, dtype=np.int32) * LANES
    each = LEAF**2 * (axes + 8) * tuning.AXIS_WORK

    def fill(leaf: int) -> float:
        fill_both_ways(centred, leaf, axes, points.form, matrix)
        return (leaf + 1) * each

    effort.run(fill, range(leaves)[::-1], leaves**2 / 2 * each)
    return tiles
