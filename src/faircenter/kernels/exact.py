"""Costs in float64, from differences of coordinates: what is reported and what is proved."""

import numpy as np

from faircenter.kernels.jit import summing_kernel

_CLIENT_BLOCK = 256


@summing_kernel
def exact_costs(facilities: np.ndarray, clients: np.ndarray, root: bool) -> np.ndarray:
    """Squared distances, or with `root` distances, facilities by clients."""
    n_clients, dimensions = clients.shape
    costs = np.zeros((len(facilities), n_clients))
    columns = np.empty((dimensions, _CLIENT_BLOCK))
    for start in range(0, n_clients, _CLIENT_BLOCK):
        count = min(_CLIENT_BLOCK, n_clients - start)
        for j in range(count):
            for axis in range(dimensions):
                columns[axis, j] = clients[start + j, axis]
        for f in range(len(facilities)):
            row = costs[f, start : start + count]
            for axis in range(dimensions):
                coordinate = facilities[f, axis]
                for j in range(count):
                    difference = columns[axis, j] - coordinate
                    row[j] += difference * difference
            if root:
                for j in range(count):
                    row[j] = np.sqrt(row[j])
    return costs
