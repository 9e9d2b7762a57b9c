"""The claims about Figure 2."""

import math
from collections import Counter
from statistics import median

from faircenter.report.claims.verdict import (
    Claim,
    Finding,
    decide,
    failed_within,
    ran_out_of_time,
    solved_within,
    untested,
)
from faircenter.report.measures import ratio
from faircenter.report.runs import Run, distinct, group, select, times, values
from faircenter.report.wording import counted, figures, label, round_number, series, tally

_METHODS = ("es", "dp", "lp")
_LARGEST_N, _LARGEST_T, _LARGEST_K = 10**8, 14, 20
_LAST_T_THAT_ROUNDS = 8
_CONVERGED_WITHIN = 2
_HOUR = 3600


def _runs(runs: list[Run]) -> list[Run]:
    return distinct(select(runs, experiment="figure2", algorithm=_METHODS))


def _median_times(point: list[Run]) -> dict[str, float]:
    """A run without an answer takes for ever. A crash says nothing about speed."""
    judged = [run for run in point if run.status not in ("error", "invalid")]
    return {
        method: median((times([run]) or [math.inf])[0] for run in own)
        for method, own in group(judged, lambda run: run.algorithm).items()
    }


def _lp_is_fastest(runs: list[Run]) -> Finding:
    own = _runs(runs)
    points = {
        point: medians
        for point, instances in group(own, lambda run: (run.n or 0, run.t or 0, run.k or 0)).items()
        if len(medians := _median_times(instances)) == 3 and min(medians.values()) < math.inf
    }
    wins = Counter(min(_METHODS, key=medians.__getitem__) for medians in points.values())
    numbers = [
        f"{label(method)} is fastest at {wins[method]} of {counted(len(points), 'point')}; "
        f"{_worst([medians[method] for medians in points.values()])}."
        for method in _METHODS
        if points
    ]
    reaches_t = any(t >= _LARGEST_T for _, t, _ in points)
    if not reaches_t or not any(k >= _LARGEST_K for _, _, k in points):
        return untested(f"ES, DP and LP up to t = {_LARGEST_T} and k = {_LARGEST_K}", numbers)
    return decide(2 * wins["lp"] > len(points), numbers)


def _rounding_fails(runs: list[Run]) -> Finding:
    tried = select(_runs(runs), algorithm="lp", outcome=("ok", "not_found"))
    beyond = [run for run in tried if (run.t or 0) > _LAST_T_THAT_ROUNDS]
    within = [run for run in tried if (run.t or 0) <= _LAST_T_THAT_ROUNDS]
    numbers = [f"Up to t = {_LAST_T_THAT_ROUNDS}: {tally(within)}."] if within else []
    failures = select(beyond, status="not_found")
    if beyond:
        first = f", first at t = {values(failures, 't')[0]}" if failures else ""
        numbers.append(
            f"At t = {series(values(beyond, 't'))}, LP gives up in {len(failures)} of "
            f"{counted(len(beyond), 'run')}{first}."
        )
    if max(values(beyond, "t"), default=0) < _LARGEST_T:
        return untested(f"LP up to t = {_LARGEST_T}", numbers)
    return decide(2 * len(failures) > len(beyond), numbers)


def _at_largest_n(runs: list[Run]) -> list[Run]:
    own = select(runs, experiment="figure2", panel="n", algorithm=_METHODS)
    reached = [n for n in values(own, "n") if n >= _LARGEST_N]
    return select(own, n=reached[0]) if reached else []


def _methods_converge(runs: list[Run]) -> Finding:
    needs = f"times of ES, DP and LP at n = {round_number(_LARGEST_N)}"
    timed = [run for run in _at_largest_n(runs) if run.finished or ran_out_of_time(run)]
    methods = group(timed, lambda run: run.algorithm)
    if len(methods) < 3:
        return untested(needs)
    # The time of a run that was stopped is known only from below.
    least = {name: median(run.seconds or 0 for run in methods[name]) for name in _METHODS}
    most = _median_times(timed)
    numbers = [
        f"{label(name)}: median {'' if least[name] == most[name] else 'over '}"
        f"{_seconds(least[name])}."
        for name in _METHODS
    ]
    spread = ratio(max(least.values()), min(most.values()))
    if least != most and spread <= _CONVERGED_WITHIN:
        return untested(needs, numbers)
    numbers.append(f"The slowest takes {figures(spread)} times as long as the fastest.")
    return decide(spread <= _CONVERGED_WITHIN, numbers)


def _largest_within_an_hour(runs: list[Run]) -> Finding:
    largest = _at_largest_n(runs)
    numbers = [f"Runs: {tally(largest)}."] if largest else []
    if seconds := times(largest):
        numbers.append(f"The slowest that finished took {_seconds(max(seconds))}.")
    if any(failed_within(run, _HOUR) for run in largest):
        return decide(False, numbers)
    # That LP's rounding can miss is another claim.
    settled = all(solved_within(run, _HOUR) or run.status == "not_found" for run in largest)
    if not settled or len(values(select(largest, finished=True), "algorithm")) < 3:
        needs = f"ES, DP and LP at n = {round_number(_LARGEST_N)}, with an hour for each run"
        return untested(needs, numbers)
    return decide(True, numbers)


def _worst(medians: list[float]) -> str:
    if unanswered := medians.count(math.inf):
        return f"at {unanswered} it has no answer for half of the instances or more"
    return f"its largest median is {_seconds(max(medians))}"


def _seconds(time: float) -> str:
    return f"{figures(time)} s"


CLAIMS = [
    Claim(
        "lp-fastest",
        "LP is the fastest feasibility method.",
        "Holds if LP has a lower median time than ES and DP at more than half of Figure 2's "
        "points. A run without an answer counts as slowest.",
        _lp_is_fastest,
    ),
    Claim(
        "rounding-fails",
        "LP's rounding fails beyond t = 8.",
        "Holds if LP gives up on more than half of the instances with t above 8. Our LP checks "
        "its rounding and tries again a bounded number of times.",
        _rounding_fails,
    ),
    Claim(
        "methods-converge",
        "The times of ES, DP and LP converge at 10⁸ facilities.",
        "Holds if their median times there are within a factor of 2.",
        _methods_converge,
    ),
    Claim(
        "largest-in-an-hour",
        "Feasibility with 10⁸ facilities takes less than an hour.",
        "Holds if ES, DP and LP all find answers there and no run takes longer or runs out of "
        "memory.",
        _largest_within_an_hour,
    ),
]
