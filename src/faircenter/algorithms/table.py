"""The one table that names the algorithms. It imports none of them until they are used."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, Literal

import numpy as np

from faircenter.core.metrics import POINT_METRICS
from faircenter.problem import ALL_OBJECTIVES, METRICS, OBJECTIVES

# k-means minimizes Euclidean lengths, so it serves the metrics that rise with those.
_KM_METRICS = tuple(name for name, metric in POINT_METRICS.items() if metric.order == 2)


class NotApplicableError(ValueError):
    """The algorithm is not made for this kind of problem, so it was not tried."""


@dataclass(frozen=True)
class Answer:
    """What an algorithm's `run(problem, context, **options)` returns."""

    centers: np.ndarray
    lower_bound: float | None = None
    details: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Algorithm:
    """A module of this package with a `run` function, and what it can honour.

    kind: "free" ignores the quotas, "bicriteria" meets them with k to 2k centres, "fair" with k.
    fixed: keywords of `run` that the name settles; the others are the user's options.
    precomputed: False is short for leaving "precomputed" out of `metrics`.
    center_module: takes the place of `module` under the objective "center".
    disjoint: it raises NotApplicableError if groups that have quotas overlap.
    rival: it comes from another paper for comparison, so a config's `all` leaves it out.
    honours: which of a problem's `reach` and `client_groups` its answers keep to.
    """

    module: str
    kind: Literal["free", "bicriteria", "fair"]
    fixed: Mapping[str, Any] = field(default_factory=dict)
    precomputed: bool = True
    objectives: tuple[str, ...] = OBJECTIVES
    metrics: tuple[str, ...] = tuple(METRICS)
    center_module: str | None = None
    disjoint: bool = False
    rival: bool = False
    honours: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        metrics = tuple(it for it in self.metrics if self.precomputed or it != "precomputed")
        object.__setattr__(self, "metrics", metrics)
        object.__setattr__(self, "precomputed", "precomputed" in metrics)

    @property
    def at_most(self) -> bool:
        return self.kind == "fair"

    def applies(
        self,
        objective: str,
        metric: str = "euclidean",
        at_most: bool = False,
        overlapping: bool = False,
    ) -> bool:
        """Whether `solve` takes such a problem, with upper quotas or overlapping groups."""
        within_quotas = (self.at_most or not at_most) and not (self.disjoint and overlapping)
        return objective in self.objectives and metric in self.metrics and within_quotas

    def module_for(self, objective: str) -> str:
        return (self.center_module if objective == "center" else None) or self.module

    def load(self, objective: str = "median") -> Callable[..., Answer]:
        return import_module(f"faircenter.solver.algorithms.{self.module_for(objective)}").run

    def options(self, objective: str = "median") -> list[str]:
        parameters = inspect.signature(self.load(objective)).parameters.values()
        return [p.name for p in parameters if p.kind is p.KEYWORD_ONLY and p.name not in self.fixed]


def _bicriteria(baseline: str, method: str) -> Algorithm:
    fixed = {"baseline": baseline, "method": method} | (
        {"swap_size": 1} if baseline == "km" else {}
    )
    metrics = _KM_METRICS if baseline == "km" else tuple(METRICS)
    return Algorithm("bicriteria", "bicriteria", fixed, metrics=metrics)


def _thejaswi_splits(name: str, wide: bool) -> Algorithm:
    fixed = {"name": name, "wide": wide}
    return Algorithm("thejaswi_splits", "fair", fixed, disjoint=True, rival=True)


ALGORITHMS: dict[str, Algorithm] = {
    "ls0": Algorithm("ls0", "free"),
    "km": Algorithm("km", "free", metrics=_KM_METRICS),
    "ls0+es": _bicriteria("ls0", "es"),
    "ls0+dp": _bicriteria("ls0", "dp"),
    "ls0+lp": _bicriteria("ls0", "lp"),
    "km+es": _bicriteria("km", "es"),
    "km+dp": _bicriteria("km", "dp"),
    "km+lp": _bicriteria("km", "lp"),
    "es+ls1": Algorithm("ls1", "fair", {"method": "es"}),
    "lp+ls1": Algorithm("ls1", "fair", {"method": "lp"}),
    "fpt-3": Algorithm("fpt_simple", "fair"),
    "fpt-submodular": Algorithm("fpt_submodular", "fair"),
    "thejaswi-ls-1": _thejaswi_splits("thejaswi-ls-1", wide=False),
    "thejaswi-ls-2": _thejaswi_splits("thejaswi-ls-2", wide=True),
    "thejaswi-relaxed": Algorithm("thejaswi_relaxed", "fair", rival=True),
    "kleindessner": Algorithm(
        "kleindessner", "fair", precomputed=False, objectives=("center",), disjoint=True, rival=True
    ),
    "nguyen": Algorithm("nguyen", "fair", objectives=("center",), disjoint=True, rival=True),
    "jung": Algorithm("jung", "free", precomputed=False, rival=True, honours=("reach",)),
    "mahabadi": Algorithm("mahabadi", "free", precomputed=False, rival=True, honours=("reach",)),
    "social-swaps": Algorithm("social_swaps", "free", rival=True, honours=("client_groups",)),
    "brute-force": Algorithm("brute_force", "fair", objectives=ALL_OBJECTIVES, honours=("reach",)),
    "milp": Algorithm("milp", "fair", objectives=ALL_OBJECTIVES, honours=("reach",)),
    "certified": Algorithm(
        "certified",
        "fair",
        objectives=ALL_OBJECTIVES,
        center_module="certified_center",
        honours=("reach", "client_groups"),
    ),
    "farthest-first": Algorithm("farthest_first", "free", objectives=("center",)),
    "matched-prefixes": Algorithm("matched_prefixes", "fair", objectives=("center",)),
    "random": Algorithm("random_centers", "fair", objectives=ALL_OBJECTIVES),
}
