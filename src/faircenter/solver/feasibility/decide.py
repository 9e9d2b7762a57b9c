"""An exact answer on feasibility by the quickest route: counting, then repair, then the ILP."""

from typing import Any

import numpy as np

from faircenter.context import Context
from faircenter.core.quotas import Quotas
from faircenter.solver.feasibility import ilp
from faircenter.solver.feasibility.classes import FacilityClasses
from faircenter.solver.feasibility.dominance import undominated

_REMOVALS_TRIED = 8
# Fewer are multiplied before SciPy is imported.
_DENSE_MEMBERSHIPS = 2**17


def decide(
    classes: FacilityClasses,
    quotas: Quotas,
    context: Context,
    fewest: int,
    rng: np.random.Generator | None = None,
) -> np.ndarray | None:
    """A feasible pattern of `fewest` to k entries, or None if there is none."""
    if _too_few_seats(classes, quotas):
        return None
    rng = np.random.default_rng(0) if rng is None else rng
    pattern = repair(classes, quotas, context, rng)
    if pattern is not None:
        return pattern
    kept = undominated(classes, quotas)
    fewer = FacilityClasses(classes.signatures[kept], classes.sizes[kept])
    pattern = ilp.search(fewer, quotas, context, fewest)
    return None if pattern is None else kept[pattern].astype(np.int32)


def _too_few_seats(classes: FacilityClasses, quotas: Quotas) -> bool:
    members = classes.sizes @ classes.signatures
    widest = classes.signatures[:, quotas.at_least > 0].sum(axis=1).max()
    short = quotas.at_least > np.minimum(members, quotas.k)
    return bool(short.any() or quotas.at_least.sum() > quotas.k * widest)


def repair(
    classes: FacilityClasses, quotas: Quotas, context: Context, rng: np.random.Generator
) -> np.ndarray | None:
    """Draw k facilities, then make the swaps that most reduce the seats missing or in excess."""
    k, ceiling = quotas.k, quotas.ceiling
    ends = np.cumsum(classes.sizes)
    pattern = np.searchsorted(ends, rng.choice(ends[-1], k, replace=False), side="right")
    spare = classes.sizes - np.bincount(pattern, minlength=len(classes))
    member, seats = classes.signatures, classes.seats(pattern)
    # Sparse memberships, as when each of many households is a group, are multiplied as such.
    by_class = member.astype(np.int64) if member.size < _DENSE_MEMBERSHIPS else _sparse(member)
    urgency = np.ones(len(ceiling), np.int64)
    for step in range(40 + 4 * k):
        if quotas.met_by(seats):
            return np.sort(pattern).astype(np.int32)
        if not spare.any() or (step > 20 + min(k, 100) and context.expired()):
            break
        # A quota that stays broken counts for more and more, which leads out of local minima.
        urgency += (seats < quotas.at_least) | (seats > ceiling)
        positions = rng.permutation(k)[:_REMOVALS_TRIED]
        left = seats - classes.signatures[pattern[positions]]
        missed = np.maximum(quotas.at_least - left, 0) + np.maximum(left - ceiling, 0)
        change = (left >= ceiling).astype(np.int64) - (left < quotas.at_least)
        scores = (missed @ urgency)[:, None] + (by_class @ (change * urgency).T).T
        scores = np.where(spare > 0, scores + rng.random(scores.shape), np.inf)
        removal, added = np.unravel_index(scores.argmin(), scores.shape)
        spare[pattern[positions[removal]]] += 1
        spare[added] -= 1
        pattern[positions[removal]], seats = added, left[removal] + member[added]
    return None


def _sparse(member: np.ndarray) -> Any:
    from scipy.sparse import csr_array

    return csr_array(member).astype(np.int64)
