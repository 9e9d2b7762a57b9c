"""Our local search against the k-medoids packages, as ratios over the problems of a sweep."""

from dataclasses import dataclass
from statistics import geometric_mean

from faircenter.suite.report.sweeps.cases import Case
from faircenter.suite.report.wording import figures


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


def contest(cases: list[Case], ours: str, peer: str) -> Contest | None:
    both = [case for case in cases if _answered(case, ours, peer)]
    leads = [case.spot(peer)[0] / case.spot(ours)[0] for case in both]
    costs = [(1 + case.excess(peer)) / (1 + case.excess(ours)) for case in both]
    return Contest(leads, costs) if both else None


def _answered(case: Case, *names: str) -> bool:
    return all(name in case.rivals and case.rivals[name].mostly_answered for name in names)
