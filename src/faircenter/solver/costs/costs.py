"""A problem's weighted costs, as lists, in the way that the plan chose.

Facilities and clients are numbered so that neighbours lie side by side, and clients without weight
are left out. `rows` and `clients` give the problem's numbers.
"""

import logging
from collections.abc import Callable, Iterator
from copy import copy
from queue import Empty, SimpleQueue
from typing import cast

import numpy as np

from faircenter.context import Context
from faircenter.problem import Problem
from faircenter.solver import tuning
from faircenter.solver.costs.dense import dense_lists, dense_scores
from faircenter.solver.costs.effort import Effort, costing_seconds
from faircenter.solver.costs.lists import INFINITY, Lists, ListWriter, empty_tiles, rounded_up
from faircenter.solver.costs.matrix import Matrix
from faircenter.solver.costs.packed import PackedLists
from faircenter.solver.costs.packing import pack, packing_for, widen_packed
from faircenter.solver.costs.points import DENSE_LOSS, Points
from faircenter.solver.kernels.bisection import LEAF
from faircenter.solver.kernels.gather import BATCH, ROOM
from faircenter.solver.kernels.lists import Tiles, entries_below
from faircenter.solver.kernels.rescaling import rescale
from faircenter.solver.kernels.simd import LANES
from faircenter.solver.plan import TILE_BYTES, Plan, choose_plan, packed_plan

log = logging.getLogger("faircenter")


