"""Rows that meet the quotas, by a method of the caller's choice."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from faircenter.context import Context
from faircenter.core.checks import check_name
from faircenter.core.labels import names_of_groups
from faircenter.core.quotas import Quotas, Seats, check_groups, check_quotas
from faircenter.solver.feasibility import dp, es, ilp, lp
from faircenter.solver.feasibility.classes import FacilityClasses, count_classes, first_rows
from faircenter.solver.feasibility.conflict import explain
from faircenter.solver.feasibility.methods import METHODS

_SEARCHES: dict[str, Callable[[FacilityClasses, Quotas, Context], np.ndarray | None]] = {
    "es": es.search,
    "dp": dp.search,
    "lp": lp.search,
    "ilp": ilp.search,
}


def find_feasible(
    groups: ArrayLike,
    at_least: Seats,
    k: int,
    method: str = "dp",
    seed: int = 0,
    *,
    at_most: Seats = None,
    time_limit: float | None = None,
    threads: int | None = None,
) -> np.ndarray:
    """At most k distinct, sorted rows of `groups` that meet the quotas.

    "es", "dp" and "ilp" are exact, and "dp" returns a smallest set. "lp" is a heuristic.
    Raises InfeasibleError if no such rows exist, NoSolutionFound if "lp" or the clock gives up.
    """
    check_name("method", method, METHODS)
    context = Context(seed, time_limit, threads)
    memberships = check_groups(groups)
    names = names_of_groups(groups, None, memberships.shape[1])
    quotas = check_quotas(memberships, at_least, at_most, k, names)
    return feasible_rows(memberships, quotas, method, context)


def feasible_rows(groups: np.ndarray, quotas: Quotas, method: str, context: Context) -> np.ndarray:
    """`find_feasible` for input that is already checked."""
    if method == "dp":
        if quotas.at_most is not None:
            raise ValueError("dp cannot honour at_most; these can: es, lp, ilp")
        dp.check_size(quotas)
    classes = count_classes(groups, context)
    pattern = _SEARCHES[method](classes, quotas, context)
    if pattern is None:
        raise explain(classes, quotas, context, exactly_k=False)
    return first_rows(groups, classes, pattern)


def warm_up() -> None:
    """Compile or load what the methods need, so that a timed run pays for neither."""
    for method in METHODS:
        find_feasible(np.eye(3, dtype=bool), [1, 0, 1], 2, method, threads=1)
    es.warm_up()
