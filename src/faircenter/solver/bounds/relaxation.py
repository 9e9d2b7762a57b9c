"""The state of a proof: the bound to be reached, and what has been set aside on the way."""

from dataclasses import replace
from itertools import chain

import numpy as np

from faircenter.problem import Problem
from faircenter.solver import tuning
from faircenter.solver.bounds.constraints import Constraints
from faircenter.solver.bounds.first import first_node
from faircenter.solver.bounds.node import Node
from faircenter.solver.bounds.pricing import Pricer, Pricing
from faircenter.solver.costs.points import DENSE_LOSS
from faircenter.solver.costs.sets import union, without
from faircenter.solver.plan import Plan
from faircenter.solver.search.local_search import LocalSearch

# A gap this small counts as none.
_CLOSED = 1e-9


class Relaxation:
    """Bounds nodes against the incumbent, which is the best answer of `search`.

    floor: the least bound of any answer that has been set aside.
    useful: the facilities that may be in an answer that is cheaper than the incumbent.
    scales: for each client, the size of its multiplier's steps.
    """

    def __init__(self, search: LocalSearch, gap: float) -> None:
        self.search, self.costs = search, search.costs
        self.constraints = Constraints(search.rule)
        self.pricer = Pricer(self.costs, self.constraints)
        self.floor, self.useful = np.inf, self.costs.facilities
        self.steps = self.passes = 0
        self.gap = max(gap * (1 - _CLOSED), _CLOSED, 32 * self.pricer.rounding)
        self._whole = _costs_are_whole(self.costs.problem) and search.cost < 2**50
        self._fit_lists()
        self.root, self.seat_scale, self.least_scales = first_node(search)
        self.scales, self._first_cost = self.least_scales, search.cost

    @property
    def target(self) -> float:
        """A node whose bound reaches this cannot spoil the gap."""
        cost = self.search.cost
        return min(cost * (1 - self.gap), np.nextafter(cost - 1, cost) if self._whole else cost)

    def gap_at(self, bound: float) -> float:
        """The share of the incumbent's cost that this bound lacks."""
        return 1 - bound / self.search.cost if self.search.cost > 0 else 0.0

    def proved(self, bound: float) -> float:
        """What holds for all answers, given a bound on those that were not set aside."""
        bound = min(bound, self.floor, self.search.cost)
        return float(np.ceil(bound) if self._whole else bound)

    def report(self, bound: float) -> None:
        centers, cost = self.costs.rows[self.search.served.centers], self.search.cost
        if self.costs.sampled is None:
            self.costs.context.report(centers, cost, self.proved(bound) or None)

    def restart(self) -> bool:
        """Begin the root anew if the answer that gave its multipliers and steps was far off."""
        if not 0 < self.search.cost < tuning.RESTART * self._first_cost:
            return False
        self._fit_lists()
        root, (fresh, self.seat_scale, self.least_scales) = self.root, first_node(self.search)
        root.multipliers, root.prices = fresh.multipliers, fresh.prices
        root.support, root.shares = fresh.support, fresh.shares
        root.group_weights = fresh.group_weights
        self.scales, self._first_cost = self.least_scales, self.search.cost
        return True

    def start_from(self, coarse: "Relaxation") -> None:
        """Take over the root of a relaxation on a sample of the clients, if it does better.

        A client offers as much above what it pays as the sampled one next to it does.
        """
        theirs, weights = coarse.search.served, coarse.costs.weights
        positions = np.asarray(coarse.costs.sampled)
        served = self.search.tamed(self.search.assign(theirs.centers))
        everyone = np.arange(len(self.scales))
        after = np.minimum(positions.searchsorted(everyone), len(positions) - 1)
        sides = np.array([np.maximum(after - 1, 0), after])
        apart = np.abs(positions[sides] - everyone) + len(everyone) * (
            theirs.nearest[sides] != served.nearest
        )
        like = np.where(apart[0] < apart[1], *sides)
        plain = coarse.plain_multipliers(coarse.root)
        offers = ((plain - theirs.first) / weights)[like] * self.costs.weights
        multipliers = np.maximum(served.first + offers, 0)
        capped = (plain <= theirs.second * 1.001)[like]
        multipliers = np.where(capped, np.minimum(multipliers, served.second), multipliers)
        multipliers *= coarse.root.factors(self.costs)
        lifted = replace(
            coarse.root,
            candidates=self.root.candidates,
            forced=self.root.forced,
            multipliers=multipliers,
            bound=0.0,
        )
        rows = union(self.search.promising(), lifted.support)
        if len(rows) > self.costs.k:
            self.root = max(lifted, self.root, key=lambda it: self.pricer.price(it, rows).bound)

    def plain_multipliers(self, node: Node) -> np.ndarray:
        """In the units of the plain costs, and no higher than a client's usable pairs."""
        factors, limits = node.factors(self.costs), self.costs.limits
        plain = node.multipliers / np.where(factors > 0, factors, 1)
        return plain if limits is None else np.minimum(plain, limits)

    def scales_at(self, node: Node) -> np.ndarray:
        """The sizes of the steps of the node's multipliers.

        A multiplier past its client's limit is the price of being reached at all. That has nothing
        to do with the client's weight and may be huge, so its steps grow with it.
        """
        factors, limits = node.factors(self.costs), self.costs.limits
        scales = self.scales * factors
        if limits is None:
            return scales
        excess = node.multipliers - limits * factors
        usual = self.seat_scale * self.costs.k / len(scales)
        growing = np.maximum(np.maximum(scales, usual), tuning.EXCESS_SCALE * excess)
        return np.where(excess >= 0, growing, scales)

    def is_open(self, node: Node) -> bool:
        """If not, the node is accounted for: its one answer is offered, or its bound is noted."""
        k = self.costs.k
        if node.bound >= self.target:
            self.floor = min(self.floor, node.bound)
        elif len(node.forced) < k < len(node.candidates):
            return True
        elif k in (len(node.forced), len(node.candidates)):
            only = node.forced if len(node.forced) == k else node.candidates
            if self.search.rule.met_by(only):
                self.search.offer(served := self.search.assign(only))
                self.floor = min(self.floor, served.cost)
        return False

    def prove(self, node: Node, plan: Plan, seat: float = 0.0) -> Pricing:
        """Price all candidates, raise the bound, and fix what the reduced costs decide."""
        self.passes += 2 * len(node.candidates) > len(self.costs.facilities)
        pricing = self._price_all(node, plan, seat)
        served = self.search.served
        rounding = served.rounding
        if 0 < self.target - pricing.bound < rounding and self.gap * served.cost < 8 * rounding:
            pricing = max(
                [pricing, *self._without_rounding(node, pricing)], key=lambda it: it.bound
            )
        node.bound = max(node.bound, pricing.bound)
        if node is self.root:
            with_each = pricing.bound + np.maximum(pricing.reduced, 0)
            self.useful = without(self.useful, pricing.rows[with_each >= self.search.cost])
            self.report(node.bound)
        return self._fix(node, pricing) if node.bound < self.target else pricing

    def _fit_lists(self) -> None:
        """If even the incumbent pays a huge entry, the bound must see such entries whole."""
        search, unit = self.search, self.costs.unit
        self.costs.list_whole(search.served.first.max())
        if self.costs.unit != unit:
            search.served = search.assign(search.served.centers)

    def _price_all(self, node: Node, plan: Plan, seat: float) -> Pricing:
        """Under a time limit, a long first pass goes in parts that each leave a bound."""
        parts, rows = 1, node.candidates
        if self.costs.effort.share_of_limit(1) and not (node.bound or plan.cells):
            long_passes = int(plan.pricing_work / tuning.LONG_PASS)
            parts = min(1 + 4 * long_passes, len(self.scales) // 512 + 1, tuning.MOST_PARTS)
        dense = bool(plan.dense) and node.bound < self.search.cost * (1 - 2 * DENSE_LOSS)
        if parts == 1 and not dense:
            return self.pricer.price(node, rows, plan.cells, seat)
        for pricing in self.pricer.price_in_parts(node, rows, parts, dense):
            node.bound = max(node.bound, pricing.bound)
            if parts > 1:
                self.report(node.bound)
        return pricing

    def _without_rounding(self, node: Node, pricing: Pricing) -> list[Pricing]:
        """Exact bounds, also for multipliers moved to where the picks' own cost is the bound.

        That is between each client's two lowest costs, which float32 misses in the last digit.
        """
        served, near = self.search.assign(pricing.rows[pricing.picks]), node.multipliers
        self.search.offer(served)
        if served.shortfall > self.target - pricing.bound > 0 and self.costs.stored is not None:
            self.costs.refine()
        snapped = np.clip(near, *served.lowest[:2] * node.factors(self.costs))
        close = np.abs(snapped - near) < 1e-3 * self.scales_at(node) + 1e-4 * near
        # One multiplier past the end of its stored list would have all lists computed again.
        snapped = node.weighted(self.costs).ceilings(
            node.candidates, np.where(close, snapped, near)
        )
        trials = node, replace(node, multipliers=snapped)
        return [self.pricer.price_exactly(it, node.candidates) for it in trials]

    def _fix(self, node: Node, pricing: Pricing) -> Pricing:
        """Reduced-cost fixing: a choice that would lift the bound to the target is set aside."""
        otherwise = pricing.bound + np.abs(pricing.reduced)
        # At the root, the cost is the limit: what is set aside then cannot weaken the bound.
        decided = otherwise >= (self.search.cost if node is self.root else self.target)
        self.floor = min(self.floor, otherwise.min(where=decided, initial=np.inf))
        node.forced = pricing.rows[decided & (pricing.reduced < 0)]
        kept = ~decided | (pricing.reduced < 0)
        node.candidates, picks = pricing.rows[kept], kept.cumsum()[pricing.picks] - 1
        return pricing._replace(rows=node.candidates, picks=picks, reduced=pricing.reduced[kept])


def _costs_are_whole(problem: Problem) -> bool:
    """Then so is the optimum, and a bound may be rounded up."""
    given = chain([problem.weights], problem.points)
    is_sum = problem.social is None
    return is_sum and problem.clients is None and all((row == np.floor(row)).all() for row in given)
