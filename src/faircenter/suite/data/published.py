"""Costs that others have published for a dataset."""

import math
from dataclasses import dataclass
from typing import Any

from faircenter.tables.errors import DatasetError


@dataclass(frozen=True)
class Published:
    """For the dataset's own metric and quotas. `seconds` are the authors', on their machine."""

    objective: str
    k: int
    cost: float
    seconds: float | None = None
    proved: bool = False
    bound: float | None = None


def parse_published(listed: dict[str, list[dict[str, Any]]], own_k: int) -> tuple[Published, ...]:
    found: dict[tuple[str, int], Published] = {}
    for objective, results in listed.items():
        for result in results:
            k = int(result.get("k", own_k))
            if (objective, k) in found:
                raise DatasetError(f"published, {objective} has two costs for k = {k}")
            if not math.isfinite(result["cost"] + result.get("seconds", 0)):
                raise DatasetError(f"published, {objective} needs finite numbers at k = {k}")
            if not result.get("bound", 0) <= result["cost"]:
                raise DatasetError(f"published, {objective} has a bound above its cost at k = {k}")
            figures = {key: value for key, value in result.items() if key != "k"}
            found[objective, k] = Published(objective, k, **figures)
    return tuple(found.values())
