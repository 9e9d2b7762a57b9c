"""A run's trace: the cost of each better answer that it had on the way, and when."""

from collections.abc import Sequence
from typing import Any

from faircenter.suite.planning.plan import Run
from faircenter.suite.running.check import cost_of, fault_of_centers
from faircenter.suite.running.instances import Arrays

MOST_POINTS = 100
FEWEST_POINTS = 10
# Coordinate differences that the check of one trace may take: about half a minute.
_CHECKING_WORK = 10**10
# Seconds. Times below this count as alike when the trace is thinned.
_RESOLUTION = 1e-4

Stamped = tuple[float, Sequence[int]]


class Trace:
    """Answers with their times, thinned to an even spread on a logarithmic clock.

    The first and the last always stay. An answer that goes leaves the one before it standing for
    longer, so thinning never flatters a run.
    """

    def __init__(self, arrays: Arrays, k: int) -> None:
        # One place is kept for an answer that is returned without having been reported.
        self._room = _cap(arrays, k) - 1
        self.answers: list[Stamped] = []

    def add(self, seconds: float, centers: Sequence[int]) -> None:
        self.answers.append((seconds, centers))
        if len(self.answers) > self._room:
            times = [moment + _RESOLUTION for moment, _ in self.answers]
            holes = [after / before for before, after in zip(times, times[2:], strict=False)]
            del self.answers[1 + holes.index(min(holes))]


def checked_trace(
    answers: list[Stamped], outcome: dict[str, Any], arrays: Arrays, run: Run
) -> list[list[float]]:
    """[seconds, cost] for each valid improvement, down to the cost of the checked `outcome`.

    An answer that is cheaper than the final one was given up by the run, and does not count.
    """
    instance, final = run.instance, outcome["cost"]
    points: list[list[float]] = []
    for seconds, answer in [*answers, (outcome["seconds"], outcome["centers"])]:
        centers = list(answer)
        if fault_of_centers(centers, arrays, instance.k, run.competitor.kind):
            continue
        is_final = sorted(centers) == outcome["centers"]
        cost = final if is_final else cost_of(arrays, centers, instance.objective)
        if final <= cost and (not points or cost < points[-1][1]):
            points.append([round(min(seconds, outcome["seconds"]), 6), cost])
    return points


def _cap(arrays: Arrays, k: int) -> int:
    if arrays.points is None:
        return FEWEST_POINTS
    clients = arrays.points if arrays.clients is None else arrays.clients
    work = k * (arrays.points.shape[1] if arrays.metric == "precomputed" else clients.size)
    return max(FEWEST_POINTS, min(MOST_POINTS, _CHECKING_WORK // work))
