"""Pairs that cannot be used, which a precomputed matrix marks with inf.

Algorithms see a finite penalty in their place, so high that one such pair costs more than any
answer without one. No answer gets dearer by that, so a lower bound holds for the given problem.
"""

from copy import copy

import numpy as np

from faircenter.errors import InfeasibleError, NoSolutionFound
from faircenter.problem import Problem

# A penalty over the dearest usable answer. A higher one would cost float32 digits.
_MARGIN = 2


class Penalized:
    """`problem` has no inf. `dearest` is the most that centres cost which reach every client."""

    def __init__(self, given: Problem) -> None:
        usable, served = np.isfinite(given.points), given.weights > 0
        if (stranded := served & ~usable.any(axis=0)).any():
            raise InfeasibleError(f"no facility can serve client {stranded.argmax()}")
        power = 2 if given.objective == "means" else 1
        farthest = given.points.max(axis=0, where=usable, initial=0.0)
        paid = given.weights * farthest**power
        self.dearest = float(paid.max() if given.objective == "center" else paid.sum())
        with np.errstate(over="ignore"):
            unweighted = _MARGIN * (self.dearest or 1.0) / np.where(served, given.weights, np.inf)
        if not np.isfinite(unweighted).all():
            raise ValueError("with unusable pairs, rescale the distances and weights nearer to 1")
        penalties = unweighted ** (1 / power)
        # Whole numbers stay whole, which lets a bound be rounded up.
        penalties = np.where(penalties > 1, np.ceil(penalties), penalties)
        self.problem = copy(given)
        self.problem.points = np.where(usable, given.points, penalties)

    @classmethod
    def if_needed(cls, problem: Problem) -> "Penalized | None":
        return cls(problem) if problem.points.max() == np.inf else None

    def reaches_everyone(self, cost: float) -> bool:
        return cost < (self.dearest or 1.0) * (1 + _MARGIN) / 2

    def failure(self, bound: float | None) -> Exception:
        """The error for an answer that leaves a client unreached."""
        problem = self.problem
        centers = f"{problem.k} centres" if problem.k > 1 else "single centre"
        centers += " within the quotas" if problem.t else ""
        if bound is not None and not self.reaches_everyone(bound):
            return InfeasibleError(f"no {centers} can reach every client by usable pairs")
        return NoSolutionFound(
            f"found no {centers} that can reach every client by usable pairs; "
            "certified with gap=0.01 and no time limit decides whether there are any"
        )
