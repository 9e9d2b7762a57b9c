"""Exact expected costs when centres are drawn at random, one from each part at most."""

import numpy as np

from faircenter.solver.kernels.jit import summing_kernel


@summing_kernel
def _law(
    caps: np.ndarray, rivals: np.ndarray, parts: np.ndarray, chances: np.ndarray, n_parts: int
) -> tuple[np.ndarray, np.ndarray]:
    """Column j: the values that the least of cap and draws takes for client j, and their odds."""
    levels = np.zeros((len(rivals) + 1, len(caps)))
    masses = np.zeros((len(rivals) + 1, len(caps)))
    order, undrawn = np.empty(len(rivals), np.int64), np.empty(n_parts)
    depth = 0
    for j in range(len(caps)):
        count = 0
        for i in range(len(rivals)):
            if rivals[i, j] < caps[j]:
                place = count
                while place > 0 and rivals[order[place - 1], j] > rivals[i, j]:
                    order[place] = order[place - 1]
                    place -= 1
                order[place] = i
                undrawn[parts[i]] = 1.0
                count += 1
        level, unserved = 0, 1.0
        while level < count and unserved > 0:
            rival = order[level]
            chance, left = chances[rival], undrawn[parts[rival]]
            levels[level, j] = rivals[rival, j]
            masses[level, j] = unserved * (chance / left if left > chance else 1.0)
            unserved -= masses[level, j]
            undrawn[parts[rival]] = left - chance
            level += 1
        levels[level, j], masses[level, j] = caps[j], unserved
        depth = max(depth, level)
    return levels[: depth + 1], masses[: depth + 1]


@summing_kernel
def expected_costs(
    candidates: np.ndarray,
    caps: np.ndarray,
    rivals: np.ndarray,
    parts: np.ndarray,
    chances: np.ndarray,
    n_parts: int,
) -> np.ndarray:
    """For each candidate, the expected sum over clients of the least of cap, draws and itself.

    Row i of `rivals` is drawn with `chances[i]`. Rivals of one part exclude each other, and
    parts are independent.
    """
    levels, masses = _law(caps, rivals, parts, chances, n_parts)
    totals = np.zeros(len(candidates))
    for f in range(len(candidates)):
        total = 0.0
        for level in range(len(levels)):
            for j in range(len(caps)):
                total += masses[level, j] * min(levels[level, j], candidates[f, j])
        totals[f] = total
    return totals
