"""The ratios that the tables and the verdicts share."""

import math
from dataclasses import dataclass

from faircenter.report.runs import Run


def ratio(above: float, below: float) -> float:
    """above / below, where two zero costs count as equal."""
    if below > 0:
        return above / below
    return math.inf if above > 0 else 1.0


def cost_of(run: Run | None) -> float | None:
    return run.cost if run and run.ok else None


def bound_of(run: Run | None) -> float | None:
    return run.lower_bound if run and run.ok else None


def zeta(run: Run | None, baseline: Run | None) -> float | None:
    """ζ*: the run's cost over the baseline's."""
    cost, base = cost_of(run), cost_of(baseline)
    return None if cost is None or base is None else ratio(cost, base)


def gap(run: Run | None, prover: Run | None) -> float | None:
    """1 - bound / cost, with the cost of `run` and the bound of `prover`."""
    cost, bound = cost_of(run), bound_of(prover)
    return None if cost is None or bound is None else 1 - ratio(bound, cost)


@dataclass(frozen=True)
class Price:
    """The optimum with quotas over the optimum without: an estimate and a proved interval."""

    estimate: float
    low: float
    high: float


def price_of_fairness(fair: Run | None, free: Run | None) -> Price | None:
    fair_cost, free_cost = cost_of(fair), cost_of(free)
    if fair_cost is None or free_cost is None:
        return None
    # Centres that meet the quotas are an answer without quotas too, so the price is at least 1.
    free_cost = min(free_cost, fair_cost)
    low = max(1.0, ratio(bound_of(fair) or 0.0, free_cost))
    return Price(ratio(fair_cost, free_cost), low, ratio(fair_cost, bound_of(free) or 0.0))
