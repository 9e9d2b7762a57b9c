"""Choose k centres that are close to everyone while each group gets its quota of seats."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from faircenter.core.moved import Forwarder
from faircenter.errors import InfeasibleError, NoSolutionFound
from faircenter.problem import Problem, Solution
from faircenter.solving import solve

if TYPE_CHECKING:
    from faircenter.estimator import FairCenters
    from faircenter.solver.feasibility.find import find_feasible

__all__ = [
    "FairCenters",
    "InfeasibleError",
    "NoSolutionFound",
    "Problem",
    "Solution",
    "find_feasible",
    "solve",
]

sys.meta_path.append(Forwarder())

# These pull in scikit-learn and numba, which the Snakefile must not pay for.
_LAZY = {
    "FairCenters": "faircenter.estimator",
    "find_feasible": "faircenter.solver.feasibility.find",
}


def __getattr__(name: str) -> Any:
    if name in _LAZY:
        return getattr(import_module(_LAZY[name]), name)
    raise AttributeError(f"module 'faircenter' has no attribute {name!r}")
