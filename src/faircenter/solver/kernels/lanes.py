"""float32 costs between a panel of rows, one in each vector lane, and single rows.

Each row ends with a term of its own, and a pair's total is their two terms plus a sum over axes:

    order 2: rows (x, |x|²) and (-2y, |y|²), summing products, give the squared distance
    order 1: rows (x, -Σx/2) and (y, -Σy/2), summing max(x, y), give half of Σ|x - y|

A `form` is the order, the curve, and whether the result is squared.
"""

from typing import Any

import numpy as np

from faircenter.solver.kernels.curves import ARC, ROOT
from faircenter.solver.kernels.jit import inlined, kernel
from faircenter.solver.kernels.simd import (
    WIDTH,
    add,
    aligned,
    load,
    maximum,
    minimum,
    multiply,
    multiply_add,
    splat,
    square_root,
    subtract,
    where_less,
)

# Totals are raised to this, which keeps the square root defined.
FLOOR = 1e-30
# An `arc` holds a polynomial of this degree, lowest power first, from a squared chord to angle
# per chord; then the squared diameter, and half a turn. Each degree is worth a factor of 7.
ARC_DEGREE = 4


@kernel
def pack_panels(table: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Panels of WIDTH of the table's rows, each stored column by column."""
    columns = table.shape[1]
    panels = aligned((len(rows) + WIDTH - 1) // WIDTH * WIDTH * columns)
    for f in range(len(rows)):
        first = f // WIDTH * WIDTH * columns + f % WIDTH
        for column in range(columns):
            panels[first + column * WIDTH] = table[rows[f], column]
    return panels


@inlined
def spread(values: np.ndarray, at: int) -> Any:
    # An unsigned index spares numba's test for a negative one.
    return splat(values[np.uintp(at)])


@inlined
def four_totals(
    panels: np.ndarray, panel: int, rows: np.ndarray, at: Any, columns: int, order: int
) -> Any:
    """Between one panel and the four rows that start `at` these places in the flat `rows`."""
    a, b, c, d = at
    last = columns - 1
    own = load(panels, panel + last * WIDTH)
    to_a, to_b = add(own, spread(rows, a + last)), add(own, spread(rows, b + last))
    to_c, to_d = add(own, spread(rows, c + last)), add(own, spread(rows, d + last))
    if order == 1:
        for axis in range(last):
            x = load(panels, panel + axis * WIDTH)
            to_a = add(maximum(x, spread(rows, a + axis)), to_a)
            to_b = add(maximum(x, spread(rows, b + axis)), to_b)
            to_c = add(maximum(x, spread(rows, c + axis)), to_c)
            to_d = add(maximum(x, spread(rows, d + axis)), to_d)
    else:
        for axis in range(last):
            x = load(panels, panel + axis * WIDTH)
            to_a = multiply_add(x, spread(rows, a + axis), to_a)
            to_b = multiply_add(x, spread(rows, b + axis), to_b)
            to_c = multiply_add(x, spread(rows, c + axis), to_c)
            to_d = multiply_add(x, spread(rows, d + axis), to_d)
    return to_a, to_b, to_c, to_d


@inlined
def cost_of(total: Any, form: tuple[int, int, bool], arc: np.ndarray) -> Any:
    _, curve, square = form
    cost = maximum(total, splat(FLOOR))
    if curve == ROOT:
        cost = square_root(cost)
    elif curve == ARC:
        cost = _angle(total, arc)
    return multiply(cost, cost) if square else cost


@inlined
def _angle(direct: Any, arc: np.ndarray) -> Any:
    opposite = subtract(spread(arc, ARC_DEGREE + 1), direct)
    squared = maximum(minimum(direct, opposite), splat(FLOOR))
    per_chord = spread(arc, ARC_DEGREE)
    for power in range(ARC_DEGREE - 1, -1, -1):
        per_chord = multiply_add(per_chord, squared, spread(arc, power))
    nearer = multiply(square_root(squared), per_chord)
    return where_less(direct, opposite, nearer, subtract(spread(arc, ARC_DEGREE + 2), nearer))
