"""The arrays of an instance: made once, and shared by every algorithm that runs on it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from faircenter.errors import TooLargeError
from faircenter.suite.data.prepared import load_dataset
from faircenter.suite.data.spec import DatasetSpec
from faircenter.suite.planning.plan import SYNTHETIC_DIMENSION, Instance
from faircenter.suite.running.distances import distance_matrix
from faircenter.suite.suite import prepared_arrays

# Stored records are checked before a job has set its threads, which numba reads on import.
if TYPE_CHECKING:
    from faircenter.problem import Problem


@dataclass(frozen=True, eq=False)
class Arrays:
    """`points` and `groups` have a row for each candidate. `clients` is None if all rows are."""

    points: np.ndarray | None
    groups: np.ndarray
    at_least: np.ndarray
    at_most: np.ndarray | None = None
    metric: str = "euclidean"
    clients: np.ndarray | None = None
    weights: np.ndarray | None = None

    @cached_property
    def has_unusable_pairs(self) -> bool:
        is_matrix = self.metric == "precomputed"
        return is_matrix and self.points is not None and bool(self.points.max() == np.inf)

    def columns(self) -> dict[str, Any]:
        """What a record says about its instance that the plan cannot know."""
        n, t = self.groups.shape
        d = None if self.points is None or self.metric == "precomputed" else self.points.shape[1]
        at_most = None if self.at_most is None else self.at_most.tolist()
        quotas = {"at_least": self.at_least.tolist(), "at_most": at_most}
        metric = None if self.points is None else self.metric
        return {"n": n, "d": d, "t": t, "metric": metric} | quotas

    def problem(self, k: int, objective: str, *, free: bool = False) -> "Problem":
        """`free` leaves out the groups and their quotas."""
        from faircenter.problem import Problem

        assert self.points is not None
        given: dict[str, Any] = {"clients": self.clients, "weights": self.weights}
        if len(self.at_least) and not free:
            given |= {"groups": self.groups, "at_least": self.at_least, "at_most": self.at_most}
        return Problem(self.points, k=k, objective=objective, metric=self.metric, **given)


def load_arrays(instance: Instance, memory_mb: int) -> Arrays:
    """Raise MemoryError rather than make arrays that alone would exceed `memory_mb`."""
    if instance.spec:
        arrays = _prepared(instance, instance.spec)
    else:
        arrays = _synthetic(instance, memory_mb)
    metric = instance.metric
    if arrays.points is None or metric is None or metric == arrays.metric:
        return arrays
    if metric != "precomputed":
        return replace(arrays, metric=metric)
    clients = arrays.points if arrays.clients is None else arrays.clients
    _check_size(8 * len(arrays.points) * len(clients), memory_mb)
    matrix = distance_matrix(arrays.points, clients, arrays.metric)
    return replace(arrays, points=matrix, metric=metric, clients=None)


def _prepared(instance: Instance, spec: DatasetSpec) -> Arrays:
    """The instance's quotas, then those of `one_per`, which do not grow with k."""
    data = load_dataset(prepared_arrays(spec.name))
    if instance.k > len(data.points):
        raise TooLargeError(f"k is {instance.k}, but {spec.name} has {len(data.points)} candidates")
    listed = len(spec.at_least)
    at_least = np.array([*(instance.at_least or ()), *data.at_least[listed:]], np.int64)
    at_most = None
    if data.at_most is not None:
        own = instance.at_most or np.maximum(at_least[:listed], instance.k)
        at_most = np.array([*own, *data.at_most[listed:]], np.int64)
    return Arrays(
        data.points, data.groups, at_least, at_most, data.metric, data.clients, data.weights
    )


def _synthetic(instance: Instance, memory_mb: int) -> Arrays:
    from faircenter.suite.data.synthetic import (
        planted_memberships,
        synthetic_memberships,
        synthetic_points,
    )

    n, t, k, seed = instance.n, instance.t, instance.k, instance.seed
    assert n is not None
    _check_size(n * (t + 8 * SYNTHETIC_DIMENSION * bool(instance.objective)), memory_mb)
    draw = planted_memberships if instance.planted else synthetic_memberships
    points = synthetic_points(n, k, seed, SYNTHETIC_DIMENSION) if instance.objective else None
    return Arrays(points, *draw(n, t, k, seed))


def _check_size(size: int, memory_mb: int) -> None:
    if (size_mb := size >> 20) > memory_mb:
        raise MemoryError(f"the instance takes {size_mb} MB, more than the limit of {memory_mb} MB")
