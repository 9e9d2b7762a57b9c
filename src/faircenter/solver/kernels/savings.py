"""What single facilities would save, on a block of exact costs."""

import numpy as np

from faircenter.solver.kernels.jit import summing_kernel


@summing_kernel
def savings(costs: np.ndarray, rows: np.ndarray, served: np.ndarray) -> np.ndarray:
    """What each of `rows` would save clients who now pay `served`."""
    saved = np.empty(len(rows))
    for at in range(len(rows)):
        row, total = costs[rows[at]], 0.0
        for j in range(len(served)):
            total += max(0.0, served[j] - row[j])
        saved[at] = total
    return saved
