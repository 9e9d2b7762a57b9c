"""The records as typed rows, and the few ways in which the report slices them."""

import json
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, TypeVar

from faircenter.records import read_runs
from faircenter.suite.report.deadline import soft_limit
from faircenter.suite.report.demands import Demands
from faircenter.suite.report.items import LEADERBOARD

Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True)
class Run:
    """A row of runs.csv. An empty number is None."""

    preset: str
    experiment: str
    panel: str
    dataset: str
    algorithm: str
    options: str
    kind: str
    objective: str
    n: int | None
    d: int | None
    t: int | None
    k: int | None
    at_least: str
    instance: int | None
    seed: int | None
    status: str
    message: str
    cut_short: bool
    seconds: float | None
    cost: float | None
    lower_bound: float | None
    centers: str
    details: str
    credit: str
    hardware: str
    cpu: str
    threads: int | None
    memory_mb: int | None
    requested_threads: int | None
    requested_memory_mb: int | None
    time_limit: float | None
    commit: str
    versions: str
    finished_at: str
    cores: float | None = None
    peak_mb: float | None = None
    metric: str = "euclidean"
    quota_scale: float | None = 1.0
    at_most: str = ""
    published: float | None = None
    published_seconds: float | None = None
    published_proved: bool = False
    best_known: str = "{}"
    trace: str = "[]"
    probe_seconds: float | None = None
    cpu_seconds: float | None = None
    deadline: float | None = None
    included_from: str = ""
    question: str = ""
    family: str = ""
    quota_rule: str = ""
    shortened: str = "{}"
    max_distance: float | None = None
    individually_fair: float | None = None
    fair_to: str = ""
    total_cost: float | None = None
    fair_ratio: float | None = None
    # The row's place in its file. It orders the sweeps as their preset does, and nothing else.
    position: int = field(default=0, compare=False)

    @property
    def ok(self) -> bool:
        return self.status == "ok"

    @property
    def outcome(self) -> str:
        """The status, with `cut_short` for an answer that the clock hurried."""
        return "cut_short" if self.ok and self.cut_short else self.status

    @property
    def finished(self) -> bool:
        return self.outcome == "ok"

    @property
    def ran_out_of_time(self) -> bool:
        return self.outcome in ("timeout", "cut_short")

    @property
    def cuts(self) -> dict[str, list[float]]:
        """What a shortened protocol took from the run: each setting, as used and in full."""
        return json.loads(self.shortened or "{}")

    @property
    def stopped_early(self) -> bool:
        """Whether it met a limit that was shortened, which is not the paper's timeout."""
        return self.ran_out_of_time and "timeout" in self.cuts

    @property
    def is_infeasible(self) -> bool:
        """Whether it gave no answer because there is none."""
        gave_up = self.status == "not_found" and self.detail("feasible") is False
        return self.status == "infeasible" or gave_up

    @property
    def completed(self) -> bool:
        """Whether its time is that of the whole task. A feasibility method may rightly say no."""
        return self.finished or (self.kind == "feasibility" and self.is_infeasible)

    @property
    def allowed_seconds(self) -> float:
        """The limit that the algorithm was told. It is killed later, at `time_limit`."""
        return self.deadline or soft_limit(self.time_limit or 0)

    @property
    def size(self) -> int:
        """k*, the number of centres returned."""
        return len(self.centers.split())

    @property
    def tight(self) -> bool:
        """Whether the run is of our row with planted quotas, in Figure 2's companion."""
        return self.panel.startswith("tight-")

    @property
    def varied(self) -> str:
        """The size that its panel varies: n, k or t."""
        return self.panel.rpartition("-")[2]

    @property
    def has_quotas(self) -> bool:
        """Whether a quota can rule out any k centres."""
        capped = any(int(most) < (self.k or 0) for most in self.at_most.split())
        return capped or any(map(int, self.at_least.split()))

    @property
    def demands(self) -> Demands:
        return Demands(self.max_distance, self.individually_fair, self.fair_to)

    @property
    def identity(self) -> tuple:
        """What makes two rows the same run, in another panel or on other hardware."""
        instance = (
            self.dataset,
            self.instance,
            self.objective,
            self.metric,
            self.n,
            self.t,
            self.k,
            *(self.demands or ()),
        )
        quotas = (self.at_least, self.at_most, self.quota_scale, self.tight, self.family)
        return (self.experiment, self.algorithm, self.options, *instance, *quotas, self.seed)

    def option(self, name: str) -> Any:
        return json.loads(self.options or "{}").get(name)

    def detail(self, name: str) -> Any:
        return json.loads(self.details or "{}").get(name)


def load_runs(path: str | Path) -> list[Run]:
    frame = read_runs(path).reset_index(names="position")
    frame = frame[[column.name for column in fields(Run)]]
    cells = frame.astype(object).where(frame.notna(), None)
    runs = (Run(*row) for row in cells.itertuples(index=False))
    # The order of the file must not show in what is drawn.
    return sorted(runs, key=lambda run: (repr(run.identity), run.panel))


def select(runs: Iterable[Run], **wanted: Any) -> list[Run]:
    """The runs whose attributes have these values; a tuple allows any of its members."""
    allowed = {name: it if isinstance(it, tuple) else (it,) for name, it in wanted.items()}
    return [run for run in runs if all(getattr(run, name) in it for name, it in allowed.items())]


def group(runs: Iterable[Run], key: Callable[[Run], Key]) -> dict[Key, list[Run]]:
    groups = defaultdict(list)
    for run in runs:
        groups[key(run)].append(run)
    return dict(groups)


def distinct(runs: Iterable[Run]) -> list[Run]:
    """Each run once: a run that two panels share has a row in both."""
    return [same[0] for same in group(runs, lambda run: run.identity).values()]


def made_here(runs: Iterable[Run]) -> list[Run]:
    """Without other people's runs, which say nothing about this machine or this code."""
    return select(runs, included_from="")


def is_leaderboard(runs: Iterable[Run]) -> bool:
    return values(runs, "preset") == [LEADERBOARD]


def values(runs: Iterable[Run], name: str) -> list:
    """The different values of an attribute, sorted, without the empty one."""
    return sorted({getattr(run, name) for run in runs} - {None, ""})


def times(runs: Iterable[Run]) -> list[float]:
    """The seconds of the runs that finished."""
    return [run.seconds for run in runs if run.finished and run.seconds is not None]


def datasets_of(runs: Iterable[Run], experiment: str) -> dict[str, list[Run]]:
    """Smallest dataset first, unread ones last."""
    groups = group(select(runs, experiment=experiment), lambda run: run.dataset)
    order = sorted(groups, key=lambda name: (values(groups[name], "n") or [float("inf")], name))
    return {name: groups[name] for name in order}


def by_dataset(runs: Iterable[Run], experiment: str) -> dict[str, dict[str, Run]]:
    """Dataset, then algorithm, to its run of the lowest seed. Smallest dataset first."""
    latest_first = sorted(runs, key=lambda run: -(run.seed or 0))
    groups = datasets_of(latest_first, experiment)
    return {name: {run.algorithm: run for run in own} for name, own in groups.items()}
