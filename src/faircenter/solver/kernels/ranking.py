"""The few lowest costs of each client, kept in order as blocks of facilities pass."""

import numpy as np

from faircenter.solver.kernels.jit import kernel
from faircenter.solver.kernels.simd import use_full_width


@kernel
def admit(costs: np.ndarray, first: int, positions: np.ndarray, lowest: np.ndarray) -> None:
    """Merge facilities `first` and up into each client's sorted row. Ties go to the earlier."""
    use_full_width()
    last = lowest.shape[1] - 1
    if last == 0:  # without branches, so that it is vectorized
        best, least = positions.reshape(-1), lowest.reshape(-1)
        for f in range(len(costs)):
            for j in range(costs.shape[1]):
                cost, held, holder = costs[f, j], least[j], best[j]
                least[j], best[j] = min(held, cost), first + f if cost < held else holder
        return
    for f in range(len(costs)):
        for j in range(costs.shape[1]):
            cost, slot = costs[f, j], last
            if cost < lowest[j, last]:
                while slot and cost < lowest[j, slot - 1]:
                    lowest[j, slot], positions[j, slot] = (
                        lowest[j, slot - 1],
                        positions[j, slot - 1],
                    )
                    slot -= 1
                lowest[j, slot], positions[j, slot] = cost, first + f
