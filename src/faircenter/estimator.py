"""`solve` as a scikit-learn estimator."""

from collections.abc import Mapping
from numbers import Integral
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist
from sklearn.base import (
    BaseEstimator,
    ClassNamePrefixFeaturesOutMixin,
    ClusterMixin,
    TransformerMixin,
)
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, check_non_negative, validate_data

from faircenter.algorithms.table import ALGORITHMS
from faircenter.checks import check_array, check_integer, check_name
from faircenter.problem import Problem
from faircenter.solving import solve

Seats = ArrayLike | Mapping[Any, int] | None


class FairCenters(ClassNamePrefixFeaturesOutMixin, TransformerMixin, ClusterMixin, BaseEstimator):
    """k-medoids clustering in which each group gets its quota of the medoids.

    Parameters
    ----------
    n_clusters : the number of centres, k.
    at_least, at_most : seats for each column of the `groups` given to `fit`, or a dict from
        groups to seats. Its keys are columns of a DataFrame, or values of a vector of labels.
    objective : "median" sums distances, "means" their squares.
    metric : "euclidean", or "precomputed" if X holds each sample's distances to the fitted ones.
    algorithm, options, time_limit, threads : as in `solve`; `options` is a dict of its keywords.
    random_state : a seed, a NumPy generator, or None for a fresh seed at each fit.

    Attributes
    ----------
    medoid_indices_ : the rows of X that are centres, sorted.
    cluster_centers_ : those rows, or None with precomputed distances.
    labels_ : each sample's nearest centre, as a position in `medoid_indices_`.
    inertia_ : the weighted cost.
    lower_bound_ : a proved bound on the least cost under the quotas, or None.
    """

    def __init__(
        self,
        n_clusters: int = 8,
        *,
        at_least: Seats = None,
        at_most: Seats = None,
        objective: str = "median",
        metric: str = "euclidean",
        algorithm: str = "certified",
        options: Mapping[str, Any] | None = None,
        time_limit: float | None = None,
        threads: int | None = None,
        random_state: int | np.random.Generator | np.random.RandomState | None = 0,
    ) -> None:
        self.n_clusters = n_clusters
        self.at_least = at_least
        self.at_most = at_most
        self.objective = objective
        self.metric = metric
        self.algorithm = algorithm
        self.options = options
        self.time_limit = time_limit
        self.threads = threads
        self.random_state = random_state

    def fit(
        self,
        X: ArrayLike,
        y: object = None,
        groups: ArrayLike | None = None,
        sample_weight: ArrayLike | None = None,
    ) -> Self:
        """Choose the centres. `groups` is samples by groups, or one label for each sample."""
        samples = self._validate(X, reset=True)
        for option in self.options or {}:  # `seed` and the like have parameters of their own
            entry = ALGORITHMS[check_name("algorithm", self.algorithm, ALGORITHMS)]
            check_name(f"option of {self.algorithm}", option, entry.options())
        solution = solve(
            self._problem(samples, groups, sample_weight),
            self.algorithm,
            seed=_seed(self.random_state),
            time_limit=self.time_limit,
            threads=self.threads,
            **(self.options or {}),
        )
        self.medoid_indices_ = solution.centers
        self.cluster_centers_ = None if self.metric == "precomputed" else samples[solution.centers]
        self.labels_ = self._distances(samples).argmin(axis=1)
        self.inertia_ = solution.cost
        self.lower_bound_ = solution.lower_bound
        self._n_features_out = len(solution.centers)
        return self

    def predict(self, X: ArrayLike) -> np.ndarray:
        """Each sample's nearest centre, numbered as in `labels_`."""
        return self._distances(self._validate(X)).argmin(axis=1)

    def transform(self, X: ArrayLike) -> np.ndarray:
        """The distances from each sample to the centres."""
        return self._distances(self._validate(X))

    def score(
        self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None
    ) -> float:
        """Minus the cost of serving X from the centres."""
        nearest = self._distances(self._validate(X)).min(axis=1)
        costs = nearest**2 if self.objective == "means" else nearest
        return -float(costs @ _weights(sample_weight, len(costs)))

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "medoid_indices_")

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = tags.input_tags.positive_only = self.metric == "precomputed"
        tags.transformer_tags.preserves_dtype = ["float64"]
        return tags

    def _validate(self, X: ArrayLike, reset: bool = False) -> np.ndarray:
        if not reset:
            check_is_fitted(self)
        samples = validate_data(self, X, reset=reset, dtype=np.float64, order="C")
        if self.metric == "precomputed":
            check_non_negative(samples, "FairCenters")
        return samples

    def _distances(self, samples: np.ndarray) -> np.ndarray:
        if self.cluster_centers_ is None:
            return samples[:, self.medoid_indices_]
        return cdist(samples, self.cluster_centers_)

    def _problem(
        self, samples: np.ndarray, groups: Any, sample_weight: ArrayLike | None
    ) -> Problem:
        n, k = len(samples), check_integer("n_clusters", self.n_clusters, 1)
        if k > n:
            raise ValueError(f"n_samples={n} is fewer than n_clusters={k}")
        if self.metric == "precomputed" and samples.shape[1] != n:
            raise ValueError(f"precomputed distances must be square to fit: shape {samples.shape}")
        quotas = [seats for seats in (self.at_least, self.at_most) if seats is not None]
        if groups is None and quotas:
            raise ValueError("quotas need groups: call fit(X, groups=...)")
        if np.ndim(groups) == 1 and not all(hasattr(seats, "keys") for seats in quotas):
            raise ValueError("with one label for each sample, quotas must be a dict of labels")
        memberships, names = _memberships(np.zeros((n, 0), bool) if groups is None else groups)
        return Problem(
            samples.T if self.metric == "precomputed" else samples,
            memberships,
            _per_group("at_least", self.at_least, names, 0),
            k,
            self.objective,
            weights=_weights(sample_weight, n),
            metric=self.metric,
            at_most=_per_group("at_most", self.at_most, names, n),
        )


def _memberships(groups: Any) -> tuple[Any, list[Any]]:
    """The samples-by-groups matrix, and a name for each of its columns."""
    array = np.asarray(groups)
    if array.ndim != 1:
        return groups, list(getattr(groups, "columns", range(array.shape[-1] if array.ndim else 0)))
    import pandas as pd

    codes, labels = pd.factorize(array, sort=True)  # a missing label is in no group
    return codes[:, None] == np.arange(len(labels)), labels.tolist()


def _per_group(what: str, seats: Any, names: list[Any], default: int) -> Any:
    if not hasattr(seats, "keys"):  # a pandas Series, too, is read by its labels
        return seats
    for name in seats.keys():  # noqa: SIM118
        if name not in names:
            raise ValueError(f"{what} names {name!r}, but the groups are {names}")
    return [seats.get(name, default) for name in names]


def _weights(sample_weight: ArrayLike | None, n: int) -> np.ndarray:
    if sample_weight is None:
        return np.ones(n)
    weights = check_array("sample_weight", np.asarray(sample_weight), 1, signed=False)
    if len(weights) != n:
        raise ValueError(f"sample_weight has {len(weights)} entries for {n} samples")
    if not weights.any():
        raise ValueError("every sample_weight is zero")
    return weights


def _seed(random_state: Any) -> int:
    if isinstance(random_state, Integral):
        return check_integer("random_state", random_state, 0)
    if isinstance(random_state, np.random.RandomState):
        return int(random_state.randint(2**31 - 1))
    return int(np.random.default_rng(random_state).integers(2**31))
