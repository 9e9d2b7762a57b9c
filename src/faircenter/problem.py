"""A problem, checked once, and its solution."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from faircenter.checks import check_array, check_name
from faircenter.quotas import check_groups, check_quotas

OBJECTIVES = ("median", "means")
METRICS = ("euclidean", "precomputed")

# Squares of distances, and sums of those, must stay inside float64.
_POINT_LIMIT = 1e120
_WEIGHT_LIMIT = 1e50
_BLOCK_ENTRIES = 2**22


class Problem:
    """Choose k rows of `points` so that the clients are close to one and the quotas are met.

    points: facilities by features, or facilities by clients if `metric` is "precomputed".
    groups: facilities by groups, boolean; groups may overlap. None means no groups.
    at_least, at_most: the fewest and the most seats for each group.
    objective: "median" sums distances, "means" sums their squares.
    clients: the rows to be served, by default the points. weights: one for each client.
    """

    def __init__(
        self,
        points: ArrayLike,
        groups: ArrayLike | None = None,
        at_least: ArrayLike | None = None,
        k: int | None = None,
        objective: str = "median",
        *,
        clients: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        metric: str = "euclidean",
        at_most: ArrayLike | None = None,
    ) -> None:
        if k is None:
            raise ValueError("k, the number of centres, is required")
        self.objective = check_name("objective", objective, OBJECTIVES)
        self.metric = check_name("metric", metric, METRICS)
        self.points = _check_values("points", points, 2, signed=metric == "euclidean")
        self.n = len(self.points)
        self.clients = self._check_clients(clients)
        self.n_clients = self.points.shape[1] if self.clients is None else len(self.clients)
        self.weights = self._check_weights(weights)
        self.groups = np.zeros((self.n, 0), bool) if groups is None else check_groups(groups)
        if len(self.groups) != self.n:
            raise ValueError(f"groups has {len(self.groups)} rows, but points has {self.n}")
        self.t = self.groups.shape[1]
        self.quotas = check_quotas(self.groups, at_least, at_most, k)
        self.at_least = self.quotas.at_least
        self.at_most = self.quotas.at_most
        self.k = self.quotas.k

    def __repr__(self) -> str:
        return f"Problem(n={self.n}, t={self.t}, k={self.k}, objective={self.objective!r})"

    def costs(self, facilities: ArrayLike, clients: ArrayLike | None = None) -> np.ndarray:
        """Unweighted float64 costs (distances, or their squares), facilities by clients."""
        rows = self.points[np.asarray(facilities, np.intp)]
        if self.clients is None:
            block = rows if clients is None else rows.take(np.asarray(clients, np.intp), axis=1)
            return block**2 if self.objective == "means" else block
        from faircenter.kernels.exact import exact_costs

        columns = np.arange(self.n_clients) if clients is None else np.array(clients, np.intp)
        if len(columns) and not 0 <= columns.min() <= columns.max() < self.n_clients:
            raise IndexError(f"clients are numbered from 0 to {self.n_clients - 1}")
        return exact_costs(rows, self.clients, columns, self.objective == "median")

    def cost(self, centers: ArrayLike) -> float:
        """The weighted sum, over all clients, of the cost to the nearest of `centers`."""
        rows = np.asarray(centers, np.intp)
        step = max(1, _BLOCK_ENTRIES // self.n_clients)
        nearest = np.full(self.n_clients, np.inf)
        for start in range(0, len(rows), step):
            np.minimum(nearest, self.costs(rows[start : start + step]).min(axis=0), out=nearest)
        return float((nearest * self.weights).sum())

    def _check_clients(self, clients: ArrayLike | None) -> np.ndarray | None:
        if self.metric == "precomputed":
            if clients is not None:
                raise ValueError("with precomputed distances the clients are the columns of points")
            return None
        if clients is None:
            return self.points
        array = _check_values("clients", clients, 2)
        if array.shape[1] != self.points.shape[1]:
            raise ValueError(
                f"clients has {array.shape[1]} columns, but points has {self.points.shape[1]}"
            )
        return array

    def _check_weights(self, weights: ArrayLike | None) -> np.ndarray:
        if weights is None:
            return np.ones(self.n_clients)
        array = _check_values("weights", weights, 1, signed=False, limit=_WEIGHT_LIMIT)
        if len(array) != self.n_clients:
            raise ValueError(f"weights has {len(array)} entries for {self.n_clients} clients")
        return array


def _check_values(
    what: str, values: ArrayLike, ndim: int, *, signed: bool = True, limit: float = _POINT_LIMIT
) -> np.ndarray:
    array = check_array(what, values, ndim, signed=signed)
    largest = max(array.max(), -array.min())
    if largest > limit or 0 < largest < 1 / limit:
        raise ValueError(
            f"the largest entry of {what} is {largest:g}; "
            f"rescale it to between {1 / limit:g} and {limit:g}"
        )
    return array


@dataclass(frozen=True, eq=False)
class Solution:
    """Distinct, sorted rows of the points, their cost, and what is proved about the optimum."""

    centers: np.ndarray
    cost: float
    lower_bound: float | None = None
    details: dict[str, Any] = field(default_factory=dict)

    @property
    def gap(self) -> float | None:
        """1 - lower_bound / cost: the largest share of the cost that other centres could save."""
        if self.lower_bound is None:
            return None
        return max(0.0, 1 - self.lower_bound / self.cost) if self.cost > 0 else 0.0
