"""How much of the warm-up a problem needs. With a cold cache, all of it is a long wait."""

import numpy as np

from faircenter.algorithms.table import ALGORITHMS
from faircenter.problem import Problem
from faircenter.solver.warmup import warm_up, warm_up_branching

# Short of where cells, kernels for long rows and searches on lists begin. Too low a limit costs
# a wait; one too high puts the compiler on a run's clock.
_FEWEST_PAIRS, _FEWEST_AXES, _FEWEST_CENTERS = 2**22, 64, 16


def is_large(pairs: int, axes: int | None, k: int) -> bool:
    """`axes` is None for a matrix, which has kernels of its own at any size."""
    return axes is None or axes >= _FEWEST_AXES or pairs >= _FEWEST_PAIRS or k >= _FEWEST_CENTERS


def get_ready(name: str, objective: str, large: bool) -> None:
    warm_up([name], large=large)
    if large or objective == "center":
        return
    from faircenter.solver.kernels.hashing import row_hashes

    row_hashes(Problem(np.eye(2), k=1).points)
    if ALGORITHMS[name].module == "certified":
        warm_up_branching()
