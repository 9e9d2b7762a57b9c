"""Where cells come into `certified`, and what they leave to the tree and to plain passes."""

from typing import Any

import numpy as np

from faircenter.context import Context
from faircenter.problem import Problem
from faircenter.solver.bounds.relaxation import Relaxation
from faircenter.solver.coarse.leaves import Shape
from faircenter.solver.coarse.root import CoarseRoot
from faircenter.solver.costs.space import OutOfTime, Space
from faircenter.solver.kernels.hashing import row_hashes
from faircenter.solver.search.incumbent import Incumbent

# A plain pass over this many pairs takes a few seconds.
_PLAIN_PAIRS = 2e10


def settle_root(relaxation: Relaxation, patient: bool) -> tuple[bool, dict[str, Any]]:
    """Work on the root if cells pay. Return whether that ends the run, and notes for its details.

    Only a `patient` caller, who asked for a gap, is left with plain passes that would take minutes.
    """
    space, root = relaxation.space, relaxation.root
    shape = Shape.if_cells_pay(space)
    if shape is None:
        return False, {}
    try:
        coarse = CoarseRoot(relaxation, shape)
        coarse.raise_bound()
        optimal = coarse.polish()
    except OutOfTime:
        return True, {}
    closed = root.bound >= relaxation.target
    if len(root.candidates) * len(space.clients.rows) <= _PLAIN_PAIRS:
        return closed and optimal, {}
    if patient and not closed:
        return False, {}
    return True, {} if optimal else {"local_optimum": False}


def warm_up_cells() -> None:
    """Compile or load the kernels for cells and duplicates, which no small problem reaches."""
    problem = Problem(np.random.default_rng(0).normal(size=(9000, 2)), k=2)
    row_hashes(problem.points)
    space, shape = Space(problem, Context(threads=1)), Shape.of(problem)
    assert shape is not None
    relaxation = Relaxation(space, Incumbent(space, np.arange(2)), 0.01, searching=True)
    CoarseRoot(relaxation, shape).raise_bound()
