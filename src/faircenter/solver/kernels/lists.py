"""Neighbour lists: facility f has entries `offsets[f]` to `offsets[f + 1]`, of client and cost."""

import numpy as np

from faircenter.solver.kernels.jit import kernel, summing_kernel
from faircenter.solver.kernels.simd import use_full_width


@kernel
def entries_below(
    block: np.ndarray, limits: np.ndarray, clients: np.ndarray, factors: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The costs below their column's limit: each row's count, the clients, and cost · factor."""
    counts = np.zeros(len(block), np.int64)
    for f in range(len(block)):
        row, count = block[f], 0
        for j in range(len(row)):
            count += row[j] < limits[j]
        counts[f] = count
    found, costs = np.empty(counts.sum(), np.int32), np.empty(counts.sum())
    columns, end = np.empty(block.shape[1] + 1, np.uint32), np.uintp(0)
    for f in range(len(block)):
        row, at = block[f], np.uintp(0)
        # Write always and advance sometimes: a branch here could not be predicted.
        for j in range(len(row)):
            columns[at] = j
            at += np.uintp(row[j] < limits[j])
        for j in columns[:at]:
            found[end], costs[end] = clients[j], row[j] * factors[j]
            end += np.uintp(1)
    return counts, found, costs


@kernel
def append_lists(
    counts: np.ndarray,
    clients: np.ndarray,
    costs: np.ndarray,
    starts: np.ndarray,
    to_clients: np.ndarray,
    to_costs: np.ndarray,
) -> None:
    """Copy consecutive lists of these lengths, each to its place in `starts`."""
    entry = np.uintp(0)
    for i, count in enumerate(counts):
        for at in range(np.uintp(starts[i]), np.uintp(starts[i] + count)):
            to_clients[at], to_costs[at] = clients[entry], costs[entry]
            entry += np.uintp(1)


@kernel
def spread_lists(
    offsets: np.ndarray, clients: np.ndarray, costs: np.ndarray, starts: np.ndarray
) -> None:
    """Move each list up, in place, to begin at its entry of `starts`."""
    for f in range(len(offsets) - 2, -1, -1):
        for at in range(offsets[f + 1] - offsets[f] - 1, -1, -1):
            old, new = np.uintp(offsets[f] + at), np.uintp(starts[f] + at)
            clients[new], costs[new] = clients[old], costs[old]


@kernel
def narrowed(
    offsets: np.ndarray,
    clients: np.ndarray,
    costs: np.ndarray,
    rows: np.ndarray,
    limits: np.ndarray,
    scale: float,
    to_clients: np.ndarray,
    to_costs: np.ndarray,
) -> np.ndarray:
    """Copy the entries of `rows` below their limits, times `scale`; return the new offsets.

    The targets need room for all entries of `rows`. If those ascend, they may be the sources.
    """
    ends, at = np.zeros(len(rows) + 1, np.int64), np.uintp(0)
    for i, f in enumerate(rows):
        for entry in range(np.uintp(offsets[f]), np.uintp(offsets[f + 1])):
            client, cost = clients[entry], costs[entry]
            to_clients[at], to_costs[at] = client, cost * scale
            at += np.uintp(cost < limits[np.uint32(client)])
        ends[i + 1] = at
    return ends


@summing_kernel
def list_scores(
    offsets: np.ndarray,
    clients: np.ndarray,
    costs: np.ndarray,
    rows: np.ndarray,
    multipliers: np.ndarray,
) -> np.ndarray:
    """Σ_j min(0, cost(f, j) - multipliers[j]) for each of `rows`, in the precision of `costs`."""
    use_full_width()
    scores, zero = np.empty(len(rows)), costs.dtype.type(0)
    for i, f in enumerate(rows):
        score = zero
        for entry in range(np.uintp(offsets[f]), np.uintp(offsets[f + 1])):
            score += min(zero, costs[entry] - multipliers[np.uint32(clients[entry])])
        scores[i] = score
    return scores


@kernel
def lowest_listed(
    offsets: np.ndarray, clients: np.ndarray, costs: np.ndarray, rows: np.ndarray, radii: np.ndarray
) -> np.ndarray:
    """Each client's least cost among `rows`, or its radius if that is less."""
    lowest = radii.copy()
    for f in rows:
        for entry in range(np.uintp(offsets[f]), np.uintp(offsets[f + 1])):
            j = np.uint32(clients[entry])
            lowest[j] = min(lowest[j], costs[entry])
    return lowest


@summing_kernel
def ranked_in_columns(block: np.ndarray, rank: int) -> np.ndarray:
    """The `rank`-th lowest of each column. Every row sinks through the lowest so far."""
    use_full_width()
    lowest, sinking = np.full((rank, block.shape[1]), np.inf, block.dtype), block[0].copy()
    for f in range(len(block)):
        enters = False
        for j in range(len(sinking)):
            sinking[j] = block[f, j]
            enters |= block[f, j] < lowest[rank - 1, j]
        for level in range(rank if enters else 0):
            held = lowest[level]
            for j in range(len(held)):
                held[j], sinking[j] = min(held[j], sinking[j]), max(held[j], sinking[j])
    return lowest[-1].astype(np.float64)


@kernel
def lengths_to_box(
    points: np.ndarray, rows: np.ndarray, low: np.ndarray, high: np.ndarray, order: int
) -> np.ndarray:
    """The distance, in the norm of that order, from each of `rows` to a box."""
    lengths = np.empty(len(rows))
    for i, row in enumerate(rows):
        length = 0.0
        for axis in range(len(low)):
            outside = max(low[axis] - points[row, axis], points[row, axis] - high[axis], 0.0)
            length += outside * outside if order == 2 else outside
        lengths[i] = np.sqrt(length) if order == 2 else length
    return lengths
