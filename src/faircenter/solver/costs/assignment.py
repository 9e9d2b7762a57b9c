"""Which centre serves each client, and at what exact cost."""

import statistics

import numpy as np

from faircenter.core.nearest import nearest_centers
from faircenter.core.social import SocialCost
from faircenter.solver import tuning
from faircenter.solver.costs.costs import Costs
from faircenter.solver.kernels.bisection import LEAF
from faircenter.solver.kernels.lists import SUM_ERROR, keep_lowest, nearest_two


class Assignment:
    """For each client: the slot of its `nearest` centre, and its three lowest weighted costs.

    `first` is exact. `second` is exact or too low, where it lies far away, and `third` is rough.
    `cost` is the problem's: the sum of `first`, or with `social` the cost of the dearest group.
    """

    def __init__(
        self,
        centers: np.ndarray,
        nearest: np.ndarray,
        lowest: np.ndarray,
        social: SocialCost | None = None,
    ) -> None:
        self.centers, self.nearest, self.lowest = centers, nearest, lowest
        self.first, self.second, self.third = lowest
        self.cost = float(
            self.first.sum() if social is None else social.of_groups(self.first).max()
        )
        # What float32 took off that cost.
        self.shortfall = 0.0

    @property
    def rounding(self) -> float:
        """About how far float32 lists can misjudge a sum over the clients."""
        return 8 * (self.shortfall + SUM_ERROR * self.cost)

    def per_center(self, values: np.ndarray) -> np.ndarray:
        return np.bincount(self.nearest, values, len(self.centers))

    def shares(self, values: np.ndarray) -> np.ndarray:
        """Each client's share of the sum over its cluster."""
        return values / np.maximum(self.per_center(values), 1e-300)[self.nearest]

    def margins(self, weights: np.ndarray) -> np.ndarray:
        """How much more a client can pay before a swap that costs it so much is hopeless."""
        shares = self.shares(weights) + self.shares(self.first)
        return shares * (tuning.REACH / 2 * self.per_center(self.first).max())

    @property
    def losses(self) -> np.ndarray:
        """What closing each centre would cost."""
        return self.per_center(self.second - self.first)

    @property
    def seat_value(self) -> float:
        """What a typical centre saves. Clusters that lie apart would inflate a mean."""
        mean_cost = self.cost / len(self.centers)
        return min(statistics.median(self.losses.tolist()), mean_cost) or mean_cost

    def raise_second(self, after_swap: "Assignment", clients: np.ndarray) -> None:
        """These clients pay more than `second` after one swap, so their true second is no less."""
        self.second[clients] = after_swap.first[clients]
        np.maximum(self.third, self.second, out=self.third)

    def tamed(self, useless: float, ceilings: np.ndarray) -> "Assignment":
        """With each cost above `useless` lowered to its client's ceiling.

        A penalty or a huge entry would otherwise set the size of every radius, step and heat.
        """
        if self.third.max() <= useless:
            return self
        lowest = np.where(self.lowest > useless, np.minimum(self.lowest, ceilings), self.lowest)
        tame = Assignment(self.centers, self.nearest, np.maximum.accumulate(lowest))
        if self.first.max() <= useless:
            tame.cost, tame.shortfall = self.cost, self.shortfall
        return tame

    def of_sample(self, positions: np.ndarray | None, factors: np.ndarray) -> "Assignment":
        return Assignment(
            self.centers, self.nearest[positions], self.lowest[:, positions] * factors
        )


def assign(costs: Costs, centers: np.ndarray, radii: np.ndarray | None = None) -> Assignment:
    """`radii` are a guess at the clients' third lowest costs. None is reported above that."""
    count, wanted = len(costs.clients), 0.0 if radii is None else radii
    if radii is None:
        probes = _ranked(costs, centers, np.arange(0, count, LEAF))[1][2]
        radii = np.repeat(probes, LEAF)[:count] * costs.weights
    order = np.argsort(centers)
    radii = costs.ceilings(centers, radii)
    lists = costs.lists(centers[order], radii)
    rough = np.tile(costs.rounded_up(radii), (3, 1))
    keep_lowest(lists.tiles, *rough)
    lowest = np.minimum(rough[:, :count] * np.float64(costs.unit), radii)
    # The third is raised past rounding, or clients with three equal costs would all be missed.
    rough_cost, third = lowest[0].copy(), np.minimum(lowest[2] * 1.001, radii, out=lowest[2])
    owners, clients, exact = costs.exact_entries(lists, third)
    nearest, first, second = nearest_two(order[owners], clients, exact, count)
    lowest[0], lowest[1] = first, np.minimum(second, third)
    # A client whose lists end too soon is costed against all centres.
    missed = np.flatnonzero(first > third)
    if len(missed):
        nearest[missed], ranked = _ranked(costs, centers, missed)
        lowest[:, missed] = ranked * costs.weights[missed]
    costs.effort.work += 8 * tuning.READ_WORK * (len(exact) + count) + tuning.CALL_WORK
    found = Assignment(centers, nearest, lowest, costs.social)
    if costs.social is not None and costs.limits is not None:  # for a client in no group
        found.cost = max(found.cost, found.first.max(initial=0, where=found.first > costs.limits))
    found.shortfall = float((found.first - rough_cost).sum(where=rough_cost < radii * (1 - 1e-6)))
    # No centres that are better than these have a pair that costs more than all of theirs.
    useless = max(found.cost, found.first.max())
    if found.third.max() > useless:
        return found.tamed(useless, np.maximum(found.first + found.margins(costs.weights), wanted))
    return found


def _ranked(costs: Costs, centers: np.ndarray, clients: np.ndarray) -> tuple[np.ndarray, ...]:
    """The nearest centre and the three lowest unweighted costs, of which none is inf."""
    nearest, lowest = np.empty(len(clients), np.int64), np.empty((3, len(clients)))
    each = len(centers) * (2 + 4 * (costs.source.axes or 0) * tuning.AXIS_WORK)
    step = 1 + int(16 * tuning.CALL_WORK / each)

    def rank(at: int) -> float:
        part = clients[at : at + step]
        slots, ranked = nearest_centers(
            lambda rows, columns: costs.exact(rows, part[columns]), None, len(part), centers, 3
        )
        nearest[at : at + step], lowest[:, at : at + step] = slots[:, 0], ranked.T
        return len(part) * each

    costs.effort.run(rank, range(0, len(clients), step), len(clients) * each)
    for rank_missing in range(len(centers), 3):
        lowest[rank_missing] = 2 * lowest[rank_missing - 1] + lowest[0].mean()
    return nearest, lowest
