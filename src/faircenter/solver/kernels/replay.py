"""The steps of an ascent, taken again by clients that had no say in them."""

import numpy as np

from faircenter.solver.kernels.jit import summing_kernel
from faircenter.solver.kernels.leaves import LEAF, box_gaps, highest_of, leaf_costs
from faircenter.solver.kernels.simd import use_full_width


@summing_kernel
def replay(
    picks: np.ndarray,
    moves: np.ndarray,
    columns: np.ndarray,
    boxes: np.ndarray,
    scales: np.ndarray,
    caps: np.ndarray,
    directions: np.ndarray,
    taxi: bool,
    squared: bool,
) -> None:
    """Update `caps` and `directions`, a leaf at a time so that it stays in the cache.

    A row of `moves` is a step's length, its subgradient's share in the direction, and whether it
    was kept. `picks` holds the coordinates of what each step picked, one step after another.
    """
    use_full_width()
    k = len(picks) // len(moves)
    by_axis, gaps = picks.T.copy(), np.empty(len(picks))
    trial, costs = np.empty(LEAF), np.empty(LEAF)
    for leaf in range(len(columns)):
        box_gaps(by_axis, boxes, leaf, taxi, gaps)
        for step in range(len(moves)):
            length, share, kept = moves[step, 0], moves[step, 1], moves[step, 2]
            for j in range(LEAF):
                trial[j] = max(0.0, caps[leaf, j] + length * scales[leaf, j] * directions[leaf, j])
                directions[leaf, j] += share * (1.0 - directions[leaf, j])
                caps[leaf, j] = trial[j] if kept else caps[leaf, j]
            highest = highest_of(trial)
            for f in range(step * k, step * k + k):
                if highest > (gaps[f] * gaps[f] if squared else gaps[f]):
                    leaf_costs(picks, f, columns, leaf, taxi, squared, costs)
                    for j in range(LEAF):
                        directions[leaf, j] -= share if costs[j] < trial[j] else 0.0
