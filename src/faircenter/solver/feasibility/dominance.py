"""Classes that others can always stand in for. Without them an integer program is far smaller."""

import numpy as np

from faircenter.core.quotas import Quotas
from faircenter.solver.feasibility.classes import FacilityClasses

# Only this many classes are tried as stand-ins, so the work is linear in the classes.
_STAND_INS = 2048


def undominated(classes: FacilityClasses, quotas: Quotas) -> np.ndarray:
    """Classes, in order, with which any size of pattern up to k is feasible if it is with all.

    A class can go if k facilities ranked before it do as much for every quota: a pattern that
    uses it leaves one of those spare.
    """
    member = classes.signatures
    merits = np.hstack([member[:, quotas.at_least > 0], ~member[:, quotas.ceiling < quotas.k]])
    order = np.argsort(-merits.sum(axis=1), kind="stable")
    packed = np.packbits(merits[order], axis=1).T.copy()
    stand_ins = np.zeros(len(order), np.int64)
    for rank, label in enumerate(order[:_STAND_INS]):
        if stand_ins[rank] < quotas.k:
            surpasses = (packed[:, rank + 1 :] & ~packed[:, rank, None]).any(axis=0)
            stand_ins[rank + 1 :] += classes.sizes[label] * ~surpasses
    return np.sort(order[stand_ins < quotas.k])
