"""The covering problem as an integer program, for many seats, where its relaxation is strong."""

import numpy as np
from scipy import sparse

from faircenter.context import Context
from faircenter.solver.feasibility.highs import INFEASIBLE, run_highs
from faircenter.solver.kernels.cover_tree import COVERED, OPEN, REFUTED

# The work of HiGHS for a call, and for each entry of the matrix: to solve the relaxation, to
# finish the root with its cuts, and at a later node.
_CALL, _RELAXATION, _ROOT, _NODE = 1e7, 1e3, 1e5, 600.0


class Program:
    """A row that asks for most of the k seats is stated as a ceiling on the few other columns."""

    def __init__(self, bits: np.ndarray, demands: np.ndarray, k: int) -> None:
        self._k, flip = k, 2 * demands > k
        padded = np.pad(flip, (0, -len(flip) % 64))
        self._bits = bits ^ np.packbits(padded, bitorder="little").view(np.uint64)
        self._entries = int(np.bitwise_count(self._bits).sum())
        self._lower = np.append(np.where(flip, 0, demands), k)
        self._upper = np.append(np.where(flip, k - demands, np.inf), k)

    def least_work(self, whole: bool) -> float:
        return _CALL + (_ROOT if whole else _RELAXATION) * self._entries

    def solve(
        self, context: Context, work: float, whole: bool
    ) -> tuple[int, np.ndarray | None, float]:
        """The verdict, the columns of a cover, and the work. Unless `whole`, it only refutes."""
        n, m = len(self._bits), len(self._lower) - 1
        meets = np.unpackbits(self._bits.view(np.uint8), axis=1, count=m, bitorder="little")
        rows = sparse.csr_array(np.vstack([meets.T, np.ones(n, np.uint8)]))
        node, was_cut_short = _NODE * rows.nnz, context.cut_short
        result = run_highs(
            context,
            {"node_limit": int(min(work / node, 1e9)) + 1, "mip_detect_symmetry": False},
            c=np.zeros(n),
            constraints=(rows, self._lower, self._upper),
            bounds=(0, self._k),
            integrality=int(whole),
        )
        context.cut_short = was_cut_short or context.expired()  # a limit on nodes is no clock
        # SciPy gives no count of nodes without a solution.
        done = self.least_work(whole) + (work if whole else 0)
        if whole and result.x is not None:
            return COVERED, np.repeat(np.arange(n), np.rint(result.x).astype(int)), done
        return REFUTED if result.status == INFEASIBLE else OPEN, None, done
