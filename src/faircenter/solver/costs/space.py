"""Sums over clients for many facilities at once: threaded, in bounded memory and never too high."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial

import numpy as np

from faircenter.context import Context, Item, Result
from faircenter.problem import Problem
from faircenter.solver.costs.matrix import Matrix
from faircenter.solver.costs.rounded import RoundedPoints
from faircenter.solver.costs.samples import Clients, Sampler
from faircenter.solver.kernels.exact import exact_capped_sums

# A task is long enough to dwarf its overhead, and short enough to notice the clock.
_TASK_PAIRS = 2**24
_EXACT_TASK_PAIRS = 2**21
_THREAD_PAIRS = 2**20
# A multiple of the exact kernel's block, so that rounding does not depend on the threads.
_CLIENT_PIECE = 2**13
# Rough seconds, per client and unit of work, to cost the answer once the search has stopped.
_FINISHING_SECONDS = 8e-9
# A few answers are still compared then, on a sample of the clients.
_COMPARED_ANSWERS = 3


class OutOfTime(Exception):
    """The time limit passed in mid-search. Algorithms catch it and return their best so far."""


class Space:
    """A problem's costs, computed as they are needed.

    Sums come from float32 where that is accurate enough. They are then slightly too low and never
    too high, so a facility that looks useless is useless.
    """

    # Whether a facility's work grows with the clients near it alone.
    is_sparse = False

    def __init__(self, problem: Problem, context: Context) -> None:
        self.problem = problem
        self.context = context
        self.facilities = np.arange(problem.n)
        served = np.flatnonzero(problem.weights) if problem.weights.any() else np.arange(1)
        self.clients = Clients(served, problem.weights[served])
        self._sampler = Sampler(problem, self.clients)
        self.matrix = Matrix.given(problem)
        self.axes = 0 if problem.geometry is None else problem.geometry.facilities.shape[1]
        costed = problem.n_clients + _COMPARED_ANSWERS * min(problem.n_clients, 2**14)
        self._reserve = _FINISHING_SECONDS * costed * _finishing_work(problem.k, self.axes)

    @cached_property
    def rounded(self) -> RoundedPoints | None:
        return RoundedPoints.if_accurate(self.problem)

    def out_of_time(self) -> bool:
        return self.context.expired(self._reserve)

    def check_clock(self) -> None:
        if self.out_of_time():
            raise OutOfTime

    def sample(self, size: int, rng: np.random.Generator) -> Clients:
        return self._sampler.sample(size, rng)

    @property
    def scores_exactly(self) -> bool:
        """Whether `scores` are exact even where that was not asked for."""
        return self.rounded is None

    def matrix_for(self, exact: bool) -> Matrix | None:
        """The matrix, if there is one and it is accurate enough."""
        return None if exact and self.problem.geometry is not None else self.matrix

    def costs(self, facilities: np.ndarray, clients: Clients, exact: bool = True) -> np.ndarray:
        """Unweighted costs. Threads share the clients, since the facilities are few."""
        rows, problem = clients.rows, self.problem
        if (matrix := self.matrix_for(exact)) is not None:
            return matrix.costs(facilities, rows)
        if self.context.free_threads == 1 or len(rows) < 2 * _CLIENT_PIECE:
            return problem.costs(facilities, rows)
        pieces = [rows[at : at + _CLIENT_PIECE] for at in range(0, len(rows), _CLIENT_PIECE)]
        return np.hstack(self.context.map(partial(problem.costs, facilities), pieces))

    def scores(self, multipliers: np.ndarray, facilities: np.ndarray, exact: bool) -> np.ndarray:
        """Σ_j min(0, weight_j · cost(f, j) - multipliers_j) for each facility."""
        sums = self.capped_sums(multipliers / self.clients.weights, facilities, exact=exact)
        return sums - multipliers.sum()

    def capped_sums(
        self,
        caps: np.ndarray,
        facilities: np.ndarray | None = None,
        clients: Clients | None = None,
        *,
        exact: bool = False,
    ) -> np.ndarray:
        """Σ_j weight_j · min(cost(f, j), caps_j) for each facility, by default all of them.

        `caps` has one entry for each of `clients`, by default `self.clients` (those with weight).
        """
        facilities = self.facilities if facilities is None else facilities
        clients = self.clients if clients is None else clients
        both, ends = np.stack([caps, caps]), np.array([len(caps)])
        return self.segment_sums(facilities, clients, both, ends, lambda _, s: s[0, 0], exact=exact)

    def segment_sums(
        self,
        facilities: np.ndarray,
        clients: Clients,
        caps: np.ndarray,
        ends: np.ndarray,
        digest: Callable[[np.ndarray, np.ndarray], np.ndarray],
        *,
        exact: bool = False,
    ) -> np.ndarray:
        """Capped sums under two rows of caps, for each segment of consecutive clients.

        `digest(rows, sums)` gets a chunk of facilities and its sums (cap, segment, facility), and
        keeps what it needs, a row for each facility. Raises `OutOfTime` when the clock says so.
        """

        def exact_sums(rows: np.ndarray) -> np.ndarray:
            costs = self.costs(rows, clients)
            return exact_capped_sums(costs, clients.weights, caps, ends)

        sums_of: Callable[[np.ndarray], np.ndarray] = exact_sums
        chunk = min(max(_EXACT_TASK_PAIRS // len(clients.rows), 4), 1024)
        if (matrix := self.matrix_for(exact)) is not None:
            sums_of = partial(matrix.sums, clients, caps, ends)
        elif not exact and self.rounded is not None:
            sums_of = self.rounded.summer(clients.rows, clients.weights, caps, ends)
            # Long rows of clients come from main memory, so each must serve many facilities.
            chunk = 256 * min(max(_TASK_PAIRS // (256 * len(clients.rows)), 1), 8)

        def task(start: int) -> np.ndarray:
            self.check_clock()
            rows = np.array(facilities[start : start + chunk], np.intp)
            return digest(rows, sums_of(rows))

        starts = range(0, max(len(facilities), 1), chunk)
        return np.concatenate(self.map(task, starts, len(facilities) * len(clients.rows)))

    def map(
        self, task: Callable[[Item], Result], items: Sequence[Item], pairs: int
    ) -> list[Result]:
        """Run the tasks, on threads if about `pairs` costs make that worth starting them."""
        return self.context.map(task, items) if pairs >= _THREAD_PAIRS else list(map(task, items))


def _finishing_work(k: int, axes: int) -> float:
    """Centres cost little each but for their axes, and a tree finds the nearest of very many."""
    return 16 + axes + (min(k, 1024) if 0 < axes <= 6 else k) * (0.5 + axes / 64)
