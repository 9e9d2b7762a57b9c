"""A cost held against the column `best_known` of runs.csv. The Snakefile imports this."""

from collections.abc import Mapping

# Two sums of the same distances differ by less than this share.
_SAME_WITHIN = 1e-8


def beats(cost: float | None, known: Mapping[str, float]) -> bool:
    """By more than the rounding of a published figure."""
    return cost is not None and "cost" in known and cost < known["cost"] - _slack(known)


def reaches(cost: float, known: Mapping[str, float]) -> bool:
    return "cost" not in known or cost <= known["cost"] + _slack(known)


def _slack(known: Mapping[str, float]) -> float:
    return known["cost"] * _SAME_WITHIN + known.get("rounding", 0)
