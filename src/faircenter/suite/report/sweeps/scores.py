"""The tidy table behind every comparison: a score for each algorithm on each common problem."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

from faircenter.suite.report.measures import SHORTEST_TIME, gap, primal_gap
from faircenter.suite.report.runs import Run, made_here
from faircenter.suite.report.seeds import NO_RUNS, runs_of
from faircenter.suite.report.sweeps.cases import Case, quota_words
from faircenter.suite.report.wording import OBJECTIVES, labels


@dataclass(frozen=True)
class Score:
    """One algorithm on one problem. A number is the mean of its seeds, and a flag holds for all.

    The three shares are 1 - reference / cost, and 1 for a run without an answer. Their references
    are the best known cost (`primal_gap`), the best known bound (`distance`), and the run's own
    bound (`gap`).
    """

    case: Case
    runs: list[Run]
    primal_gap: float
    distance: float
    gap: float
    seconds: float
    cpu_seconds: float | None

    @property
    def answered(self) -> bool:
        return all(run.ok for run in self.runs)

    @property
    def at_best(self) -> bool:
        return self.primal_gap == 0

    @property
    def proved(self) -> bool:
        return all(gap(run, run) == 0 for run in self.runs)


@dataclass(frozen=True)
class Track:
    """Problems that are ranked together. A track needs a `name` only beside other tracks."""

    cases: list[Case]
    name: str = ""

    @cached_property
    def runs(self) -> list[Run]:
        return [run for case in self.cases for run in runs_of(case.rivals)]

    @cached_property
    def labels(self) -> dict[str, str]:
        """Every algorithm that was planned, with its name in print."""
        return labels(self.runs)

    @cached_property
    def entrants(self) -> list[str]:
        """One that was skipped everywhere takes no part, and costs the others no problem."""
        return [name for name in self.labels if any(_given(case, name) for case in self.cases)]

    @cached_property
    def common(self) -> list[Case]:
        """The problems that every entrant was given."""
        given = (case for case in self.cases if all(_given(case, name) for name in self.entrants))
        return list(given) if self.entrants else []

    @cached_property
    def scores(self) -> dict[str, list[Score]]:
        """Each entrant's scores, in the order of `common`. Empty if no problem is common."""
        entrants = self.entrants if self.common else []
        return {name: [score(case, name) for case in self.common] for name in entrants}

    @cached_property
    def provers(self) -> list[str]:
        """The entrants that return a bound with their answers."""
        bounding = {run.algorithm for run in self.runs if run.ok and run.lower_bound is not None}
        return [name for name in self.scores if name in bounding]

    @cached_property
    def included(self) -> dict[str, str]:
        """The algorithms that another machine timed, with the file that their runs came from."""
        return {run.algorithm: run.included_from for run in self.runs if run.included_from}

    @property
    def has_yardstick(self) -> bool:
        """Alone and without known costs, an algorithm would be at the best cost everywhere."""
        return len(self.scores) > 1 or all(case.known or case.published for case in self.common)

    @property
    def is_about_proofs(self) -> bool:
        """Whether the entrants are to be judged by their bounds, since all of them return one."""
        return bool(self.provers) and self.provers == list(self.scores)

    @property
    def aims_at_optima(self) -> bool:
        """Whether some entrant proves a third of the problems optimal, and not just a stray one."""
        proved = (sum(score.proved for score in own) for own in self.scores.values())
        return 3 * max(proved, default=0) >= len(self.common)

    @property
    def published_seconds(self) -> list[float]:
        """The published code's time on each common problem that it solved.

        Where none is marked as proved, as with proofs to a tolerance, every timed one counts.
        """
        runs = [case.published for case in self.common if case.published]
        solved = [run for run in runs if run.published_proved] or runs
        return [run.published_seconds for run in solved if run.published_seconds is not None]

    @property
    def reference(self) -> str:
        """What the distances are from."""
        bests = [case.best for case in self.common if case.best.cost is not None]
        bounded = {best.lower_bound is not None for best in bests}
        return "best bound" + " or cost" * (False in bounded) if True in bounded else "best cost"

    @property
    def limit(self) -> float:
        """The seconds that a run was told. Other people's runs may have had more."""
        return max(run.allowed_seconds for run in made_here(self.runs) or self.runs)

    @property
    def objective(self) -> str:
        return self.cases[0].setting.objective


def tracks_of(cases: list[Case], by_demands: bool = True) -> list[Track]:
    """One for each objective and kind of demand; two, if quotas change who competes."""
    found = {case.setting.objective for case in cases if case.rivals}
    objectives = [name for name in OBJECTIVES if name in found] + sorted(found - set(OBJECTIVES))
    tracks = []
    for objective in objectives:
        own = [case for case in cases if case.rivals and case.setting.objective == objective]
        kinds: dict[str, list[Case]] = {}
        for case in own:
            kinds.setdefault(" + ".join(case.setting.demands.kinds) * by_demands, []).append(case)
        for demands, alike in kinds.items():
            sides = _sides(alike)
            for side in sides:
                words = [OBJECTIVES.get(objective, objective)] * (len(objectives) > 1)
                words += [demands or "no demand"] * (len(kinds) > 1)
                words += [quota_words(side)] * (len(sides) > 1)
                tracks.append(Track(side, " ".join(words)))
    return tracks


def score(case: Case, algorithm: str) -> Score:
    runs = [run for run in case.rivals[algorithm].runs if run.status != "skipped"]

    def mean_share(share: Callable[[Run], float | None]) -> float:
        shares = (share(run) if run.ok else None for run in runs)
        return fmean(1.0 if value is None else value for value in shares)

    return Score(
        case,
        runs,
        mean_share(lambda run: primal_gap(run.cost or 0, case.best.cost or 0)),
        mean_share(case.best.distance),
        mean_share(lambda run: gap(run, run)),
        fmean(map(charged_seconds, runs)),
        _mean_if_known(map(_charged_cpu_seconds, runs)),
    )


def charged_seconds(run: Run) -> float:
    """A failure takes all the time that the run was told, and no run takes more.

    Otherwise giving up early would pay, and a run that waits to be killed would be charged more
    than one that watches the clock.
    """
    seconds = (run.seconds or 0) if run.ok else run.allowed_seconds
    return max(min(seconds, run.allowed_seconds or seconds), SHORTEST_TIME)


def _charged_cpu_seconds(run: Run) -> float | None:
    """At the run's own rate of CPU time to wall time; a failure is charged one core's."""
    if run.cpu_seconds is None and run.ok:
        return None
    rate = (run.cpu_seconds or 0) / max(run.seconds or 0, SHORTEST_TIME)
    return charged_seconds(run) * (rate if run.ok else 1)


def _mean_if_known(numbers: Iterable[float | None]) -> float | None:
    numbers = list(numbers)
    known = [number for number in numbers if number is not None]
    return fmean(known) if len(known) == len(numbers) else None


def _given(case: Case, algorithm: str) -> bool:
    return case.rivals.get(algorithm, NO_RUNS).started


def _sides(cases: list[Case]) -> list[list[Case]]:
    fair, free = ([case for case in cases if case.setting.fair == side] for side in (True, False))
    with_quotas, without = (
        {name for case in side for name in case.rivals if _given(case, name)}
        for side in (fair, free)
    )
    return [cases] if with_quotas == without else [side for side in (fair, free) if side]
