"""Why quotas cannot be met: the groups in conflict, and what would do instead."""

import numpy as np

from faircenter.context import Context
from faircenter.core.quotas import Quotas
from faircenter.errors import InfeasibleError, Loosening, NoSolutionFound
from faircenter.solver.feasibility import ilp
from faircenter.solver.feasibility.classes import FacilityClasses, classify
from faircenter.solver.feasibility.decide import decide
from faircenter.solver.feasibility.loosening import smallest_loosening


def explain(
    classes: FacilityClasses,
    quotas: Quotas,
    context: Context | None = None,
    *,
    exactly_k: bool = True,
) -> InfeasibleError:
    """The error for quotas known to be infeasible with exactly k centres, or with at most k.

    Without any one of the groups it names, the others can be met, unless the clock cuts in.
    """
    context = (context or Context()).limited()
    bound = quotas.binding
    conflict = np.flatnonzero(bound).tolist()
    smallest, fewest = None, quotas.k if exactly_k else 0
    try:
        for group in reversed(conflict.copy()):
            others = [other for other in conflict if other != group]
            if not _feasible(classes, quotas, others, context, fewest):
                conflict = others
        smallest = ilp.smallest_k(classes, quotas, context)
        remedy = f"the smallest k that would do is {smallest}" if smallest else "no k would do"
    except NoSolutionFound:
        remedy = "time ran out before the conflict and the smallest k were fully worked out"
    named = "; ".join(_describe(classes, quotas, group) for group in conflict)
    message = f"the quotas cannot be met with k = {quotas.k}. In conflict: {named}. "
    loosening, advice = _loosen(classes, quotas, context, fewest)
    return InfeasibleError(
        f"{message}{remedy.capitalize()}. {advice}.", conflict, smallest, loosening
    )


def _loosen(
    classes: FacilityClasses, quotas: Quotas, context: Context, fewest: int
) -> tuple[list[Loosening], str]:
    try:
        changes = smallest_loosening(classes, quotas, context, fewest)
    except NoSolutionFound:
        return [], "The smallest loosening was not found in time"
    listed = "; ".join(
        f"{quotas.name_of(group)} {bound.replace('_', ' ')} {new} in place of {old}"
        for group, bound, old, new in changes
    )
    return changes, f"The smallest loosening that would do: {listed}"


def _feasible(
    classes: FacilityClasses, quotas: Quotas, groups: list[int], context: Context, fewest: int
) -> bool:
    """Whether the quotas of these groups alone can be met."""
    if context.expired():
        raise NoSolutionFound
    merged, labels = classify(classes.signatures[:, groups])
    sizes = np.bincount(labels, classes.sizes).astype(np.int64)
    kept = Quotas(quotas.at_least[groups], quotas.ceiling[groups], quotas.k)
    return decide(FacilityClasses(merged.signatures, sizes), kept, context, fewest) is not None


def _describe(classes: FacilityClasses, quotas: Quotas, group: int) -> str:
    limits = [f"at least {quotas.at_least[group]}"] if quotas.at_least[group] else []
    if quotas.ceiling[group] < quotas.k:
        limits.append(f"at most {quotas.ceiling[group]}")
    members = classes.sizes[classes.signatures[:, group]].sum()
    return f"{quotas.name_of(group)} ({' and '.join(limits)} of its {members} members)"
