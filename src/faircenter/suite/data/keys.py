"""What the keys of a dataset file mean together, which its schema cannot say."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from faircenter.core.metrics import POINT_METRICS
from faircenter.suite.data.random_shapes import random_shape
from faircenter.suite.data.recipes import Recipe, attribute_quotas
from faircenter.suite.data.source import local_path
from faircenter.tables.errors import DatasetError, suggest
from faircenter.tables.modelling.demands import Demands
from faircenter.tables.modelling.seats import Quota, read_quotas, seats_of
from faircenter.tables.parsing.syntax import parse_group

_COMMON = {"format_version", "credit", "source", "generate", "k", "published"}
_COMMON |= {"max_distance", "individually_fair"}
_OWN_KEYS = {
    "table": {"read", "preparation", "features", "ignore", "scale", "weights", "candidates"}
    | {"metric", "groups", "quotas", "one_per", "first_rows", "keep", "given_rows", "fair_to"},
    "npz": {"features", "ignore", "scale", "metric", "groups"},
    "generated": {"metric", "groups"},
    "tsplib": {"metric", "distances"},
    "birch": {"metric"},
    "orlib": set(),
    "kochetov": set(),
}


def with_shape_drawn(content: dict[str, Any]) -> dict[str, Any]:
    """The keys that `random_shape` stands for, in its place."""
    if "random_shape" not in content:
        return content
    others = {key: value for key, value in content.items() if key != "random_shape"}
    if idle := sorted(others.keys() - {"format_version", "credit"}):
        raise DatasetError(f"`random_shape` draws the whole dataset, so `{idle[0]}` cannot apply")
    return others | random_shape(int(content["random_shape"]))


def check_keys(content: dict[str, Any]) -> None:
    """Refuse a key that would have no effect."""
    if ("source" in content) == ("generate" in content):
        raise DatasetError("it needs either `source` or `generate`")
    kind = content["source"].get("format", "table") if "source" in content else "generated"
    if idle := sorted(content.keys() - _COMMON - _OWN_KEYS[kind]):
        raise DatasetError(f"`{idle[0]}` does not apply to {kind} datasets")
    if {"distances", "metric"} <= content.keys():
        raise DatasetError("`distances` makes a Euclidean matrix, so `metric` cannot apply")
    as_measured = "scale" in content or content.get("metric") == "haversine"
    if as_measured and content.get("preparation") == "paper":
        raise DatasetError(
            "`preparation: paper` scales every column; `scale` and haversine need `standard`"
        )
    if kind != "table" and content.get("metric") == "haversine":
        raise DatasetError("haversine needs a table with a latitude and a longitude")
    for group in content.get("groups", ()):
        needed, other = ("fraction", "where") if kind == "generated" else ("where", "fraction")
        if needed not in group or other in group:
            raise DatasetError(f"each group of a {kind} dataset needs `{needed}`, and no `{other}`")
    if content.get("given_rows", 0) > content["k"]:
        raise DatasetError("the `given_rows` count towards k, so k must be at least as large")
    if "candidates" in content:
        parse_group(content["candidates"])
    for group in content.get("keep", ()):
        parse_group(group)


def metric_of(content: dict[str, Any]) -> str:
    if "distances" in content or content.get("source", {}).get("format") in ("orlib", "kochetov"):
        return "precomputed"
    metric = content.get("metric", "euclidean")
    if metric not in POINT_METRICS:
        raise DatasetError(f"unknown metric {metric!r} ({suggest(metric, POINT_METRICS)})")
    return metric


def demands_of(keys: Mapping[str, Any]) -> Demands:
    """From a dataset file, or from one combination of a sweep's values."""
    numbers = [keys.get(key) for key in ("max_distance", "individually_fair")]
    if any(number is not None and math.isnan(number) for number in numbers):
        raise DatasetError("`max_distance` and `individually_fair` must be numbers, not nan")
    distance, alpha = (None if number is None else float(number) for number in numbers)
    columns = keys.get("fair_to") or ()
    return Demands(distance, alpha, (columns,) if isinstance(columns, str) else tuple(columns))


def recipe_of(content: dict[str, Any]) -> Recipe | None:
    if "generate" not in content:
        return None
    keys = content["generate"]
    if content["k"] > keys["n"]:
        raise DatasetError(f"k is {content['k']}, but n is only {keys['n']}")
    return Recipe(
        kind=keys["kind"],
        shares=tuple(group["fraction"] for group in content.get("groups", ())),
        attributes=tuple(map(int, keys.get("attributes", ()))),
        **{key: int(keys[key]) for key in keys.keys() - {"kind", "attributes"}},
    )


def named_quotas(
    content: dict[str, Any], recipe: Recipe | None, folder: Path
) -> list[tuple[str, Quota]]:
    """Those of `groups`, then those of the quota file or of the generated attributes."""
    k = int(content["k"])
    named = [_named(group, place, k) for place, group in enumerate(content.get("groups", ()), 1)]
    further = attribute_quotas(recipe, k) if recipe else []
    if "quotas" in content:
        further = read_quotas(local_path(folder, content["quotas"]), k, notes=[])
    return named + [(quota.group, quota) for quota in further]


def _named(group: dict[str, Any], place: int, k: int) -> tuple[str, Quota]:
    text = group.get("where", f"group{place}")
    if "where" in group:
        parse_group(text)
    at_least = _seats(group.get("at_least", 0), k, up=True)
    at_most = _seats(group["at_most"], k, up=False) if "at_most" in group else None
    if at_most is not None and at_least > at_most:
        raise DatasetError(
            f"the group {text!r} has at_least above at_most: {at_least} seats against {at_most}"
        )
    return group.get("name", text), Quota(text, at_least, at_most)


def _seats(given: float | str, k: int, *, up: bool) -> int:
    return seats_of(given, k, up=up) if isinstance(given, str) else int(given)
