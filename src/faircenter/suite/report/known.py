"""A cost held against a best known or a published one. The Snakefile imports this."""

from collections.abc import Mapping
from decimal import Decimal

# Two sums of the same distances differ by less than this share.
_SAME_WITHIN = 1e-8
# A published cost that ends in zeros may be rounded there, but by no more than this share.
_COARSEST_ROUNDING = 5e-3


def beats(cost: float | None, known: Mapping[str, float]) -> bool:
    """By more than the rounding of a published figure."""
    return cost is not None and "cost" in known and cost < known["cost"] - _slack(known)


def reaches(cost: float, known: Mapping[str, float]) -> bool:
    return "cost" not in known or cost <= known["cost"] + _slack(known)


def rounding_of(published: float) -> float:
    """How far a published cost may be from the true one: half of its last digit."""
    last_digit = 10.0 ** int(Decimal(str(published)).normalize().as_tuple().exponent)
    return min(last_digit / 2, published * _COARSEST_ROUNDING)


def exceeds_published(cost: float, published: float) -> bool:
    return not reaches(cost, _as_known(published, cost))


def matches_published(cost: float, published: float) -> bool:
    return abs(cost - published) <= _slack(_as_known(published, cost))


def _as_known(published: float, cost: float) -> dict[str, float]:
    """Whole costs come from whole distances, whose published sums are exact."""
    exact = float(cost).is_integer() and float(published).is_integer()
    return {"cost": published, "rounding": 0 if exact else rounding_of(published)}


def _slack(known: Mapping[str, float]) -> float:
    return known["cost"] * _SAME_WITHIN + known.get("rounding", 0)
