"""A dataset as its YAML file describes it."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from faircenter.suite.data.keys import (
    check_keys,
    demands_of,
    metric_of,
    named_quotas,
    recipe_of,
    with_shape_drawn,
)
from faircenter.suite.data.published import Published, parse_published
from faircenter.suite.data.recipes import Recipe
from faircenter.suite.data.schema import read_members
from faircenter.suite.data.source import Source, file_sha256, parse_source
from faircenter.tables.errors import DatasetError, listing
from faircenter.tables.modelling.demands import Demands
from faircenter.tables.options import ReadOptions

__all__ = ["DatasetError", "DatasetSpec", "Source", "file_sha256", "load_spec", "load_specs"]

# Raise this when the same file would be prepared differently, so that old records go stale.
_PREPARATION_VERSION = 1
# Raising this prepares every dataset again and keeps the records that still fit (misread.py).
READER_VERSION = 5
# These enter a fingerprint only when they are set, so a file without them keeps its records.
_OPTIONAL = (
    *("metric", "scale", "weights", "candidates", "one_per"),
    *("distances", "first_rows", "keep", "given_rows"),
)


@dataclass(frozen=True)
class DatasetSpec:
    """`at_most` is None without upper quotas; otherwise a group that has none gets k.

    The groups of `one_per`, `keep` and `given_rows` are not listed: their seats do not grow with k.
    `demands` leave the prepared arrays alone, so they enter an instance's identity instead.
    """

    name: str
    path: Path
    credit: str
    source: Source
    read: ReadOptions
    preparation: str
    features: tuple[str, ...]
    ignore: tuple[str, ...]
    k: int
    groups: tuple[str, ...]
    group_names: tuple[str, ...]
    at_least: tuple[int, ...]
    at_most: tuple[int, ...] | None
    metric: str = "euclidean"
    scale: str = "standard"
    weights: str | None = None
    candidates: str | None = None
    one_per: tuple[str, ...] = ()
    distances: str | None = None
    recipe: Recipe | None = None
    published: tuple[Published, ...] = ()
    first_rows: int | None = None
    keep: tuple[str, ...] = ()
    demands: Demands = field(default_factory=Demands)
    given_rows: int = 0

    @cached_property
    def fingerprint(self) -> str:
        """Changes with the data, its preparation, the metric, the groups, k or the quotas."""
        content = asdict(self.recipe) if self.recipe else self.source.identity()
        read = {
            option: value for option, value in asdict(self.read).items() if value not in (None, ())
        }
        preparation: list[Any] = [
            _PREPARATION_VERSION,
            self.preparation,
            self.features,
            self.ignore,
        ]
        preparation += [
            [key, getattr(self, key)]
            for key in _OPTIONAL
            if getattr(self, key) != getattr(DatasetSpec, key)
        ]
        if self.source.format != "table":
            preparation.append(self.source.format)
        parts = [content, read, preparation, self.groups, self.k, self.at_least, self.at_most]
        return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]

    @property
    def has_upper_quotas(self) -> bool:
        return self.at_most is not None or bool(self.one_per)

    def published_at(self, objective: str | None, k: int) -> Published | None:
        return next((it for it in self.published if (it.objective, it.k) == (objective, k)), None)

    def published_ks(self, objective: str | None) -> list[int]:
        return sorted(it.k for it in self.published if it.objective == objective)

    def refusal_of(self, metric: str | None) -> str | None:
        """Why an experiment cannot measure this dataset with `metric`, if so."""
        if metric in (None, self.metric, "precomputed"):
            return None
        if self.metric == "precomputed":
            return f"{self.name} is a matrix of distances, so the metric {metric} cannot apply"
        if "haversine" in (metric, self.metric):
            return (
                f"{self.name} is prepared for the metric {self.metric}, so {metric} cannot apply; "
                "set `metric` in a dataset file instead"
            )
        return None


def load_spec(path: str | Path) -> DatasetSpec:
    first, *others = specs = load_specs(path)
    if others:
        names = listing([spec.name for spec in specs])
        raise DatasetError(f"{path} describes a family ({names}); read it with load_specs")
    return first


def load_specs(path: str | Path, only: str | None = None) -> list[DatasetSpec]:
    """The file's dataset, or the members of its family, or `only` the member of this name."""
    path, specs = Path(path), []
    with _blaming(str(path)):
        members = read_members(path, only)
    for name, content in members.items():
        with _blaming(str(path) if name == path.stem else f"{path}: member {name}"):
            specs.append(_build(name, path, content))
    return specs


@contextmanager
def _blaming(place: str) -> Iterator[None]:
    try:
        yield
    except DatasetError as error:
        raise DatasetError(f"{place}: {error}") from None


def _build(name: str, path: Path, content: dict[str, Any]) -> DatasetSpec:
    content = with_shape_drawn(content)
    check_keys(content)
    k, recipe = int(content["k"]), recipe_of(content)
    named = named_quotas(content, recipe, path.parent)
    quotas = [quota for _, quota in named]
    at_most = tuple(max(k, it.at_least) if it.at_most is None else it.at_most for it in quotas)
    return DatasetSpec(
        name=name,
        path=path,
        credit=content.get("credit", "").strip(),
        source=Source() if recipe else parse_source(path.parent, content["source"]),
        read=ReadOptions(**_frozen(content.get("read", {}))),
        preparation=content.get("preparation", "standard"),
        features=tuple(content.get("features", ())),
        ignore=tuple(content.get("ignore", ())),
        k=k,
        groups=tuple(quota.group for quota in quotas),
        group_names=tuple(label for label, _ in named),
        at_least=tuple(quota.at_least for quota in quotas),
        at_most=at_most if any(quota.at_most is not None for quota in quotas) else None,
        metric=metric_of(content),
        scale=content.get("scale", "standard"),
        weights=content.get("weights"),
        candidates=content.get("candidates"),
        one_per=tuple(content.get("one_per", ())),
        keep=tuple(content.get("keep", ())),
        distances=content.get("distances"),
        demands=demands_of(content),
        recipe=recipe,
        published=parse_published(content.get("published", {}), k),
        first_rows=int(content["first_rows"]) if "first_rows" in content else None,
        given_rows=int(content.get("given_rows", 0)),
    )


def _frozen(mapping: dict[str, Any]) -> dict[str, Any]:
    return {key: tuple(v) if isinstance(v, list) else v for key, v in mapping.items()}
