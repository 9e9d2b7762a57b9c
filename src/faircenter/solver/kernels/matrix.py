"""Costs read from a matrix of either precision, times `unit`, then squared if `square`."""

import numpy as np

from faircenter.solver.kernels.jit import inlined, kernel, summing_kernel
from faircenter.solver.kernels.simd import use_full_width


@kernel
def matrix_costs(
    matrix: np.ndarray, rows: np.ndarray, columns: np.ndarray, unit: float, square: bool
) -> np.ndarray:
    costs = np.empty((len(rows), len(columns)))
    for at, f in enumerate(rows):
        _read_row(matrix[f], columns, unit, square, costs[at])
    return costs


@summing_kernel
def matrix_capped_sums(
    matrix: np.ndarray,
    rows: np.ndarray,
    columns: np.ndarray,
    unit: float,
    square: bool,
    weights: np.ndarray,
    caps: np.ndarray,
    ends: np.ndarray,
) -> np.ndarray:
    """What `tiles.capped_sums` computes from coordinates."""
    use_full_width()
    sums, costs = np.empty((2, len(ends), len(rows))), np.empty(len(columns))
    for at, f in enumerate(rows):
        _read_row(matrix[f], columns, unit, square, costs)
        for segment in range(len(ends)):
            first, second = 0.0, 0.0
            for j in range(np.uintp(ends[segment - 1] if segment else 0), np.uintp(ends[segment])):
                first += weights[j] * min(costs[j], caps[0, j])
                second += weights[j] * min(costs[j], caps[1, j])
            sums[0, segment, at], sums[1, segment, at] = first, second
    return sums


@inlined
def _read_row(
    row: np.ndarray, columns: np.ndarray, unit: float, square: bool, out: np.ndarray
) -> None:
    for j in range(len(columns)):
        cost = row[np.uintp(columns[j])] * unit
        out[j] = cost * cost if square else cost
