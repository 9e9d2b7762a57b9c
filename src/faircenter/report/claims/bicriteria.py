"""The claims about the bicriteria algorithms."""

import math
from statistics import linear_regression, mean, median

from faircenter.report.claims.verdict import Claim, Finding, decide, untested
from faircenter.report.measures import ratio, zeta
from faircenter.report.runs import Run, by_dataset, group, select, times
from faircenter.report.wording import counted, label, percent, round_number

_ALGORITHMS = ("ls0+lp", "ls0+es", "ls0+dp")
_LARGE_DATASET = 10_000
_BASELINE_SHARE = 0.9
_FITTED_FROM_N, _LARGEST_N = 10**3, 10**5
_SAME_EXPONENT_WITHIN = 0.5


def _finished(runs: list[Run]) -> list[Run]:
    return select(runs, experiment="table2", algorithm=_ALGORITHMS, finished=True)


def _baseline_dominates(runs: list[Run]) -> Finding:
    timed = [run for run in _finished(runs) if run.detail("baseline_seconds") is not None]
    shares = [ratio(run.detail("baseline_seconds"), run.seconds or 0) for run in timed]
    numbers = []
    if shares:
        above = sum(share > _BASELINE_SHARE for share in shares)
        numbers = [
            f"LS0's median share is {percent(median(shares), 1)}, from {percent(min(shares), 1)} "
            f"to {percent(max(shares), 1)}.",
            f"It is above 90% in {above} of {counted(len(shares), 'run')}.",
        ]
    if not any((run.n or 0) >= _LARGE_DATASET for run in timed):
        return untested(f"bicriteria runs on a real dataset of {_LARGE_DATASET:,} rows", numbers)
    return decide(median(shares) > _BASELINE_SHARE, numbers)


def _dp_is_smallest(runs: list[Run]) -> Finding:
    rows = {name: it for name, it in by_dataset(_finished(runs), "table2").items() if len(it) == 3}
    if not rows:
        return untested("LS0+LP, LS0+ES and LS0+DP on a real dataset")
    rival = {name: min(row["ls0+lp"].size, row["ls0+es"].size) for name, row in rows.items()}
    beaten = [name for name, row in rows.items() if row["ls0+dp"].size > rival[name]]
    alone = sum(row["ls0+dp"].size < rival[name] for name, row in rows.items())
    means = (f"{label(it)} {mean(row[it].size for row in rows.values()):.2f}" for it in _ALGORITHMS)
    numbers = [
        f"LS0+DP has the smallest k* on {len(rows) - len(beaten)} of "
        f"{counted(len(rows), 'dataset')}, and alone on {alone}.",
        f"Mean k*: {', '.join(means)}.",
    ]
    return decide(not beaten, numbers + ([f"Beaten on {', '.join(beaten)}."] if beaten else []))


def _extra_centers_pay(runs: list[Run]) -> Finding:
    ratios = [
        value
        for row in by_dataset(select(runs, finished=True), "table2").values()
        for name in _ALGORITHMS
        if name in row and row[name].size > (row[name].k or 0)
        if (value := zeta(row[name], row.get("ls0"))) is not None
    ]
    if not ratios:
        return untested("a real dataset on which LS0 leaves a quota unmet")
    below = sum(value < 1 for value in ratios)
    numbers = [
        f"ζ* is below 1 in {below} of {counted(len(ratios), 'run')} with more than k centres, "
        f"from {min(ratios):.3f} to {max(ratios):.3f}."
    ]
    return decide(below == len(ratios), numbers)


def _exponent(runs: list[Run], experiment: str, algorithm: str) -> float | None:
    """The slope of log median time on log n, if the curve is whole over the fitted range."""
    curve = select(runs, experiment=experiment, panel="n", algorithm=algorithm)
    points = {
        math.log(n): math.log(median(times(instances)))
        for n, instances in group(curve, lambda run: run.n or 0).items()
        if n >= _FITTED_FROM_N and 2 * len(times(instances)) > len(instances)
    }
    if len(points) < 2 or max(points) < math.log(_LARGEST_N):
        return None
    return linear_regression(list(points), list(points.values())).slope


def _means_scales_like_median(runs: list[Run]) -> Finding:
    numbers, differences = [], []
    for method in ("lp", "es", "dp"):
        with_ls0 = _exponent(runs, "figure3", f"ls0+{method}")
        with_km = _exponent(runs, "figure5", f"km+{method}")
        if with_ls0 is not None and with_km is not None:
            differences.append(abs(with_ls0 - with_km))
            numbers.append(
                f"With {label(method)}, the exponent of n is {with_ls0:.2f} for k-median and "
                f"{with_km:.2f} for k-means."
            )
    if not differences:
        return untested(f"Figures 3 and 5 up to n = {round_number(_LARGEST_N)}")
    return decide(max(differences) <= _SAME_EXPONENT_WITHIN, numbers)


CLAIMS = [
    Claim(
        "baseline-dominates",
        "LS0 takes over 90% of a bicriteria algorithm's time.",
        "Holds if the median share over the bicriteria runs on real datasets is above 90%.",
        _baseline_dominates,
    ),
    Claim(
        "dp-smallest",
        "Of the bicriteria algorithms, LS0+DP returns the fewest centres.",
        "Holds if neither LS0+LP nor LS0+ES has a smaller k* on any dataset. LS0+ES adds a whole "
        "multiset of k or nothing, so the real contest is with LS0+LP.",
        _dp_is_smallest,
    ),
    Claim(
        "extra-centres-pay",
        "With more than k centres, the bicriteria algorithms cost less than LS0.",
        "Holds if ζ* is below 1 in every such run on a real dataset.",
        _extra_centers_pay,
    ),
    Claim(
        "means-like-median",
        "The bicriteria algorithms scale for k-means as they do for k-median.",
        "Holds if the powers of n fitted to the median times from n = 10³ on differ by at most "
        "0.5 for each feasibility method.",
        _means_scales_like_median,
    ),
]
