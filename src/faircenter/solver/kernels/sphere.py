"""Angles from chords, by polynomials: the library's arcsine would not be vectorized."""

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from faircenter.solver.kernels.jit import inlined

_SERIES_TERMS = 56


def angle_per_chord(degree: int, reach: float = 2.0) -> np.ndarray:
    """2·asin(c/2)/c as a polynomial in c², nearly the best one for c² up to `reach` ≤ 2."""
    n = np.arange(1, _SERIES_TERMS)
    series = np.cumprod(np.append(1.0, (2 * n - 1) ** 2 / (8 * n * (2 * n + 1))))
    shortened = Polynomial(series).convert([0, reach], Chebyshev).cutdeg(degree)
    return shortened.convert(kind=Polynomial).coef


# Degree 19 reaches the last digit of float64. Even and odd powers are summed side by side.
_PAIRS = angle_per_chord(19).reshape(-1, 2)[::-1].copy()


@inlined
def angle(x0: float, x1: float, x2: float, y0: float, y1: float, y2: float) -> float:
    """Between unit vectors. Past a right angle it is measured from the antipode, to keep digits."""
    a, b, c = x0 - y0, x1 - y1, x2 - y2
    direct = a * a + b * b + c * c
    a, b, c = x0 + y0, x1 + y1, x2 + y2
    opposite = a * a + b * b + c * c
    squared = min(direct, opposite)
    fourth, even, odd = squared * squared, _PAIRS[0, 0], _PAIRS[0, 1]
    for pair in range(1, len(_PAIRS)):
        even, odd = even * fourth + _PAIRS[pair, 0], odd * fourth + _PAIRS[pair, 1]
    nearer = np.sqrt(squared) * (even + odd * squared)
    return nearer if direct <= opposite else np.pi - nearer
