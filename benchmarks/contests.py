"""Our local search against the k-medoids packages, as ratios over the problems of a sweep."""

from dataclasses import dataclass
from statistics import geometric_mean

from faircenter.suite.report.sweeps.cases import Case
from faircenter.suite.report.wording import figures, percent


@dataclass(frozen=True)
class Contest:
    """For each problem that both answered: the peer's time and cost over ours, by median seeds."""

    leads: list[float]
    costs: list[float]

    @property
    def speed(self) -> str:
        least, most = (figures(pick(self.leads), 2) for pick in (min, max))
        return f"{least} to {most}"

    @property
    def mean_speed(self) -> str:
        return figures(geometric_mean(self.leads), 2)

    @property
    def cost(self) -> str:
        """The peer's cost beside ours, with its sign."""
        least, most = (f"{pick(self.costs) - 1:+z.2%}" for pick in (min, max))
        return least if least == most else f"{least} to {most}"

    @property
    def our_cost(self) -> str:
        return _at_most(1 / min(self.costs) - 1)

    @property
    def costs_where_faster(self) -> list[float]:
        """The peer's cost over ours, on the problems on which it is faster."""
        return [cost for lead, cost in zip(self.leads, self.costs, strict=True) if lead < 1]

    @property
    def its_cost_where_faster(self) -> str:
        return _at_most(max(self.costs_where_faster) - 1)

    @property
    def lost(self) -> str:
        """On how many of the problems the peer is faster."""
        return f"{len(self.costs_where_faster)} of {len(self.leads)}"


def _at_most(excess: float) -> str:
    return "at no higher cost" if excess < 5e-5 else f"at up to {percent(excess)} more cost"


def contest(cases: list[Case], ours: str, peer: str) -> Contest | None:
    return _contest([(case, ours, peer) for case in cases if _answered(case, ours, peer)])


def at_equal_time(cases: list[Case], ours: str, peer: str) -> Contest | None:
    """On each problem, the peer's cheapest variant that is no slower than ours, or its fastest."""
    chosen = []
    for case in cases:
        variants = [it for it in case.rivals if it.startswith(peer) and _answered(case, ours, it)]
        if variants:
            times = {name: case.spot(name)[0] for name in variants}
            allowed = max(case.spot(ours)[0], min(times.values()))
            in_time = [name for name in variants if times[name] <= allowed]
            chosen.append((case, ours, min(in_time, key=case.excess)))
    return _contest(chosen)


def _answered(case: Case, *names: str) -> bool:
    return all(name in case.rivals and case.rivals[name].mostly_answered for name in names)


def _contest(pairs: list[tuple[Case, str, str]]) -> Contest | None:
    leads = [case.spot(peer)[0] / case.spot(ours)[0] for case, ours, peer in pairs]
    costs = [(1 + case.excess(peer)) / (1 + case.excess(ours)) for case, ours, peer in pairs]
    return Contest(leads, costs) if pairs else None
