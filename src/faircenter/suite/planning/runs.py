"""What is planned: an instance, a run on it, and the job that holds runs."""

import hashlib
import json
import math
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any
from urllib.parse import quote

from faircenter.suite.data.spec import DatasetSpec, Published
from faircenter.suite.planning.competitors import Competitor
from faircenter.suite.planning.known import Known
from faircenter.suite.planning.settings import Hardware, Settings
from faircenter.tables.modelling.demands import Demands

AUTHORS_FAMILIES = ("drawn", "worst-case")


def digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=str).encode()).hexdigest()[:24]


@dataclass(frozen=True, eq=False)
class Instance:
    """A dataset (`spec`, and no `n` yet) or a synthetic point. No objective: memberships only.

    metric: None for the dataset's own. quota_rule: None for the dataset's own quotas.
    family: of a synthetic point. largest_quota: for the authors' families, which draw up to it.
    swept_demands: None for the dataset's own.
    compares_radii: its sweep sets `individually_fair`, if not for this very instance.
    """

    n: int | None
    t: int
    k: int
    objective: str | None
    replicate: int = 0
    panels: tuple[str, ...] = ("",)
    spec: DatasetSpec | None = None
    metric: str | None = None
    quota_scale: float = 1
    quota_rule: str | None = None
    family: str = "feasible"
    largest_quota: int | None = None
    swept_demands: Demands | None = None
    compares_radii: bool = False

    def __str__(self) -> str:
        if not self.spec:
            family = f"{self.family} " if self.is_of_the_authors else ""
            return f"n={self.n:,} t={self.t} k={self.k} {family}instance {self.replicate}"
        changes = (
            self.k != self.spec.k and f"k={self.k}",
            self.quota_scale != 1 and f"quota_scale={self.quota_scale:g}",
            self.quota_rule,
            self.objective != "median" and self.objective,
            self.metric,
            *(f"{key}={value}" for key, value in self._demands_in_use.items()),
        )
        return " ".join([self.spec.name, *(change for change in changes if change)])

    @property
    def name(self) -> str:
        """Of a dataset's instance, in best-known.csv and as a folder, such as va-median-k6."""
        assert self.spec is not None
        scale = self.quota_scale != 1 and f"quotas{self.quota_scale:.15g}"
        parts = (self.spec.name, self.objective, f"k{self.k}", scale, self.quota_rule, self.metric)
        demands = (key + quote(value, safe="") for key, value in self._demands_in_use.items())
        return "-".join(part for part in (*parts, *demands) if part)

    @property
    def demands(self) -> Demands:
        if self.swept_demands is not None:
            return self.swept_demands
        return self.spec.demands if self.spec else Demands()

    @property
    def _demands_in_use(self) -> dict[str, str]:
        numbers = asdict(self.demands)
        columns = ",".join(numbers.pop("fair_to"))
        texts = {key: f"{number:.15g}" for key, number in numbers.items() if number is not None}
        return texts | ({"fair_to": columns} if columns else {})

    @property
    def has_fair_radii(self) -> bool:
        """Whether they are computed, and each answer's worst ratio to them is shown."""
        return self.compares_radii or self.demands.individually_fair is not None

    @property
    def planted(self) -> bool:
        return self.family == "planted"

    @property
    def is_of_the_authors(self) -> bool:
        return self.family in AUTHORS_FAMILIES

    @cached_property
    def seed(self) -> int:
        point = (self.n, self.t, self.k, self.replicate, *["planted"] * self.planted)
        return 0 if self.spec else int(digest(*point), 16) % 2**31

    @cached_property
    def at_least(self) -> tuple[int, ...] | None:
        """Before a `quota_rule` deals them to other groups, for which it needs the data."""
        if not self.spec:
            return None
        # In floating point, 0.29 of 100 seats would be 28.
        factor = Fraction(self.k, self.spec.k) * Fraction(str(self.quota_scale))
        return tuple(math.floor(seats * factor) for seats in self.spec.at_least)

    @cached_property
    def at_most(self) -> tuple[int, ...] | None:
        if not self.spec or self.spec.at_most is None:
            return None
        factor = Fraction(self.k, self.spec.k)
        return tuple(math.ceil(seats * factor) for seats in self.spec.at_most)

    @property
    def has_upper_quotas(self) -> bool:
        return self.spec is not None and self.spec.has_upper_quotas

    @property
    def has_quotas(self) -> bool:
        if self.spec is None or self.at_least is None:
            return True
        has_fixed_rows = bool(self.spec.keep or self.spec.given_rows)
        return any(self.at_least) or self.has_upper_quotas or has_fixed_rows

    @property
    def metric_in_use(self) -> str:
        return self.metric or (self.spec.metric if self.spec else "euclidean")

    @property
    def published(self) -> Published | None:
        """A published cost, if it is about this very problem."""
        if not (self.spec and self.objective) or self.metric not in (None, "precomputed"):
            return None
        if (self.quota_scale != 1 or self.quota_rule) and any(self.spec.at_least):
            return None
        if self.demands != self.spec.demands:
            return None
        return self.spec.published_at(self.objective, self.k)

    @cached_property
    def identity(self) -> str:
        """Stored records are filed under this, so what is new enters only where it is used."""
        spec = self.spec
        data = (spec.fingerprint, self.at_least, self.at_most) if spec else (self.n, self.seed)
        family = self.is_of_the_authors and (self.family, self.largest_quota)
        settings = (self.metric, self.planted, self.quota_rule, family, self._demands_in_use)
        unusual = filter(None, settings)
        return digest(data, self.t, self.k, self.objective, *unusual)

    def is_answered_by(self, kind: str) -> bool:
        """Whether an algorithm of this kind must return k centres within the quotas."""
        return kind == "fair" or (kind == "free" and not self.has_quotas)

    def best_known(self, kind: str, settings: Settings) -> Known | None:
        listed = self.spec and self.is_answered_by(kind)
        return settings.best_known.get(self.identity) if listed else None

    def lies_beyond(self, other: "Instance") -> bool:
        """Whether this is a larger point than `other` in a panel that shows both."""
        if self.n is None or other.n is None or not set(self.panels) & set(other.panels):
            return False
        steps = (self.n - other.n, self.t - other.t, self.k - other.k)
        return min(steps) >= 0 and max(steps) > 0


