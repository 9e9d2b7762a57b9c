"""Bringing best-known.csv up to date with published values and with checked runs."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from typing import Any

from faircenter.algorithms.table import ALGORITHMS
from faircenter.suite.planning.known import Known
from faircenter.suite.planning.plan import Instance, Run
from faircenter.suite.running.crosscheck import TOLERANCE

Row = dict[str, Any]


def improved(known: Known, instance: Instance, results: Iterable[tuple[Run, Row]]) -> Known:
    """`results` are runs on the instance with their rows of runs.csv. Nothing gets worse."""
    known = _with_published(known, instance)
    for run, row in results:
        it = run.competitor
        if row["status"] == "ok" and run.answers_its_instance:
            source = _source(run, row)
            known = _with_answer(known, row, source)
            # A cost has been recomputed, but a stranger's bound is only a claim.
            if it.algorithm in ALGORITHMS:
                known = _with_bound(known, row["lower_bound"], source)
    highest = None if known.cost is None else known.cost * (1 + TOLERANCE) + (known.rounding or 0)
    if highest is not None and (known.bound or 0) > highest:
        raise ValueError(
            f"{known.instance}: the cost {known.cost} ({known.cost_source}) is below the bound "
            f"{known.bound} ({known.bound_source}), so one of them is wrong"
        )
    if known.centers and known.cost is not None and (known.bound or 0) > known.cost:
        return replace(known, bound=known.cost)  # two orders of summing differ in the last digit
    return known


def _with_published(known: Known, instance: Instance) -> Known:
    if (it := instance.published) is None or instance.spec is None:
        return known
    source, rounding = f"published: {instance.spec.credit}", _rounding(it.cost, instance)
    known = replace(known, published=it.cost)
    if known.cost is None or it.cost + rounding < known.cost * (1 - TOLERANCE):
        known = replace(known, cost=it.cost, rounding=rounding, cost_source=source, centers="")
    return _with_bound(known, it.cost - rounding if it.proved else it.bound, source)


def _rounding(cost: float, instance: Instance) -> float:
    """Half of the last digit. The matrices with published costs hold whole numbers."""
    if instance.metric_in_use == "precomputed" and float(cost).is_integer():
        return 0.0
    return float(Decimal(5).scaleb(int(Decimal(str(cost)).as_tuple().exponent) - 1))


def _with_answer(known: Known, row: Row, source: str) -> Known:
    cost, rounding = row["cost"], known.rounding or 0
    answer: Row = {"cost": cost, "rounding": None, "centers": " ".join(map(str, row["centers"]))}
    if known.cost is None or cost < known.cost * (1 - TOLERANCE) - rounding:
        return replace(known, **answer, cost_source=source)
    # The credit stays with whoever published the cost, and the run adds its centres and digits.
    if not known.centers and cost <= known.cost * (1 + TOLERANCE) + rounding:
        return replace(known, **answer, cost_source=f"{known.cost_source} Reached by {source}")
    return known


def _with_bound(known: Known, bound: float | None, source: str) -> Known:
    if not bound or bound <= (known.bound or 0) * (1 + TOLERANCE):
        return known
    return replace(known, bound=bound, bound_source=source)


def _source(run: Run, row: Row) -> str:
    commit = f" at commit {row['commit']}" if row.get("commit") else ""
    threads = f"{row['threads']} thread{'s' * (row['threads'] > 1)}"
    return f"{run.competitor.name}{commit}, seed {run.seed}, {row['seconds']:.3g} s on {threads}"
