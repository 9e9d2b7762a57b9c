"""The committed records, and the phrases that every passage about them shares."""

import math
import textwrap
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from faircenter.suite.report.deadline import soft_limit
from faircenter.suite.report.items import REFERENCES, reference_records
from faircenter.suite.report.runs import Run, load_runs, values
from faircenter.suite.report.sweeps.cases import Case, cases_of
from faircenter.suite.report.wording import share_up


@dataclass(frozen=True)
class Records:
    """Each preset's runs under the profile desktop, and the paper's under compute-node."""

    paper: list[Run] = field(default_factory=list)
    compute_node: list[Run] = field(default_factory=list)
    extended: list[Run] = field(default_factory=list)
    leaderboard: list[Run] = field(default_factory=list)

    @classmethod
    def load(cls, checkout: Path) -> "Records":
        runs = {
            preset if hardware == "desktop" else "compute_node": load_runs(path)
            for preset, hardware in REFERENCES
            if (path := checkout / reference_records(preset, hardware)).exists()
        }
        return cls(**runs)

    def sweep(self, name: str) -> list[Case]:
        return cases_of(self.extended, name)


def gap_words(gap: float) -> str:
    return share_up(gap) if gap < math.inf else "no answer"


def span(runs: list[Run], column: str) -> str:
    found = values(runs, column)
    return f"{found[0]:,}" + f" to {found[-1]:,}" * (len(found) > 1)


def limit(runs: list[Run]) -> str:
    return f"{soft_limit(max(values(runs, 'time_limit'))):g} s"


def bullets(lines: Iterable[str]) -> str:
    wrapper = textwrap.TextWrapper(100, "- ", "  ", break_long_words=False, break_on_hyphens=False)
    return "\n".join(wrapper.fill(line) for line in lines if line)
