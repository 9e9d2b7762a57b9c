"""The loops of one step of the volume algorithm, on a block of weighted costs."""

import numpy as np

from faircenter.solver.kernels.jit import summing_kernel


@summing_kernel
def row_scores(
    costs: np.ndarray, multipliers: np.ndarray, start: int, stop: int, scores: np.ndarray
) -> None:
    """scores[f] = Σ_j min(0, costs[f, j] - multipliers[j]), in the precision of `costs`."""
    zero = costs.dtype.type(0)
    for f in range(start, stop):
        row, score = costs[f], zero
        for j in range(len(row)):
            score += min(zero, row[j] - multipliers[j])
        scores[f] = score


@summing_kernel
def unserved(
    costs: np.ndarray, multipliers: np.ndarray, picks: np.ndarray, out: np.ndarray
) -> None:
    """The subgradient: one, less the number of picks that serve each client."""
    for j in range(costs.shape[1]):
        out[j] = 1.0
    for f in picks:
        row = costs[f]
        for j in range(len(row)):
            out[j] -= 1.0 if row[j] < multipliers[j] else 0.0


@summing_kernel
def blend(
    direction: np.ndarray, subgradient: np.ndarray, scales: np.ndarray, least: float, most: float
) -> tuple[float, float]:
    """Mix the subgradient into the direction, by the share in range that shortens it most.

    Returns that share, and the product of the two before mixing.
    """
    old, cross, new = 0.0, 0.0, 0.0
    for j in range(len(scales)):
        old += scales[j] * direction[j] * direction[j]
        cross += scales[j] * direction[j] * subgradient[j]
        new += scales[j] * subgradient[j] * subgradient[j]
    apart = old - 2 * cross + new
    share = min(most, max(least, (old - cross) / apart)) if apart > 0 else most
    for j in range(len(scales)):
        direction[j] += share * (subgradient[j] - direction[j])
    return share, cross


@summing_kernel
def step(
    center: np.ndarray,
    direction: np.ndarray,
    scales: np.ndarray,
    ceiling: np.ndarray,
    rise: float,
    out: np.ndarray,
) -> None:
    """Move from `center` as far as would gain `rise` on a linear function, from 0 to `ceiling`."""
    norm = 0.0
    for j in range(len(center)):
        room = ceiling[j] - center[j] if direction[j] > 0 else center[j]
        norm += scales[j] * direction[j] * direction[j] if room > 0 else 0.0
    length = rise / norm if norm > 0 else 0.0
    for j in range(len(center)):
        out[j] = min(ceiling[j], max(0.0, center[j] + length * scales[j] * direction[j]))
