"""Simulated annealing and descent on truncated costs: no client pays more than its radius."""

import math

import numpy as np

from faircenter.solver import tuning
from faircenter.solver.costs.costs import Costs
from faircenter.solver.costs.lists import Lists
from faircenter.solver.kernels.annealing import Adaptation, Schedule, anneal
from faircenter.solver.search.rule import FORBIDDING, SwapRule

# Work between two looks at the clock. Each call serves all clients afresh, so less wastes more.
_CALL_WORK = 5e7
# The work of a sweep, in readings of a tile: for each tile, and for each visit.
_READS_PER_TILE, _READS_PER_VISIT = 2, 20
# The sweeps that a descent is taken to need, and the most in one call, which ends any cycle.
_USUAL_DESCENT, _LONGEST_DESCENT = 3, 32


def anneal_on_lists(
    costs: Costs,
    lists: Lists,
    rule: SwapRule,
    starts: list[np.ndarray],
    sweeps: int,
    temperature: float,
    penalties: np.ndarray | None,
    rng: np.random.Generator,
) -> np.ndarray | None:
    """The best centres within the rule that any start leads to, if one does.

    The first `temperature` and the `penalties` are in the unit of the lists. The first start adapts
    the penalties in place. Without them, no swap may break a quota.
    """
    annealer, rows = _Annealer(costs, lists, rule), lists.facilities
    streams = [np.random.default_rng(seed) for seed in rng.integers(2**62, size=len(starts))]
    own_penalties = [penalties] + [
        None if penalties is None else penalties.copy() for _ in starts[1:]
    ]
    results: dict[int, tuple[float, int, np.ndarray]] = {}

    def search(start: int) -> float:
        if start and costs.effort.hurried():
            return 0.0
        stream, centers = streams[start], rows.searchsorted(starts[start])
        cost, centers = annealer.cool(centers, sweeps, temperature, own_penalties[start], stream)
        if rule.met_by(rows[centers]):
            cost, centers = annealer.descend(centers, stream)
        results[start] = cost, start, rows[centers]  # a tie goes to the earlier start
        return (sweeps + _USUAL_DESCENT) * annealer.sweep_work

    costs.effort.run(search, range(len(starts)), len(starts) * annealer.sweep_work)
    cost, _, centers = min(results.values())
    return centers if cost < np.inf else None


def sweep_work(lists: Lists) -> float:
    reads = _READS_PER_TILE * lists.size + _READS_PER_VISIT * len(lists.facilities)
    return tuning.READ_WORK * reads


class _Annealer:
    """Calls the kernel a few sweeps at a time. Centres are positions among the lists."""

    def __init__(self, costs: Costs, lists: Lists, rule: SwapRule) -> None:
        self._effort, self._rule = costs.effort, rule
        self._tiles, self._rows = lists.tiles, lists.facilities
        self._radii = costs.rounded_up(lists.radii)
        self._radii[len(lists.radii) :] = 0
        self.sweep_work = sweep_work(lists)
        self._sweeps_per_call = max(int(_CALL_WORK / self.sweep_work), 1)
        self._hard_quotas = rule.for_kernels(None, self._rows)
        self._fixed = Adaptation(len(self._rows), rise=1.0, fall=1.0, highest=FORBIDDING)

    def cool(
        self,
        centers: np.ndarray,
        sweeps: int,
        temperature: float,
        penalties: np.ndarray | None,
        rng: np.random.Generator,
    ) -> tuple[float, np.ndarray]:
        """The lowest cost within the quotas and its centres, or else inf and the last centres."""
        quotas, adaptation = self._hard_quotas, self._fixed
        if penalties is not None:
            quotas = self._rule.for_kernels(penalties, self._rows)
            period = max(len(self._rows) // tuning.PENALTY_UPDATES, 1)
            highest = float(self._radii.sum(dtype=float))
            adaptation = Adaptation(period, tuning.PENALTY_RISE, tuning.PENALTY_FALL, highest)
        calls = math.ceil(sweeps / self._sweeps_per_call)
        cooling = (tuning.COLD / tuning.HOT) ** (1 / max(calls, 1))
        best_cost, best = np.inf, centers
        for call in range(calls):
            if self._effort.hurried():
                break
            visits, seed = rng.permutation(len(self._rows)), int(rng.integers(2**62))
            first = temperature * cooling**call
            schedule = Schedule(math.ceil(sweeps / calls), first, first * cooling, seed)
            found = np.empty_like(centers)
            cost, _ = anneal(
                self._tiles, self._radii, centers, visits, schedule, quotas, adaptation, found
            )
            if cost < best_cost:
                best_cost, best = cost, found
        return best_cost, best

    def descend(self, centers: np.ndarray, rng: np.random.Generator) -> tuple[float, np.ndarray]:
        """From centres within the quotas to a local optimum, and its cost, unless time is short."""
        cold = Schedule(min(self._sweeps_per_call, _LONGEST_DESCENT), 0.0, 0.0, seed=0)
        quotas, previous = self._hard_quotas, np.inf
        while True:
            self._effort.check_clock()
            visits, found = rng.permutation(len(self._rows)), np.empty_like(centers)
            cost, ended = anneal(
                self._tiles, self._radii, centers, visits, cold, quotas, self._fixed, found
            )
            if ended or cost >= previous or self._effort.hurried():
                return cost, found
            previous, centers = cost, found
