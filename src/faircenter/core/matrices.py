"""The checks of a matrix of distances that the user has computed."""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from faircenter.core.checks import check_array, reject_first

# What float32 leaves of a difference such as 1 - cos, as a share of numbers up to 1.
_NOISE = 2e-6
_FINITE = (
    "finite. For a pair that cannot be used, give a distance well above all others, "
    "and check the answer's cost to see whether it was needed"
)


def check_distances(what: str, values: ArrayLike) -> np.ndarray:
    """Return the matrix with rounding noise below zero clipped, in a copy if there is any."""
    matrix = check_array(what, values, 2, finite=_FINITE)
    if (lowest := matrix.min()) >= 0:
        return matrix
    noise = _NOISE * min(max(matrix.max(), 0), 1)
    if lowest < -noise:
        hint = "; these look like similarities, not distances" if _is_similarity(matrix) else ""
        reject_first(what, matrix, matrix < -noise, f"zero or more{hint}")
    return np.maximum(matrix, 0)


def warn_if_similarity(matrix: np.ndarray) -> None:
    if _is_similarity(matrix):
        warnings.warn(
            "each row's largest entry is on the diagonal, as in a matrix of similarities; "
            "distances are needed, such as 1 - similarity",
            stacklevel=3,
        )


def _is_similarity(matrix: np.ndarray) -> bool:
    diagonal = matrix.diagonal()
    if matrix.shape[0] != matrix.shape[1] or diagonal.max() <= 0:
        return False
    on_top = (diagonal * (1 + _NOISE) >= matrix.max(axis=1)).all()
    return bool(on_top and matrix.min() < diagonal.max() * (1 - _NOISE))
