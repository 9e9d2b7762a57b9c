"""Scores straight from the coordinates, for passes in which few pairs could be skipped.

`points` are panels that share one origin, and their own terms, factors and caps.
"""

from typing import Any

import numpy as np

from faircenter.solver.kernels.bisection import LEAF
from faircenter.solver.kernels.jit import inlined, kernel
from faircenter.solver.kernels.lengths import add_products, place, spread
from faircenter.solver.kernels.simd import (
    WIDE,
    aligned,
    load_wide,
    maximum,
    minimum,
    multiply_add,
    splat_wide,
    square_root,
    store,
    total,
)

# Points on each side of a block, and the share by which its float32 sums can be off.
BLOCK = 1024
BLOCK_ERROR = (BLOCK // 4 + 16) * 2.0**-24


@kernel
def mutual_scores(
    points: tuple[np.ndarray, ...], one: int, other: int, axes: int, form: tuple[int, int, float]
) -> np.ndarray:
    """Two rows: what the block at `one` scores from the clients at `other`, and the reverse.

    Each point is a facility and a client, so one length serves both.
    """
    (panels, terms, factors, caps), order = points, form[0]
    ours, theirs = aligned(BLOCK * WIDE), aligned(BLOCK)
    zero, sign = splat_wide(0.0), splat_wide(-2.0 if order == 2 else 2.0)
    strip = _strip(axes)
    for start in range(other, other + BLOCK, strip):
        for f in range(one, one + BLOCK, 4):
            at = place(f, axes), place(f + 1, axes), place(f + 2, axes), place(f + 3, axes)
            for j in range(start, min(start + strip, other + BLOCK), WIDE):
                sums = zero, zero, zero, zero
                a, b, c, d = add_products(sums, panels, j * axes, panels, at, (0, axes), order)
                own, gained = load_wide(terms, j), zero
                for i in range(f, f + 4):
                    cost = _raised(multiply_add(a, sign, own + spread(terms, i)), form)
                    paid = multiply_add(cost, load_wide(factors, j), zero - load_wide(caps, j))
                    slot = (i - one) * WIDE
                    store(ours, slot, load_wide(ours, slot) + minimum(paid, zero))
                    gained += minimum(cost * spread(factors, i) - spread(caps, i), zero)
                    a, b, c = b, c, d
                store(theirs, j - other, load_wide(theirs, j - other) + gained)
    scores = np.empty((2, BLOCK), np.float32)
    for f in range(BLOCK):
        scores[0, f], scores[1, f] = total(load_wide(ours, f * WIDE)), theirs[f]
    return scores


@kernel
def mutual_costs(
    panels: np.ndarray,
    terms: np.ndarray,
    corner: tuple[int, int],
    side: int,
    axes: int,
    form: tuple[int, int, float],
    out: np.ndarray,
) -> None:
    """The costs in a square block from `corner` on, row by row and without the factors."""
    (one, other), order = corner, form[0]
    zero, sign = splat_wide(0.0), splat_wide(-2.0 if order == 2 else 2.0)
    strip = _strip(axes)
    for start in range(other, other + side, strip):
        for f in range(one, one + side, 4):
            at = place(f, axes), place(f + 1, axes), place(f + 2, axes), place(f + 3, axes)
            for j in range(start, min(start + strip, other + side), WIDE):
                sums = zero, zero, zero, zero
                a, b, c, d = add_products(sums, panels, j * axes, panels, at, (0, axes), order)
                for i in range(f, f + 4):
                    cost = _raised(
                        multiply_add(a, sign, load_wide(terms, j) + spread(terms, i)), form
                    )
                    store(out, (i - one) * side + j - other, cost)
                    a, b, c = b, c, d


@kernel
def fill_both_ways(
    points: tuple[np.ndarray, ...],
    leaf: int,
    axes: int,
    form: tuple[int, int, float],
    matrix: np.ndarray,
) -> None:
    """Put the weighted costs between a leaf and all leaves up to it in a flat square matrix."""
    panels, terms, factors = points
    width, other, block = len(factors), leaf * LEAF, aligned(LEAF * LEAF)
    for one in range(0, other + LEAF, LEAF):
        mutual_costs(panels, terms, (one, other), LEAF, axes, form, block)
        for row in range(LEAF):
            for column in range(0, LEAF, WIDE):
                cost = load_wide(block, row * LEAF + column) * load_wide(factors, other + column)
                store(matrix, (one + row) * width + other + column, cost)
        for column in range(LEAF if one < other else 0):
            start = (other + column) * width + one
            for row in range(LEAF):
                cost = block[np.uintp(row * LEAF + column)] * factors[np.uintp(one + row)]
                matrix[np.uintp(start + row)] = cost


@inlined
def _strip(axes: int) -> int:
    """So many clients stay in the first cache while all facilities pass by."""
    return min(max(4096 // axes // WIDE, 1) * WIDE, BLOCK)


@inlined
def _raised(summed: Any, form: tuple[int, int, float]) -> Any:
    """The length to the cost's power, from Σ |difference|^order."""
    order, power, _ = form
    cost = maximum(summed, splat_wide(0.0))
    if power < order:
        return square_root(cost)
    return cost * cost if power > order else cost
