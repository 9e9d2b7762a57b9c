"""When the factors of the farthest-first algorithms hold."""

from typing import Any

import numpy as np

from faircenter.context import Context
from faircenter.problem import Problem


def claim(problem: Problem, context: Context, factor: int) -> dict[str, Any]:
    """Details that state the factor, or None and which of its conditions are not known to hold."""
    geometry = problem.geometry
    conditions = {
        "the triangle inequality": geometry is not None and geometry.metric.triangle,
        "equal weights, zeros aside": len(np.unique(problem.weights[problem.weights > 0])) <= 1,
        "a run to the end": not context.cut_short,
    }
    unmet = [name for name, holds in conditions.items() if not holds]
    return {"factor": None if unmet else factor, "conditions": list(conditions), "unmet": unmet}
