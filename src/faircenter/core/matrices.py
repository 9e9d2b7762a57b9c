"""The checks of a matrix of distances that the user has computed."""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from faircenter.core.checks import as_floats, reject_first

# What float32 leaves of a difference such as 1 - cos, as a share of numbers up to 1.
_NOISE = 2e-6


def check_distances(what: str, values: ArrayLike) -> np.ndarray:
    """Return the matrix, with inf for a pair that cannot be used, as a masked one cannot.

    Rounding noise below zero is clipped, in a copy if there is any.
    """
    if isinstance(values, np.ma.MaskedArray):
        values = np.where(np.ma.getmaskarray(values), np.inf, values.data)
    matrix = as_floats(what, values, 2)
    if (lowest := matrix.min()) >= 0:
        return matrix
    reject_first(what, matrix, np.isnan(matrix), "a distance, or inf if the pair cannot be used")
    noise = rounding_noise(largest_finite(matrix))
    if lowest < -noise:
        hint = "; these look like similarities, not distances" if is_similarity(matrix) else ""
        reject_first(what, matrix, matrix < -noise, f"zero or more{hint}")
    return np.maximum(matrix, 0)


def rounding_noise(largest: float) -> float:
    """How far below zero a distance may be, beside this largest one."""
    return _NOISE * min(largest, 1)


def largest_finite(matrix: np.ndarray) -> float:
    """The largest distance of a pair that can be used, or 0 if there is none."""
    largest = matrix.max(initial=0)
    return float(largest if largest < np.inf else matrix.max(initial=0, where=matrix < np.inf))


def warn_if_no_distances(matrix: np.ndarray) -> None:
    """Warn of the square matrices that are often passed for distances by mistake."""
    if is_similarity(matrix):
        warnings.warn(
            "each row's largest entry is on the diagonal, as in a matrix of similarities; "
            "distances are needed, such as 1 - similarity",
            stacklevel=3,
        )
    for blank, mend in (0, "matrix + matrix.T"), (np.inf, "np.minimum(matrix, matrix.T)"):
        if is_blank_above(matrix, blank) != is_blank_above(matrix.T, blank):
            warnings.warn(
                f"half the matrix is empty: every entry on one side of the diagonal is {blank}, "
                f"and is taken as it is; if distances are the same both ways, pass {mend}",
                stacklevel=3,
            )


def is_blank_above(matrix: np.ndarray, blank: float) -> bool:
    """Whether the matrix is square, larger than one pair, and `blank` above its diagonal."""
    n = len(matrix)
    return n == matrix.shape[1] > 2 and all((matrix[i, i + 1 :] == blank).all() for i in range(n))


def is_similarity(matrix: np.ndarray) -> bool:
    diagonal = matrix.diagonal()
    if matrix.shape[0] != matrix.shape[1] or not 0 < diagonal.max() < np.inf:
        return False
    on_top = (diagonal * (1 + _NOISE) >= matrix.max(axis=1)).all()
    return bool(on_top and matrix.min() < diagonal.max() * (1 - _NOISE))
