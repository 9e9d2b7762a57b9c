"""Costs in float64, from differences of coordinates: what is reported and what is proved."""

import numpy as np

from faircenter.kernels.jit import kernel, summing_kernel
from faircenter.kernels.simd import aligned, use_full_width

_CLIENT_BLOCK = 128
# Rows a power of two apart would all fall into the same few sets of the cache.
_STRIDE = _CLIENT_BLOCK + 8


@summing_kernel
def exact_costs(
    facilities: np.ndarray, clients: np.ndarray, client_rows: np.ndarray, root: bool
) -> np.ndarray:
    """Squared distances, or with `root` distances, facilities by the given clients."""
    use_full_width()
    dimensions = clients.shape[1]
    costs = np.empty((len(facilities), len(client_rows)))
    # Axes go four at a time, to pass over the sums less often; the spare ones hold zeros.
    padded = (dimensions + 3) // 4 * 4
    columns = aligned(2 * padded * _STRIDE).view(np.float64).reshape(padded, _STRIDE)
    x = np.zeros(padded)
    sums = aligned(2 * _CLIENT_BLOCK).view(np.float64)
    for start in range(0, len(client_rows), _CLIENT_BLOCK):
        count = min(_CLIENT_BLOCK, len(client_rows) - start)
        for j in range(count):
            client = np.uintp(client_rows[start + j])
            for axis in range(dimensions):
                columns[axis, j] = clients[client, axis]
        for f in range(len(facilities)):
            for axis in range(dimensions):
                x[axis] = facilities[f, axis]
            for j in range(count):
                sums[j] = 0.0
            for axis in range(0, padded, 4):
                x0, x1, x2, x3 = x[axis], x[axis + 1], x[axis + 2], x[axis + 3]
                y0, y1 = columns[axis], columns[axis + 1]
                y2, y3 = columns[axis + 2], columns[axis + 3]
                for j in range(count):
                    a, b, c, d = y0[j] - x0, y1[j] - x1, y2[j] - x2, y3[j] - x3
                    sums[j] += a * a + b * b + c * c + d * d
            row = costs[f, start : start + count]
            for j in range(count):
                row[j] = np.sqrt(sums[j]) if root else sums[j]
    return costs


@summing_kernel
def exact_capped_sums(
    costs: np.ndarray, weights: np.ndarray, caps: np.ndarray, ends: np.ndarray
) -> np.ndarray:
    """What `tiles.capped_sums` estimates, from a block of exact costs."""
    sums = np.empty((2, len(ends), len(costs)))
    for f in range(len(costs)):
        for segment in range(len(ends)):
            first, second = 0.0, 0.0
            for j in range(np.uintp(ends[segment - 1] if segment else 0), np.uintp(ends[segment])):
                first += weights[j] * min(costs[f, j], caps[0, j])
                second += weights[j] * min(costs[f, j], caps[1, j])
            sums[0, segment, f], sums[1, segment, f] = first, second
    return sums


@kernel
def nearest_two(costs: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each client, its nearest of `rows` (as a position) and its two lowest costs."""
    nearest = np.zeros(costs.shape[1], np.int64)
    lowest = np.full((2, costs.shape[1]), np.inf)
    first, second = lowest[0], lowest[1]
    for slot in range(len(rows)):
        row = costs[rows[slot]]
        for j in range(len(row)):
            nearest[j] = slot if row[j] < first[j] else nearest[j]
            second[j] = min(second[j], max(row[j], first[j]))
            first[j] = min(first[j], row[j])
    return nearest, lowest
