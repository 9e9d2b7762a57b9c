"""An order of points in which neighbours in the order are neighbours in space."""

import numpy as np

from faircenter.solver.kernels.jit import inlined, kernel

# Runs this short stay as they are. Samples are stratified along the order, so it is small.
_SHORTEST = 4


@kernel
def kd_order(points: np.ndarray) -> np.ndarray:
    """Positions such that each aligned run of a power of two is a cell of a k-d tree."""
    rows, order = points.copy(), np.arange(len(points))
    runs = [(0, len(points))]
    while runs:
        start, stop = runs.pop()
        if stop - start <= _SHORTEST:
            continue
        half = 1
        while 2 * half < stop - start:
            half *= 2
        _partition(rows, order, _widest_axis(rows, start, stop), start, stop - 1, start + half)
        runs.append((start + half, stop))
        runs.append((start, start + half))
    return order


@inlined
def _widest_axis(rows: np.ndarray, start: int, stop: int) -> int:
    """Judged on at most some 64 rows."""
    widest, width = 0, -1.0
    for axis in range(rows.shape[1]):
        low = high = rows[start, axis]
        for j in range(start, stop, 1 + (stop - start) // 64):
            low, high = min(low, rows[j, axis]), max(high, rows[j, axis])
        if high - low > width:
            widest, width = axis, high - low
    return widest


@inlined
def _partition(
    rows: np.ndarray, order: np.ndarray, axis: int, first: int, last: int, middle: int
) -> None:
    """Hoare's selection: nothing before `middle` is above anything from there on."""
    draw = first + last
    while first < last:
        draw = (draw * 1103515245 + 12345) % 2**31
        pivot, i, j = rows[first + draw % (last - first + 1), axis], first, last
        while i <= j:
            while rows[i, axis] < pivot:
                i += 1
            while rows[j, axis] > pivot:
                j -= 1
            if i <= j:
                order[i], order[j] = order[j], order[i]
                for column in range(rows.shape[1]):
                    rows[i, column], rows[j, column] = rows[j, column], rows[i, column]
                i, j = i + 1, j - 1
        if middle <= j:
            last = j
        elif middle >= i:
            first = i
        else:
            return