class Costs:
    """social: the groups of these clients, if the cost is that of the dearest group.

    limits: if some pairs are unusable, the weighted cost above which each client's are. Lists
    leave those out.
    """

    def __init__(self, problem: Problem, context: Context) -> None:
        self.problem, self.context, self.k = problem, context, problem.k
        weights = problem.weights if problem.social is None else problem.social.weights
        served = np.flatnonzero(weights) if weights.any() else np.arange(1)
        geometry = problem.geometry
        self.source = (
            Points(geometry, weights, served) if geometry else Matrix(problem, weights, served)
        )
        self.rows, self.unit = self.source.rows, self.source.unit
        self.clients, self.weights = self.source.clients, self.source.weights
        self.social = problem.social and problem.social.of_clients(self.clients)
        self.limits = self._weighted_limits()
        self.facilities = np.arange(problem.n)
        self.position = np.empty(problem.n, np.int64)
        self.position[self.rows] = self.facilities
        self.groups = problem.groups[self.rows]
        # Whether lists are worked out again in float64, as float32 coordinates proved too coarse.
        self.refined = False
        # Lists that are kept between passes, as tiles or else as single pairs.
        self.stored: Lists | None = None
        self.packed: PackedLists | None = None
        # For a sample of the clients, their positions among those that it was drawn from.
        self.sampled: np.ndarray | None = None
        self.pass_work = self.storing_work = 0.0
        self.plans: list[str] = []
        self._room: float = tuning.LIST_BYTES
        self._scratch: SimpleQueue[Tiles] = SimpleQueue()
        self.effort = Effort(context, costing_seconds(problem))

    def __str__(self) -> str:
        return f"{'all' if self.sampled is None else 'a sample of'} {len(self.clients):,} clients"

    def for_clients(self, positions: np.ndarray, weights: np.ndarray) -> "Costs":
        """The costs of some of the clients, under other weights."""
        other = copy(self)
        other.source = self.source.for_clients(positions, weights)
        other.forget_lists()
        other.clients, other.weights, other.sampled = other.source.clients, weights, positions
        other.social = self.social and self.social.of_clients(positions)
        other.limits = other._weighted_limits()
        return other

    def forget_lists(self) -> None:
        self.stored = self.packed = None

    def refine(self) -> None:
        if not self.refined and isinstance(self.source, Points):
            log.info("float32 coordinates are too coarse from here on; costs are taken in float64")
            self.refined = True
            self.forget_lists()

    def list_whole(self, cost: float) -> None:
        """Lists cut a matrix's huge entries short. Let them keep those up to this cost."""
        if isinstance(self.source, Matrix):
            self.source = self.source.listing_up_to(cost)
            if self.source.unit != self.unit:
                self.unit = self.source.unit
                self.forget_lists()

    def exact(self, facilities: np.ndarray, clients: np.ndarray) -> np.ndarray:
        """Unweighted float64 costs, facilities by clients."""
        return self.problem.costs(self.rows[facilities], self.clients[clients])

    def paired(self, facilities: np.ndarray, clients: np.ndarray) -> np.ndarray:
        """The weighted float64 cost of each facility to the client in the same position."""
        costs = self.problem.paired_costs(self.rows[facilities], self.clients[clients])
        return np.multiply(costs, self.weights[clients], out=costs)

    def exact_entries(self, lists: Lists, radii: np.ndarray) -> tuple[np.ndarray, ...]:
        """The listed pairs that may cost at most `radii`: list, client and float64 cost."""
        owners, clients, _ = entries_below(lists.tiles, rounded_up(radii, self.unit))
        return owners, clients, self.paired(lists.facilities[owners], clients)

    def rounded_up(self, values: np.ndarray) -> np.ndarray:
        return rounded_up(values, self.unit)

    def plan(self, facilities: np.ndarray, radii: np.ndarray, passes: float) -> Plan:
        """How to make so many passes over the lists up to `radii`. Stores them if that is best.

        The more has been computed already, the more is expected to follow.
        """
        if self.stored is not None and self.stored.holds(facilities):
            return Plan(True, (), self.stored.only(facilities).size * tuning.READ_WORK)
        if self.packed is not None and self.packed.holds(facilities):
            return packed_plan(self.packed.size * len(facilities) / len(self.packed.facilities))
        plan, tiles = self._choose(facilities, radii, passes)
        if not plan.stored and self._pack(facilities, radii, passes, plan):
            return self.plan(facilities, radii, passes)
        self._note(plan, len(facilities))
        if plan.stored and plan.dense:
            every_pair = dense_lists(self.effort, cast(Points, self.source))
            if self.limits is not None:
                _drop_unusable(every_pair, self.rounded_up(self.limits))
            self._keep(Lists(facilities, every_pair, np.full(len(radii), np.inf)))
        elif plan.stored and not self._store(facilities, radii, radii, tiles):
            return self.plan(facilities, radii, passes)
        return plan._replace(dense=0.0) if plan.stored else plan

    def pack_early(self, radii: np.ndarray) -> None:
        """Where the near pairs will be stored one by one, make that pass first: all others gain."""
        if self.packed is None and len(self.facilities) * len(radii) > tuning.LONG_PASS:
            plan = self._choose(self.facilities, radii, tuning.PASSES)[0]
            if not plan.stored:
                self._pack(self.facilities, radii, tuning.PASSES, plan)

    def time_one_pass(self, radii: np.ndarray) -> None:
        """Under a time limit, find the work of a pass and the machine's speed at it."""
        effort, everyone = self.effort, self.facilities
        if effort.share_of_limit(1) and len(everyone) * len(radii) > tuning.LONG_PASS / 64:
            rows = everyone[len(everyone) // 3 :][: 4 * BATCH]
            counts = effort.work, effort.computed
            plan = self._choose(everyone, radii, 0)[0]
            self.pass_work, (effort.work, effort.computed) = plan.pricing_work, counts
            if plan.dense:
                effort.time(lambda: next(self.dense_scores(radii[: 3 * 1024])))
            else:
                effort.time(lambda: self.compute(rows, radii, lambda *_: None))

    def dense_scores(
        self, multipliers: np.ndarray, parts: int = 1
    ) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        return dense_scores(self.effort, cast(Points, self.source), multipliers, parts)

    def estimate(self, facilities: np.ndarray, radii: np.ndarray) -> tuple[float, float]:
        """The tiles of these lists and the work to compute them, from a few of the facilities."""
        probes, before = facilities[:: 1 + len(facilities) // (2 * BATCH)], self.effort.work
        sizes = self.compute(probes, radii, lambda _, it: it.tiles[1] - it.tiles[0])
        factor = len(facilities) / len(probes)
        return np.concatenate(sizes).sum() * factor, (self.effort.work - before) * factor

    def widen(self, facilities: np.ndarray, needed: np.ndarray, wanted: np.ndarray) -> None:
        """Where these facilities' stored lists end before `needed`, store them up to `wanted`."""
        if self.packed is not None and self.packed.holds(facilities):
            clients = np.flatnonzero(needed > self._listed_up_to(self.packed))
            self.packed = widen_packed(self, self.packed, clients, wanted[clients])
            return
        stored = self.stored
        if stored is None or not stored.holds(facilities) or not self._room:
            return
        if (short := needed > self._listed_up_to(stored)).any():
            # Computing a leaf costs the same however many of its clients need it.
            leaves = np.logical_or.reduceat(short, np.arange(0, len(short), LEAF))
            widened = np.repeat(leaves, LEAF)[: len(short)]
            radii = np.where(widened, np.maximum(stored.radii, wanted), stored.radii)
            tiles = stored.size + len(stored.facilities) * widened.sum() / LANES  # at the most
            if tiles * TILE_BYTES > self._room / 8:
                tiles = self.estimate(stored.facilities, radii)[0]
            if tiles * TILE_BYTES > self._room:
                self.stored, self._room = None, self._room / 2
            else:
                self._store(stored.facilities, radii, np.where(widened, radii, -1.0), tiles)

    def ceilings(self, facilities: np.ndarray, wanted: np.ndarray) -> np.ndarray:
        """The radii `wanted`, or less where these facilities' stored lists end sooner."""
        stored = self.stored or self.packed
        if stored is None or not stored.holds(facilities):
            return wanted
        return np.minimum(wanted, self._listed_up_to(stored))

    def lists(self, facilities: np.ndarray, radii: np.ndarray) -> Lists:
        """Raises MemoryError if they are far longer than a working set's should be."""
        if stored := self._covering(facilities, radii):
            whole = np.isinf(cast(Lists, self.stored).radii[0])
            return stored.shortened(self.rounded_up(radii)) if whole else stored
        expected = min(len(facilities) * (len(radii) // LANES + LANES + 1), 4 * len(radii) + ROOM)
        writer = ListWriter(len(facilities), expected, 3 * tuning.LIST_BYTES / TILE_BYTES)
        everything = np.full(len(radii) + LEAF, np.inf, np.float32)
        self.compute(facilities, radii, lambda at, it: writer.write(at, (it.tiles, everything)))
        return Lists(facilities, writer.tiles, radii)

    def each(
        self, facilities: np.ndarray, radii: np.ndarray, digest: Callable[[Lists], np.ndarray]
    ) -> np.ndarray:
        """One pass: what `digest` makes of the lists, an entry for each facility."""
        if len(facilities) == 0:
            return np.zeros(0)
        if (stored := self._covering(facilities, radii)) is None:
            return np.concatenate(self.compute(facilities, radii, lambda _, it: digest(it)))
        work, (starts, ends, *rest) = stored.size * tuning.READ_WORK, stored.tiles
        step = -(-len(facilities) // (1 + int(work / (8 * tuning.CALL_WORK))))
        results = {}

        def read(at: int) -> float:
            part = slice(at, at + step)
            results[at] = digest(Lists(facilities[part], (starts[part], ends[part], *rest), radii))
            return 0.0

        self.effort.work += work
        self.effort.run(read, range(0, len(facilities), step), work)
        return np.concatenate([results[at] for at in sorted(results)])

    def compute(
        self, facilities: np.ndarray, radii: np.ndarray, digest: Callable[[int, Lists], object]
    ) -> list:
        """Compute the lists part by part. `digest` also gets each part's place, and keeps none.

        A client whose radius is negative is not listed.
        """
        facilities = np.ascontiguousarray(facilities)  # or the kernel would be compiled twice
        limits = self.rounded_up(np.maximum(radii, 0))
        limits[: len(radii)] *= radii >= 0
        limits[len(radii) :] = 0
        usable = None if self.limits is None else self.rounded_up(self.limits)
        if usable is not None:
            limits = np.minimum(limits, usable)
        packed, results = self.packed, {}
        if packed and packed.holds(facilities) and (radii <= self._listed_up_to(packed)).all():
            gather = packed.gatherer(limits)
            each = 1 + 4 * packed_plan(packed.size).work / len(packed.facilities)
        else:
            gather = self.source.gatherer(limits)
            each = len(limits) * (1 + (self.source.axes or 0) * tuning.AXIS_WORK)
        # A task is long enough to repay its calls, and short enough to notice the clock and to
        # share the work among threads.
        task_work = min(
            max(len(facilities) * each / 8, 2 * tuning.CALL_WORK), 64 * tuning.CALL_WORK
        )
        step = BATCH * max(int(task_work / each) // BATCH, 1)

        def task(first: int) -> float:
            room = ROOM + BATCH * (len(limits) // LANES + 1)
            scratch, rows, work = self._borrow(room), facilities[first : first + step], 0.0
            while len(rows):
                starts, ends = np.empty(len(rows), np.int64), np.empty(len(rows), np.int64)
                done, spent = gather(rows, (starts, ends, *scratch[2:]))
                lists = Lists(rows[:done], (starts[:done], ends[:done], *scratch[2:]), radii)
                if self.refined:
                    owners, clients, places = entries_below(lists.tiles, limits)
                    scratch[3][places] = self.paired(rows[owners], clients) / self.unit
                    spent += len(places) * 8 * tuning.READ_WORK
                if usable is not None:
                    _drop_unusable(lists.tiles, usable)
                results[first] = digest(first, lists)
                work += spent + lists.size * 2 * tuning.READ_WORK
                first, rows = first + done, rows[done:]
            self._scratch.put(scratch)
            return work

        self.effort.computed += self.effort.run(
            task, range(0, len(facilities), step), len(facilities) * each / 4
        )
        return [results[at] for at in sorted(results)]

    def _weighted_limits(self) -> np.ndarray | None:
        cutoff = self.problem.cutoff
        return None if cutoff is None else cutoff.limits[self.clients] * self.weights

    def _listed_up_to(self, stored: Lists | PackedLists) -> np.ndarray:
        """A list that has all of a client's usable pairs is good for any radius."""
        if self.limits is None:
            return stored.radii
        return np.where(stored.radii >= self.limits, np.inf, stored.radii)

    def _choose(
        self, facilities: np.ndarray, radii: np.ndarray, passes: float
    ) -> tuple[Plan, float]:
        tiles, work = self.estimate(facilities, radii)
        passes += self.effort.computed / (3 * work + 1)
        precise = self.source.dense_loss(self.rounded_up(radii)) < DENSE_LOSS
        pairs = self.problem.n**2 / 2 if precise else np.inf
        whole = len(facilities) == self.problem.n and not self.refined
        per_center, axes = len(facilities) / self.k, self.source.axes
        return choose_plan(tiles, work, per_center, axes, pairs, passes, self._room, whole), tiles

    def _covering(self, facilities: np.ndarray, radii: np.ndarray) -> Lists | None:
        stored = self.stored
        if stored is None or not stored.holds(facilities):
            return None
        if (radii > self._listed_up_to(stored)).any():
            return None
        return stored.only(facilities)._replace(radii=radii)

    def _store(
        self, facilities: np.ndarray, radii: np.ndarray, computed: np.ndarray, tiles: float
    ) -> bool:
        """Keep lists up to `radii`. Where `computed` is negative, they are the stored ones."""
        most = 1.5 * self._room / TILE_BYTES
        writer = ListWriter(len(facilities), int(1.5 * tiles) + 2 * len(facilities), most)
        old = self.stored if (computed < 0).any() else None
        everything = np.full(len(radii) + LEAF, np.inf, np.float32)
        kept = np.zeros_like(everything)
        kept[: len(radii)] = np.where(computed < 0, INFINITY, 0)

        check_pace = self.effort.pacer(len(facilities), 2 * tuning.CAUTION)

        def write(at: int, lists: Lists) -> None:
            check_pace(at + BATCH)
            earlier = [(old.only(lists.facilities).tiles, kept)] if old else []
            writer.write(at, *earlier, (lists.tiles, everything))

        before = self.effort.work
        try:
            self.compute(facilities, computed, write)
        except MemoryError:
            log.info("the stored lists outgrew their memory")
            self.stored, self._room = None, self._room / 2
            return False
        except TimeoutError:
            log.info("there is no time to store lists")
            self._room = 0
            return False
        self._keep(Lists(facilities, writer.tiles, radii))
        self.storing_work = self.effort.work - before
        return True

    def _pack(self, facilities: np.ndarray, radii: np.ndarray, passes: float, plan: Plan) -> bool:
        """Store the near pairs one by one, if that is better than `plan`."""
        if self.refined or not self._room:
            return False
        if (packing := packing_for(self, facilities, radii, passes, plan)) is None:
            return False
        self.forget_lists()
        self.packed = pack(self, facilities, packing)
        if self.packed is None:
            self._room = 0
            return False
        self.storing_work = packing.work
        self._note(packed_plan(self.packed.size), len(facilities))
        self._expect_quick_passes()
        return True

    def _note(self, plan: Plan, facilities: int) -> None:
        if str(plan) not in self.plans[-1:] and self.sampled is None:
            log.info("plan for %d facilities: %s", facilities, plan)
            self.plans = [*self.plans, str(plan)]

    def _keep(self, lists: Lists) -> None:
        self._expect_quick_passes()
        self.stored, self.packed = lists, None
        self.effort.work += lists.size * tuning.STORE_WORK

    def _expect_quick_passes(self) -> None:
        """Stored lists make the proof quick, so less time need be kept for it."""
        if self.sampled is None:
            rest = self.context.remaining() * (1 - 2 * tuning.SEARCH_SHARE)
            self.effort.reserve = min(self.effort.reserve, rest)

    def _borrow(self, tiles: int) -> Tiles:
        """Memory that is used again spares the page faults of a new allocation."""
        try:
            scratch = self._scratch.get_nowait()
        except Empty:
            return empty_tiles(0, tiles)
        return scratch if len(scratch[2]) >= tiles else empty_tiles(0, tiles)


def _drop_unusable(tiles: Tiles, limits: np.ndarray) -> None:
    rescale(tiles, limits, np.ones_like(limits), INFINITY, tiles)
