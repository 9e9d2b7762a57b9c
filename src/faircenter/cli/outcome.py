"""Solving a request, and finding what its quotas cost."""

import time
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from faircenter import solving
from faircenter.algorithms.table import ALGORITHMS
from faircenter.cli.progress import progress
from faircenter.cli.request import Request
from faircenter.cli.search import Search
from faircenter.errors import NoSolutionFound
from faircenter.problem import Problem, Solution
from faircenter.solver.readiness import get_ready, is_large
from faircenter.solving import solve

# The rest of a time limit is kept for the solve without quotas.
_MAIN_SHARE = 0.7
_WARM_ROWS = 20
_ADVICE = "Ctrl-C stops with the best answer so far, and --time-limit sets a time for that"


@dataclass(frozen=True)
class Price:
    """The cost under the quotas over the best cost found without them.

    `low` and `high` enclose the ratio of the two optima, where both solves prove a bound.
    """

    ratio: float | None
    free_cost: float
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True, eq=False)
class Selection:
    """`nearest` is each row's place in `rows`, `distances` how far away that is."""

    request: Request
    algorithm: str
    solution: Solution
    price: Price | None
    cut_short: bool
    nearest: np.ndarray
    distances: np.ndarray
    interrupted: bool = False

    @property
    def rows(self) -> np.ndarray:
        """The chosen rows, as indices into the table."""
        return self.request.task.rows(self.solution.centers)

    @property
    def seats(self) -> list[int]:
        return self.request.task.members[self.rows].sum(axis=0).tolist()

    @property
    def represented(self) -> list[int]:
        return np.bincount(self.nearest).tolist()

    @property
    def farthest(self) -> int:
        """The row that sets the cost under the objective "center"."""
        return int((self.distances * self.request.problem.weights).argmax())

    @property
    def weights(self) -> list[float]:
        """The weight of the rows that each chosen row represents."""
        return np.bincount(self.nearest, self.request.problem.weights).tolist()


def select(
    request: Request, algorithm: str, seed: int, time_limit: float | None, gap: float | None
) -> Selection:
    task, problem = request.task, request.problem
    _check_one_per(request, algorithm)
    priced = bool(task.quotas or task.households) and ALGORITHMS[algorithm].kind != "free"
    baseline = "certified" if algorithm == "certified" or problem.objective == "center" else "ls0"
    if time_limit is not None:
        with progress("preparing the solver"):
            _warm_up({algorithm, baseline}, problem)
    options: dict[str, Any] = {"seed": seed} | ({} if gap is None else {"gap": gap})
    start, search = time.monotonic(), Search(task, problem)
    share = time_limit and time_limit * (_MAIN_SHARE if priced else 1)
    with progress(f"choosing {problem.k} of {problem.n:,} rows", search.figures, _ADVICE):
        solution = search.run(solve, algorithm, share, **options)
    price, cut_short, interrupted = None, search.cut_short, search.interrupted
    if priced and not interrupted:
        rest = time_limit and max(0.0, start + time_limit - time.monotonic())
        free = _solve_free(
            request, baseline, rest, options if baseline == algorithm else {"seed": seed}
        )
        price = _price(solution, free.answer, problem.k) if free.answer else None
        cut_short, interrupted = cut_short or free.cut_short, free.interrupted
    assigned = _assign(request, solution)
    return Selection(request, algorithm, solution, price, cut_short, *assigned, interrupted)


def _check_one_per(request: Request, algorithm: str) -> None:
    problem = request.problem
    if request.task.households and not ALGORITHMS[algorithm].at_most:
        able = (
            n for n, it in ALGORITHMS.items() if it.applies(problem.objective, problem.metric, True)
        )
        raise ValueError(f"{algorithm} cannot honour --one-per; these can: {', '.join(able)}")


def _warm_up(names: set[str], problem: Problem) -> None:
    large = is_large(problem.n * problem.n_clients, problem.points.shape[1], problem.k)
    points = np.random.default_rng(0).uniform(1, 80, (_WARM_ROWS, 2))
    small = Problem(points, points < 40, [1, 1], 3, problem.objective, metric=problem.metric)
    for name in names:
        if ALGORITHMS[name].applies(problem.objective, problem.metric):
            get_ready(name, problem.objective, large)
            solving.solve(small, name, threads=1)  # for what only this metric needs


def _solve_free(
    request: Request, name: str, limit: float | None, options: dict[str, Any]
) -> Search:
    task = replace(request.task, quotas=[], members=request.task.members[:, :0], households=())
    search = Search(task, task.problem(request.problem.objective))
    with (
        suppress(NoSolutionFound, KeyboardInterrupt),
        progress("without quotas, for the price of fairness", search.figures),
    ):
        search.run(solve, name, limit, **options)
    return search


def _price(fair: Solution, free: Solution, k: int) -> Price:
    # Any k centres that meet the quotas are also an answer without them.
    free_cost = min(free.cost, fair.cost) if len(fair.centers) == k else free.cost
    if free_cost == 0:
        return Price(1.0 if fair.cost == 0 else None, free_cost)
    if fair.lower_bound is None or not free.lower_bound:
        return Price(fair.cost / free_cost, free_cost)
    low, high = max(1.0, fair.lower_bound / free_cost), fair.cost / free.lower_bound
    return Price(fair.cost / free_cost, free_cost, low, max(high, fair.cost / free_cost))


def _assign(request: Request, solution: Solution) -> tuple[np.ndarray, np.ndarray]:
    nearest, costs = (column[:, 0] for column in request.problem.nearest(solution.centers))
    # Of two chosen rows that are alike, each stands for itself.
    nearest[request.task.rows(solution.centers)] = np.arange(len(solution.centers))
    return nearest, np.sqrt(costs) if request.problem.objective == "means" else costs