@dataclass(frozen=True, eq=False)
class Run:
    """`repeat` counts an experiment's `seeds` from 0.

    shortened: each setting that a shortened protocol cut, with its value and the full protocol's.
    """

    instance: Instance
    competitor: Competitor
    hardware: Hardware
    timeout: float
    repeat: int = 0
    shortened: dict[str, tuple[float, float]] = field(default_factory=dict)

    def __str__(self) -> str:
        seed = f", seed {self.seed}" if self.repeat else ""
        return f"{self.competitor.name} on {self.instance}{seed}"

    @property
    def seed(self) -> int:
        return self.instance.seed + self.repeat

    @property
    def answers_its_instance(self) -> bool:
        """Whether it must return k centres within the instance's quotas."""
        return self.instance.is_answered_by(self.competitor.kind)

    def best_known(self, settings: Settings) -> Known | None:
        return self.instance.best_known(self.competitor.kind, settings)

    @cached_property
    def key(self) -> str:
        """All that decides the outcome, but the time limit: `record_files.stands` weighs that."""
        it = self.competitor
        called = (it.algorithm, it.kind, it.options, it.code)
        later_seed = [self.repeat] if self.repeat else []
        return digest(self.instance.identity, called, asdict(self.hardware), *later_seed)


@dataclass(frozen=True, eq=False)
class Job:
    """One experiment, or one dataset or family of it, on one hardware profile.

    hardware: the profile, cut down to what the experiment asks for.
    after: jobs that it waits for, because its bounds are held against their answers.
    """

    name: str
    experiment: str
    hardware: Hardware
    runs: list[Run]
    after: tuple["Job", ...] = ()

    @cached_property
    def specs(self) -> list[DatasetSpec]:
        specs = (run.instance.spec for run in self.runs)
        return list({spec.name: spec for spec in specs if spec}.values())

    @property
    def spec(self) -> DatasetSpec | None:
        """The first dataset, which outside a sweep is the only one."""
        return self.runs[0].instance.spec
