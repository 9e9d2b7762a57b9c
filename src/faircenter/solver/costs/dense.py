"""A pass over all pairs that computes each once, where the clients are the facilities."""

import threading
from itertools import combinations_with_replacement

import numpy as np

from faircenter.solver import tuning
from faircenter.solver.costs.effort import Effort
from faircenter.solver.costs.lists import rounded_up
from faircenter.solver.costs.points import Points
from faircenter.solver.kernels.dense import BLOCK, BLOCK_ERROR, mutual_scores


def dense_scores(effort: Effort, points: Points, multipliers: np.ndarray) -> np.ndarray:
    """Lower bounds on the scores of the facilities, or of as many as have multipliers."""
    count, axes = len(multipliers), points.facilities.shape[1]
    panels, terms, factors = points.about_one_origin(count, BLOCK)
    caps = np.zeros(len(factors), np.float32)
    caps[:count] = rounded_up(multipliers, points.unit)[:count] * np.float32(1 + 2.0**-21)
    blocks = list(combinations_with_replacement(range(0, len(caps), BLOCK), 2))
    # Whole numbers add up to the same in any order, and so on any number of threads.
    step, sums = caps.sum(dtype=float) / 2**60, np.zeros(len(caps), np.int64)
    lock, each = threading.Lock(), BLOCK**2 * (axes + 8) * tuning.AXIS_WORK

    def add(at: int) -> float:
        scored = mutual_scores((panels, terms, factors, caps), *blocks[at], axes, points.form)
        with lock:
            for first, values in dict(zip(blocks[at], scored, strict=True)).items():
                sums[first : first + BLOCK] += np.floor(values / np.float64(step)).astype(np.int64)
        return each

    effort.run(add, range(len(blocks)), len(blocks) * each)
    return sums[:count] * (step * (1 + BLOCK_ERROR) * points.unit)
