"""The arrays of an instance: made once, and shared by every algorithm that runs on it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from faircenter.errors import TooLargeError
from faircenter.suite.data.prepared import Dataset, load_dataset
from faircenter.suite.data.spec import DatasetSpec
from faircenter.suite.planning.plan import SYNTHETIC_DIMENSION, Instance
from faircenter.suite.running.distances import distance_matrix, fair_radii
from faircenter.suite.running.feasible import can_meet_quotas
from faircenter.suite.running.forking import fork_safe
from faircenter.suite.suite import prepared_arrays
from faircenter.tables.errors import suggest
from faircenter.tables.modelling.demands import MAX_VALUES, codes_with_weight
from faircenter.tables.text import fold

# Stored records are checked before a job has set its threads, which numba reads on import.
if TYPE_CHECKING:
    from faircenter.problem import Problem


@dataclass(frozen=True, eq=False)
class Arrays:
    """`points` and `groups` have a row for each candidate. `clients` is None if all rows are.

    `reach`, `client_groups` and `fair_radii` have a row for each client.
    """

    points: np.ndarray | None
    groups: np.ndarray
    at_least: np.ndarray
    at_most: np.ndarray | None = None
    metric: str = "euclidean"
    clients: np.ndarray | None = None
    weights: np.ndarray | None = None
    reach: np.ndarray | None = None
    client_groups: np.ndarray | None = None
    fair_radii: np.ndarray | None = None
    _feasible: dict[int, bool | None] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def has_unusable_pairs(self) -> bool:
        is_matrix = self.metric == "precomputed"
        return is_matrix and self.points is not None and bool(self.points.max() == np.inf)

    def is_feasible(self, k: int) -> bool | None:
        """Whether any k rows meet the quotas, or None if that could not be decided."""
        if k not in self._feasible:
            question = (self.groups, self.at_least, self.at_most, k)
            self._feasible[k] = fork_safe(lambda: can_meet_quotas(*question))
        return self._feasible[k]

    def columns(self) -> dict[str, Any]:
        """What a record says about its instance that the plan cannot know."""
        n, t = self.groups.shape
        d = None if self.points is None or self.metric == "precomputed" else self.points.shape[1]
        at_most = None if self.at_most is None else self.at_most.tolist()
        quotas = {"at_least": self.at_least.tolist(), "at_most": at_most}
        metric = None if self.points is None else self.metric
        return {"n": n, "d": d, "t": t, "metric": metric} | quotas

    def problem(self, k: int, objective: str, *, free: bool = False) -> "Problem":
        """`free` leaves out the quotas and their groups, but not what the clients are owed."""
        from faircenter.problem import Problem

        assert self.points is not None
        given: dict[str, Any] = {"clients": self.clients, "weights": self.weights}
        given |= {"reach": self.reach, "client_groups": self.client_groups}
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
    if metric not in (None, "precomputed") and arrays.points is not None:
        arrays = replace(arrays, metric=str(metric))
    arrays = _with_reach(arrays, instance)
    if arrays.points is None or metric is None or metric == arrays.metric:
        return arrays
    clients = arrays.points if arrays.clients is None else arrays.clients
    _check_size(8 * len(arrays.points) * len(clients), memory_mb)
    matrix = distance_matrix(arrays.points, clients, arrays.metric)
    return replace(arrays, points=matrix, metric=metric, clients=None)


def _with_reach(arrays: Arrays, instance: Instance) -> Arrays:
    """The fair radii are the check's own, so that no solver decides what it is held to."""
    if arrays.points is None:
        return arrays
    clients, radii = arrays.points if arrays.clients is None else arrays.clients, None
    if instance.has_fair_radii:
        radii = fair_radii(clients, arrays.weights, instance.k, arrays.metric)
    if (reach := instance.demands.reach(radii)) is not None:
        arrays = replace(arrays, reach=np.full(len(clients), reach))
    return replace(arrays, fair_radii=radii)


def _client_groups(data: Dataset, names: tuple[str, ...]) -> np.ndarray:
    """A group for each value of these columns."""
    known, groups = list(map(fold, data.label_names)), []
    for name in dict.fromkeys(names):
        if data.labels is None or fold(name) not in known:
            raise ValueError(
                f"fair_to: {data.name} has no column {name!r} with up to {MAX_VALUES} values; "
                + suggest(name, data.label_names)
            )
        place = (
            data.label_names.index(name) if name in data.label_names else known.index(fold(name))
        )
        codes = data.labels[:, place]
        groups += [codes == code for code in codes_with_weight(codes, data.weights, name)]
    return np.column_stack(groups)


def _prepared(instance: Instance, spec: DatasetSpec) -> Arrays:
    """The instance's quotas, then those of `one_per`, `keep` and `given_rows`."""
    data = load_dataset(prepared_arrays(spec.name))
    if instance.k > len(data.points):
        raise TooLargeError(f"k is {instance.k}, but {spec.name} has {len(data.points)} candidates")
    listed = len(spec.at_least)
    at_least = np.array([*(instance.at_least or ()), *data.at_least[listed:]], np.int64)
    if instance.quota_rule == "smallest-most":
        at_least[:listed] = [max(1, instance.k - 1), *[1] * (listed - 1)]
    if instance.quota_rule:
        at_least[:listed] = _most_for_the_smallest(at_least[:listed], data.groups[:, :listed])
    at_most = None
    if data.at_most is not None:
        own = instance.at_most or np.maximum(at_least[:listed], instance.k)
        at_most = np.array([*own, *data.at_most[listed:]], np.int64)
    arrays = Arrays(
        data.points, data.groups, at_least, at_most, data.metric, data.clients, data.weights
    )
    fair_to = instance.demands.fair_to
    return replace(arrays, client_groups=_client_groups(data, fair_to)) if fair_to else arrays


def _most_for_the_smallest(quotas: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """The same quotas, the highest for the smallest group. Of equals, the earlier gets more."""
    dealt = np.empty_like(quotas)
    dealt[np.argsort(groups.sum(axis=0), kind="stable")] = np.sort(quotas)[::-1]
    return dealt


def _synthetic(instance: Instance, memory_mb: int) -> Arrays:
    from faircenter.suite.data import synthetic

    families: dict[str, Callable[..., tuple[np.ndarray, np.ndarray]]] = {
        "feasible": synthetic.synthetic_memberships,
        "planted": synthetic.planted_memberships,
        "drawn": synthetic.drawn_memberships,
        "worst-case": synthetic.worst_case_memberships,
    }
    n, t, k, seed = instance.n, instance.t, instance.k, instance.seed
    assert n is not None
    _check_size(n * (t + 8 * SYNTHETIC_DIMENSION * bool(instance.objective)), memory_mb)
    options = {"largest_quota": instance.largest_quota} if instance.largest_quota else {}
    groups, at_least = families[instance.family](n, t, k, seed, **options)
    if not instance.objective:
        return Arrays(None, groups, at_least)
    return Arrays(synthetic.synthetic_points(n, k, seed, SYNTHETIC_DIMENSION), groups, at_least)


def _check_size(size: int, memory_mb: int) -> None:
    if (size_mb := size >> 20) > memory_mb:
        raise MemoryError(f"the instance takes {size_mb} MB, more than the limit of {memory_mb} MB")
