"""The one table that names the algorithms. It imports none of them until they are used."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, Literal

import numpy as np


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
    """

    module: str
    kind: Literal["free", "bicriteria", "fair"]
    fixed: Mapping[str, Any] = field(default_factory=dict)
    precomputed: bool = True

    @property
    def at_most(self) -> bool:
        return self.kind == "fair"

    def load(self) -> Callable[..., Answer]:
        return import_module(f"faircenter.algorithms.{self.module}").run

    def options(self) -> list[str]:
        parameters = inspect.signature(self.load()).parameters.values()
        return [p.name for p in parameters if p.kind is p.KEYWORD_ONLY and p.name not in self.fixed]


def _bicriteria(baseline: str, method: str) -> Algorithm:
    fixed = {"baseline": baseline, "method": method} | (
        {"swap_size": 1} if baseline == "km" else {}
    )
    return Algorithm("bicriteria", "bicriteria", fixed, precomputed=baseline != "km")


ALGORITHMS: dict[str, Algorithm] = {
    "ls0": Algorithm("ls0", "free"),
    "km": Algorithm("km", "free", precomputed=False),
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
    "brute-force": Algorithm("brute_force", "fair"),
    "milp": Algorithm("milp", "fair"),
    "certified": Algorithm("certified", "fair"),
}
