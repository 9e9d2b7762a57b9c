"""ILP: how often to use each class, as an integer program. Exact."""

import numpy as np

from faircenter.context import Context
from faircenter.core.quotas import Quotas
from faircenter.solver.feasibility.classes import FacilityClasses
from faircenter.solver.feasibility.highs import solve_counts


def search(
    classes: FacilityClasses, quotas: Quotas, context: Context, fewest: int = 0
) -> np.ndarray | None:
    """A feasible pattern of `fewest` to k entries, or None if there is none."""
    costs = np.zeros(len(classes))
    counts = solve_counts(classes, quotas, context, costs, fewest=fewest, whole=True)
    return None if counts is None else classes.pattern(counts)


def smallest_k(classes: FacilityClasses, quotas: Quotas, context: Context) -> int | None:
    """The fewest centres, one at least, that meet the quotas, whatever `quotas.k` is."""
    unlimited = Quotas(quotas.at_least, quotas.at_most, int(classes.sizes.sum()))
    counts = solve_counts(classes, unlimited, context, np.ones(len(classes)), fewest=1, whole=True)
    return None if counts is None else int(counts.sum())
