"""The estimator's distances: the library's own where it has the metric, else scikit-learn's."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
from scipy.sparse import issparse
from sklearn.metrics import pairwise_distances
from sklearn.utils import check_array

from faircenter.core.checks import as_floats, reject_first
from faircenter.core.geometry import Geometry
from faircenter.core.matrices import check_distances
from faircenter.core.metrics import POINT_METRICS
from faircenter.errors import TooLargeError

MetricLike = str | Callable[..., float]

# 800 MB as a matrix, and 540 MB as dense rows.
MATRIX_SAMPLES = 10_000
DENSE_ENTRIES = 2**26
_BLOCK_ENTRIES = 2**22
_ALIASES = {"l2": "euclidean", "l1": "manhattan", "cityblock": "manhattan"}
_OF_SPARSE_ROWS = ("euclidean", "manhattan", "cosine")


class Distances:
    """A metric as it applies to the samples of one fit.

    `name` is the metric to give `Problem`: "precomputed" if it takes a matrix.
    """

    def __init__(self, metric: MetricLike, params: Mapping[str, Any] | None, samples: Any) -> None:
        self._metric = _ALIASES.get(metric, metric) if isinstance(metric, str) else metric
        own = isinstance(self._metric, str) and self._metric in POINT_METRICS
        if params and (own or metric == "precomputed"):
            raise ValueError(f"the metric {metric} takes no metric_params")
        n, d = samples.shape
        self._stays_sparse = issparse(samples) and n * d > DENSE_ENTRIES
        self.name = str(self._metric) if own and not self._stays_sparse else "precomputed"
        self._check_size(n, d)
        self._params = dict(params or {}) or _fitted_params(self._metric, self._rows(samples))
        if metric == "haversine" and d == 2 and (abs(samples).max(axis=0) <= np.pi).sum() == 2:
            message = "X looks like radians, but haversine here takes degrees; try np.degrees(X)"
            warnings.warn(message, stacklevel=3)

    def points(self, samples: Any) -> np.ndarray:
        """What `Problem` takes: coordinates, or distances from the candidates to the samples."""
        if self._metric == "precomputed":
            return samples.T
        rows = self._rows(samples)
        if self.name != "precomputed":
            return rows
        if callable(self._metric):  # given one array, scikit-learn would assume symmetry
            return self._matrix(rows, rows.copy()).T
        return self._matrix(rows, None)

    def blocks(self, samples: Any, centers: Any, columns: np.ndarray) -> Iterator[np.ndarray]:
        """The distances to the centres, for a stretch of the samples at a time."""
        width = len(columns) + (0 if self._stays_sparse else samples.shape[1])
        step = max(_BLOCK_ENTRIES // width, 1)
        self._check_directions(samples)
        for start in range(0, samples.shape[0], step):
            rows = self._rows(samples[start : start + step])
            if self._metric == "precomputed":
                yield rows[:, columns]
            elif self.name == "precomputed":
                yield self._matrix(rows, centers)
            else:
                geometry = Geometry(POINT_METRICS[self.name], centers, np.array(rows), False)
                yield geometry.costs(np.arange(len(centers))).T

    def _rows(self, samples: Any) -> Any:
        return samples.toarray() if issparse(samples) and not self._stays_sparse else samples

    def _matrix(self, rows: Any, others: Any) -> np.ndarray:
        self._check_directions(rows)
        matrix = pairwise_distances(rows, others, metric=self._metric, **self._params)
        return _finite_distances("the metric's distances", matrix)

    def _check_directions(self, samples: Any) -> None:
        if self._metric == "cosine" and not (filled := np.ravel((samples != 0).sum(axis=1))).all():
            raise ValueError(f"X[{filled.argmin()}] is all zeros, so it has no cosine distance")

    def _check_size(self, n: int, d: int) -> None:
        needs_matrix = self.name == "precomputed" and self._metric != "precomputed"
        if self._stays_sparse and (n > MATRIX_SAMPLES or self._metric not in _OF_SPARSE_ROWS):
            raise TooLargeError(
                f"sparse X of {n:,} by {d:,} is past the limit of {DENSE_ENTRIES:,} entries; "
                f"reduce it with TruncatedSVD, or give at most {MATRIX_SAMPLES:,} samples and "
                f"one of these metrics: {', '.join(_OF_SPARSE_ROWS)}"
            )
        if needs_matrix and n > MATRIX_SAMPLES:
            raise TooLargeError(
                f"this metric needs a matrix, which is limited to {MATRIX_SAMPLES:,} samples, "
                f"not {n:,}; these need none: {', '.join(POINT_METRICS)}"
            )


def given_distances(X: Any) -> np.ndarray:
    samples = check_array(X, dtype=np.float64, ensure_all_finite=False, input_name="X")
    try:
        return _finite_distances("X", samples)
    except ValueError as error:  # scikit-learn's checks look for these words
        kind = "Negative values in data" if np.isfinite(samples).all() else "NaN or inf in data"
        raise ValueError(f"{kind}: {error}") from None


def _finite_distances(what: str, values: Any) -> np.ndarray:
    """Every sample needs a label, so unlike `Problem` the estimator takes no unusable pairs."""
    matrix = as_floats(what, values, 2)
    expected = (
        "finite. For a pair that cannot be used, give a distance well above all others, "
        "or use Problem, which takes inf"
    )
    reject_first(what, matrix, ~np.isfinite(matrix), expected)
    return check_distances(what, matrix)


def is_own(metric: MetricLike) -> bool:
    """Whether the library takes the samples themselves under this metric."""
    return isinstance(metric, str) and metric in (*POINT_METRICS, *_ALIASES)


def _fitted_params(metric: MetricLike, rows: Any) -> dict[str, Any]:
    """Two metrics depend on the spread of the data, which must stay that of the fit."""
    if metric == "seuclidean":
        return {"V": np.var(rows, axis=0, ddof=1)}
    if metric == "mahalanobis":
        return {"VI": np.linalg.inv(np.atleast_2d(np.cov(rows.T)))}
    return {}
