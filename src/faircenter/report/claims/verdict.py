"""What a claim is, and what the records say about it."""

from collections.abc import Callable
from dataclasses import dataclass

from faircenter.report.runs import Run

HOLDS, DOES_NOT_HOLD, NOT_TESTED = "holds", "does not hold", "not tested by this preset"

PAPER_TIME_LIMIT = 7200


@dataclass(frozen=True)
class Finding:
    verdict: str
    numbers: list[str]


@dataclass(frozen=True)
class Claim:
    """`statement` is the paper's claim in our words; `rule` says when it holds."""

    name: str
    statement: str
    rule: str
    judge: Callable[[list[Run]], Finding]


def decide(holds: bool, numbers: list[str]) -> Finding:
    return Finding(HOLDS if holds else DOES_NOT_HOLD, numbers)


def untested(needs: str, numbers: list[str] | None = None) -> Finding:
    """`numbers` are what the records show short of the claim's range."""
    return Finding(NOT_TESTED, [f"This needs {needs}.", *(numbers or [])])


def ran_out_of_time(run: Run) -> bool:
    return run.outcome in ("timeout", "cut_short")


def failed_within(run: Run, seconds: float) -> bool:
    """Whether the run shows that `seconds` are not enough.

    Meeting a shorter time limit does not, and neither does a refusal, a skip or a crash.
    """
    if ran_out_of_time(run):
        return (run.time_limit or 0) >= seconds
    return run.status == "out_of_memory" or (run.finished and (run.seconds or 0) > seconds)


def solved_within(run: Run, seconds: float) -> bool:
    return run.finished and not failed_within(run, seconds)
