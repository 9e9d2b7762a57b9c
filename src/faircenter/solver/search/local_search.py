"""Local search by single swaps: float32 lists propose, and exact costs decide."""

import logging
from copy import copy, deepcopy
from typing import NamedTuple

import numpy as np

from faircenter.solver import tuning
from faircenter.solver.costs import working_set
from faircenter.solver.costs.assignment import Assignment, assign
from faircenter.solver.costs.costs import Costs
from faircenter.solver.costs.passes import best_swaps
from faircenter.solver.costs.points import DENSE_LOSS
from faircenter.solver.costs.sets import among, union
from faircenter.solver.search.annealing import anneal_on_lists
from faircenter.solver.search.exact_swaps import TOLERANCE, best_exact_swap
from faircenter.solver.search.rule import SwapRule
from faircenter.solver.search.social_annealing import anneal_socially

log = logging.getLogger("faircenter")


class _Pass(NamedTuple):
    """For each facility, a lower bound on what its best swap adds to the cost of `served`."""

    served: Assignment
    facilities: np.ndarray
    changes: np.ndarray


class LocalSearch:
    """`served` holds the best centres so far, which keep to the rule. The clock may cut in.

    `coarser` is the search on a sample of the clients that this one began with, if any.
    `latest` is where the last annealing or descent ended, whether or not that was better.
    """

    def __init__(
        self,
        costs: Costs,
        rule: SwapRule,
        served: Assignment,
        rng: np.random.Generator,
    ) -> None:
        self.costs, self.rule, self.served, self.rng = costs, rule, served, rng
        self.swaps, self._watched = 0, False
        self.coarser: LocalSearch | None = None
        # The radii that clients turned out to need, where shorter lists misled the search.
        self._needed = np.zeros(len(costs.clients))
        self._rows = self.latest = served.centers
        self._last_pass: _Pass | None = None

    @property
    def cost(self) -> float:
        return self.served.cost

    def radii(self, served: Assignment, stretch: float = 1.0, heat: float = 0.0) -> np.ndarray:
        """How far lists should go for a search from these centres. A hot one strays further."""
        margins = served.margins(self.costs.weights) * max(heat / tuning.HOT, 1)
        extra = np.minimum(stretch * (served.third - served.first), margins)
        return np.maximum(served.first + extra, self._needed)

    def assign(self, centers: np.ndarray) -> Assignment:
        served = assign(self.costs, centers, self.radii(self.served, 2.0))
        if served.shortfall > 2 * DENSE_LOSS * served.cost:
            self.costs.refine()
        return served

    def offer(self, served: Assignment) -> bool:
        """Keep these centres if they keep to the rule at a lower cost."""
        if served.cost >= self.cost * (1 - TOLERANCE / 2) or not self.rule.met_by(served.centers):
            return False
        self.swaps += int((served.centers != self.served.centers).sum())
        self.served = served
        self._needed = np.minimum(self._needed, 2 * self._useless)
        if self._watched:
            self.watch()
        return True

    def watch(self) -> None:
        """Report these centres to the run's context, and all better ones."""
        self._watched = True
        self.costs.context.report(self.costs.rows[self.served.centers], self.cost)

    def search_among(
        self,
        rows: np.ndarray,
        starts: list[np.ndarray] | None = None,
        sweeps: int = 0,
        heat: float = tuning.HOT,
        penalties: np.ndarray | None = None,
        around: Assignment | None = None,
    ) -> bool:
        """Anneal for so many sweeps over `rows`, then descend. Returns whether that saved anything.

        It begins at each of `starts`, by default at the best centres, and at a temperature of
        `heat` times the value of a seat. With `penalties` it may break quotas on the way. Lists
        are made to suit `around`.
        """
        costs, before, around = self.costs, self.cost, self.tamed(around or self.served)
        anneal = anneal_on_lists if costs.social is None else anneal_socially
        if sweeps and costs.limits is not None:  # penalties that stayed high would be walls
            self._needed = np.minimum(self._needed, (self._needed + costs.limits) / 2)
        wanted = self.radii(around, heat=heat)
        temperature = heat * around.seat_value / costs.unit
        penalties = None if penalties is None else penalties / costs.unit
        starts = starts or [self.served.centers]
        rows = union(rows, self.served.centers, *starts)
        self._rows = rows
        while self.cost > 0:
            needed = np.maximum(around.first, self._needed)
            costs.widen(rows, needed, wanted)
            lists = costs.lists(rows, np.maximum(needed, costs.ceilings(rows, wanted)))
            centers = anneal(
                costs, lists, self.rule, starts, sweeps, temperature, penalties, self.rng
            )
            if centers is None or np.array_equal(centers, self.served.centers):
                break
            trial = self.assign(centers)
            self.offer(trial)
            self.latest = centers
            # No client pays more than its radius on lists, so they hid this much of the cost.
            hidden = np.maximum(trial.first - lists.radii, 0)
            if hidden.sum() <= max(before - self.cost, trial.cost - self.cost, 0) / 4:
                break
            if costs.effort.hurried() or not self._lengthen(hidden > 0, lists.radii, trial, wanted):
                break
            wanted = np.maximum(wanted, self.radii(self.tamed(trial)))
            starts, sweeps = [centers], 0
        return self.cost < before

    def tamed(self, other: Assignment) -> Assignment:
        """Where it has a pair that alone costs more than the best centres, the radius stands in."""
        if other is self.served or other.third.max() <= self._useless:
            return other
        return other.tamed(self._useless, self.radii(self.served))

    @property
    def _useless(self) -> float:
        """No better centres have a pair that costs more."""
        return max(self.cost, self.served.first.max())

    def _lengthen(
        self, misled: np.ndarray, radii: np.ndarray, trial: Assignment, wanted: np.ndarray
    ) -> bool:
        """Give these clients longer lists, unless that is of no use any more.

        The radius of a client that is left unreached is its penalty, which rises step by step.
        """
        stepped = tuning.RADIUS_RISE * radii + tuning.RADIUS_STEP * self.served.seat_value
        longer = np.minimum(
            np.maximum(trial.second, wanted), np.minimum(stepped, 2 * self._useless)
        )
        self._needed = np.where(misled, longer, self._needed)
        return bool((misled & (longer > radii)).any())

    def promising(self) -> np.ndarray:
        """The centres and the last working set."""
        return union(self._rows, self.served.centers)

    def fork(self) -> "LocalSearch":
        """A search that goes on from here as this one would, whatever this one does meanwhile."""
        other = copy(self)
        other.costs, other.rng = copy(self.costs), deepcopy(self.rng)
        other.served, other._last_pass = deepcopy(self.served), None
        other.costs.effort, other._watched = copy(self.costs.effort), False
        return other

    def nominees(
        self, facilities: np.ndarray, served: Assignment, penalties: np.ndarray | None
    ) -> np.ndarray:
        """A working set of those facilities whose swaps seem best, by a race or else by a pass.

        If that would take too long, it is over a part of the facilities.
        """
        costs, quotas, radii = self.costs, self.rule.for_kernels(penalties), self.radii(served)
        size = working_set.size_of(costs, facilities, radii)
        if len(facilities) <= size:
            return facilities
        plan = working_set.plan_for(costs, facilities, radii, size)
        racing = working_set.samples_pay(costs, plan, facilities, size)
        effort, work = costs.effort, working_set.race_work(costs, plan) if racing else plan.work
        # It may take a third of the time that is left for the search.
        if effort.hurried(seconds := 3 * effort.seconds_for(work)):
            share = max((costs.context.remaining() - effort.reserve) / seconds, 1 / len(facilities))
            facilities = facilities[:: int(1 + 1 / share)]
        if not racing:
            if served is self.served:
                changes = self._swap_changes(facilities)
            else:
                changes = best_swaps(costs, facilities, served, quotas)
            return working_set.most_promising(facilities, changes, size)

        def judge(sample: Costs, factors: np.ndarray, rows: np.ndarray) -> np.ndarray:
            return best_swaps(sample, rows, served.of_sample(sample.sampled, factors), quotas)

        masses = working_set.importance(costs, served)
        return working_set.race(costs, plan, facilities, size, masses, judge, self.rng)

    @property
    def settled(self) -> bool:
        """Whether a pass has shown that no swap saves enough for float32 to tell."""
        last, served = self._last_pass, self.served
        if (
            last is None
            or last.served is not served
            or last.facilities is not self.costs.facilities
        ):
            return False
        return bool(last.changes.min() >= -served.rounding)

    def confirm(self, facilities: np.ndarray, most_work: float = np.inf) -> bool:
        """Swap until no facility of these would lower the cost. False if work or time ran out."""
        costs = self.costs
        most_work += costs.effort.work
        while self.cost > 0:
            size = working_set.size_of(costs, facilities, radii := self.radii(self.served))
            plan = working_set.plan_for(costs, facilities, radii, size)
            if costs.effort.work + plan.work > most_work or costs.effort.hurried():
                return False
            changes = self._swap_changes(facilities, plan.cells)
            doubtful = facilities[changes < -TOLERANCE * self.cost]
            log.info("search: cost %.8g, %d facilities may lower it", self.cost, len(doubtful))
            saved = changes.min() < -self.served.rounding and self.search_among(
                working_set.most_promising(facilities, changes, size)
            )
            if not (saved or self._swap_exactly(doubtful)):
                break
            if not plan.stored and len(facilities) > 2 * tuning.THINNING * size:
                self._follow_up(
                    working_set.most_promising(facilities, changes, tuning.THINNING * size), size
                )
        return True

    def _swap_changes(self, facilities: np.ndarray, cells: tuple[int, ...] = ()) -> np.ndarray:
        """A pass for the best centres, unless the last was one. A centre's own entry is inf."""
        last, served = self._last_pass, self.served
        if last is None or last.served is not served or last.facilities is not facilities:
            changes = best_swaps(self.costs, facilities, served, self.rule.for_kernels(None), cells)
            changes[among(facilities, served.centers)] = np.inf
            self._last_pass = last = _Pass(served, facilities, changes)
        return last.changes

    def _follow_up(self, shortlist: np.ndarray, size: int) -> None:
        """One swap often makes room for the next nearby, which a shortlist is enough to find."""
        while True:
            changes = self._swap_changes(shortlist)
            rows = working_set.most_promising(shortlist, changes, size // 2)
            if changes.min() >= 0 or not self.search_among(rows):
                return

    def _swap_exactly(self, rows: np.ndarray) -> bool:
        """Make the swaps with `rows` that are too fine for float32. False if there is none."""
        before = self.cost
        while len(rows):
            centers, rows = best_exact_swap(self.costs, self.served, self.rule, rows)
            if centers is None or self.offer(trial := self.assign(centers)):
                continue
            # The swap only seemed good, since some second lowest costs were known too low.
            misjudged = trial.first > self.served.second
            if not misjudged.any():
                break
            self._needed = np.where(misjudged, np.maximum(self._needed, trial.second), self._needed)
            self.served.raise_second(trial, misjudged)
        return self.cost < before
