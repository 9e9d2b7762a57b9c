"""The algorithms of a track in their order, with intervals and tests."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean

from faircenter.suite.report import inference
from faircenter.suite.report.inference import Interval
from faircenter.suite.report.runs import Run, is_leaderboard, select, values
from faircenter.suite.report.sweeps.cases import Case, cases_of
from faircenter.suite.report.sweeps.scores import Score, Track, tracks_of

# Mean distances that agree to so many decimals are a tie, and not an accident of summing.
_TIED_TO = 10


@dataclass(frozen=True)
class Standing:
    """One algorithm over the common problems of a track."""

    algorithm: str
    scores: list[Score]

    @cached_property
    def primal_gap(self) -> float:
        return fmean(score.primal_gap for score in self.scores)

    @property
    def answered_primal_gap(self) -> float | None:
        """The mean over the problems that it answered; None if there are none."""
        gaps = [score.primal_gap for score in self.scores if score.answered]
        return fmean(gaps) if gaps else None

    @cached_property
    def primal_gap_interval(self) -> Interval | None:
        return inference.mean_interval([score.primal_gap for score in self.scores])

    @cached_property
    def seconds(self) -> float:
        return inference.shifted_geometric_mean([score.seconds for score in self.scores])

    @cached_property
    def seconds_interval(self) -> Interval | None:
        return inference.shifted_interval([score.seconds for score in self.scores])

    @property
    def cpu_seconds(self) -> float | None:
        """None unless it was recorded with every answer."""
        known = [score.cpu_seconds for score in self.scores if score.cpu_seconds is not None]
        recorded = any(run.cpu_seconds is not None for own in self.scores for run in own.runs)
        whole = recorded and len(known) == len(self.scores)
        return inference.shifted_geometric_mean(known) if whole else None

    def count(self, flag: str) -> int:
        """The problems on which a flag of `Score` holds: answered, at_best or proved."""
        return sum(getattr(score, flag) for score in self.scores)


@dataclass(frozen=True)
class Ranking:
    """By the mean distance from the best known cost. Time breaks ties, if one machine took it."""

    track: Track

    @cached_property
    def standings(self) -> list[Standing]:
        """The best first."""
        unordered = (Standing(name, scores) for name, scores in self.track.scores.items())
        return sorted(unordered, key=self._merit)

    def rank(self, standing: Standing) -> int:
        return 1 + sum(self._merit(other) < self._merit(standing) for other in self.standings)

    @cached_property
    def cost_tests(self) -> dict[frozenset[str], float]:
        """The adjusted p-value of each pair of algorithms; empty with too few problems."""
        scores = self.track.scores
        return inference.paired_tests(
            {name: [score.primal_gap for score in scores[name]] for name in scores}
        )

    @cached_property
    def time_tests(self) -> dict[frozenset[str], float]:
        """The same for the ratios of times, among the algorithms that ran on this machine."""
        return inference.paired_tests(
            {
                name: [math.log(score.seconds) for score in scores]
                for name, scores in self.track.scores.items()
                if name not in self.track.included
            }
        )

    def _merit(self, standing: Standing) -> tuple[float, float]:
        return round(standing.primal_gap, _TIED_TO), 0 if self.track.included else standing.seconds


@dataclass(frozen=True)
class Sweep:
    """All that a sweep's tables, figure and words are made from."""

    name: str
    runs: list[Run]

    @classmethod
    def of(cls, runs: list[Run], name: str) -> "Sweep":
        return cls(name, select(runs, experiment=name))

    @cached_property
    def cases(self) -> list[Case]:
        if not is_leaderboard(self.runs):
            return cases_of(self.runs, self.name)
        # An algorithm that ignores the quotas solves a problem that is not in the contest.
        cases = cases_of(_with_refusals(self.runs), self.name)
        return [case for case in cases if case.setting.fair or case.setting.demands]

    @cached_property
    def rankings(self) -> list[Ranking]:
        return list(map(Ranking, tracks_of(self.cases, by_demands=not is_leaderboard(self.runs))))

    @property
    def question(self) -> str:
        """As the preset asks it; empty if it does not."""
        asked = values(self.runs, "question")
        beam = "Does the beam help the FPT algorithms?" if self.name == "beam" else ""
        return " ".join(asked[0].split()) if asked else beam


def _with_refusals(runs: list[Run]) -> list[Run]:
    """A skip becomes a failure, or whoever declines the large instances would drop them for all.

    It stays a skip if the algorithm took no instance at all, or if nobody could have the dataset.
    """
    started = [run for run in runs if run.status != "skipped"]
    algorithms, datasets = values(started, "algorithm"), values(started, "dataset")
    return [
        replace(run, status="refused")
        if run.status == "skipped" and run.algorithm in algorithms and run.dataset in datasets
        else run
        for run in runs
    ]
