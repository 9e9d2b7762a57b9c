"""The fewest seats, in all, by which impossible quotas must give way."""

import numpy as np

from faircenter.context import Context
from faircenter.core.quotas import Quotas
from faircenter.errors import Loosening, NoSolutionFound
from faircenter.solver.feasibility.classes import FacilityClasses
from faircenter.solver.feasibility.dominance import undominated
from faircenter.solver.feasibility.highs import run_highs


def smallest_loosening(
    classes: FacilityClasses, quotas: Quotas, context: Context, fewest: int
) -> list[Loosening]:
    """Changes after which `fewest` to k centres meet the quotas."""
    kept = undominated(classes, quotas)
    seats = _closest_seats(classes.signatures[kept], classes.sizes[kept], quotas, context, fewest)
    changes = []
    for group, held in enumerate(seats.tolist()):
        if held < quotas.at_least[group]:
            changes.append(Loosening(group, "at_least", int(quotas.at_least[group]), held))
        elif held > quotas.ceiling[group]:
            changes.append(Loosening(group, "at_most", int(quotas.ceiling[group]), held))
    return changes


def _closest_seats(
    signatures: np.ndarray, sizes: np.ndarray, quotas: Quotas, context: Context, fewest: int
) -> np.ndarray:
    """The variables are the counts of the classes, then each group's seats short and in excess."""
    t, k = len(quotas.at_least), quotas.k
    counted = np.append(np.ones(len(sizes)), np.zeros(2 * t))
    rows = np.vstack([np.hstack([signatures.T, np.eye(t), -np.eye(t)]), counted])
    # Seats owed beyond k are short whatever is chosen.
    lower, upper = np.append(np.minimum(quotas.at_least, k), fewest), np.append(quotas.ceiling, k)
    result = run_highs(
        context,
        {"mip_rel_gap": 0.0},
        c=1 - counted,
        constraints=(rows, lower, upper),
        bounds=(0, np.append(np.minimum(sizes, k), np.full(2 * t, k))),
        integrality=1,
    )
    if not result.success:
        raise NoSolutionFound
    return np.rint(result.x[: len(sizes)]).astype(np.int64) @ signatures
