"""A quick way to see which rows might be equal."""

import numpy as np

from faircenter.solver.kernels.jit import kernel


@kernel
def row_hashes(rows: np.ndarray) -> np.ndarray:
    """One number for each row, the same for equal rows."""
    hashes = np.empty(len(rows), np.uint64)
    for row in range(len(rows)):
        mixed = np.uint64(0)
        for axis in range(rows.shape[1]):
            # Adding zero makes one number of 0.0 and -0.0.
            bits = np.float64(rows[row, axis] + 0.0).view(np.uint64)
            mixed = (mixed ^ bits ^ bits >> np.uint64(32)) * np.uint64(0x9E3779B97F4A7C15)
            mixed ^= mixed >> np.uint64(29)
        hashes[row] = mixed
    return hashes
