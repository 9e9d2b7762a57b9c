"""A rotation that puts the axes of most variance first, so that long sums can be given up early."""

from functools import cache
from typing import Any

import numpy as np

from faircenter.solver.kernels.lengths import HEAD


def principal_axes_first(arrays: list[np.ndarray], partners: int) -> list[np.ndarray]:
    """Rotate centred points in place, if each is costed against enough `partners` to repay it."""
    axes = arrays[0].shape[1]
    if axes < 2 * HEAD or partners < 256 * HEAD:
        return arrays
    from scipy.linalg import lapack

    sample = arrays[-1][:: 1 + len(arrays[-1]) // 1024]
    sample = sample / (np.abs(sample).max() or 1.0)
    # On several threads, BLAS would round in a way that depends on their number.
    with _thread_pools().limit(limits=1, user_api="blas"):
        basis = np.random.default_rng(0).normal(size=(axes, HEAD))
        for _ in range(3):
            basis = np.linalg.qr(sample.T @ (sample @ basis))[0]
        reflections, scales, *_ = lapack.dgeqrf(basis)
        room = 64 * max(map(len, arrays)) + 8192
        turn = lapack.dormqr
        return [turn("L", "T", reflections, scales, it.T, room, True)[0].T for it in arrays]


@cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
