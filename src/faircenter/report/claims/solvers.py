"""The claims about local search, the exact solvers and the FPT algorithms."""

from statistics import mean

from faircenter.report.claims.verdict import (
    PAPER_TIME_LIMIT,
    Claim,
    Finding,
    decide,
    failed_within,
    solved_within,
    untested,
)
from faircenter.report.measures import zeta
from faircenter.report.runs import Run, by_dataset, distinct, select, times, values
from faircenter.report.tables.baselines import two_swap_gain
from faircenter.report.wording import counted, figures, label, percent, tally

_LITTLE_GAIN = 0.01
_LARGEST_LS1_N, _LS1_SECONDS = 40_000, 2.5 * 3600
_EXACT_SOLVERS = ("brute-force", "milp")
_FPT = ("fpt-3", "fpt-submodular")
_SMALLEST_PAPER_DATASET = 123
_POOR_ZETA = 1.5


def _outcomes(runs: list[Run]) -> list[str]:
    lines = []
    for name in values(runs, "algorithm"):
        own = select(runs, algorithm=name)
        slowest = f"; the slowest to finish took {figures(max(times(own)))} s" if times(own) else ""
        lines.append(f"{label(name)}: {tally(own)}{slowest}.")
    return lines


def _two_swaps_gain_little(runs: list[Run]) -> Finding:
    rows = by_dataset(select(runs, finished=True), "swaps")
    gains = {name: gain for name, row in rows.items() if (gain := two_swap_gain(row)) is not None}
    if not gains:
        return untested("finished runs of LS0 and LS0(2) on a real dataset")
    best = max(gains, key=gains.__getitem__)
    numbers = [
        f"Over {counted(len(gains), 'dataset')}, LS0(2) saves {percent(mean(gains.values()))} of "
        f"LS0's cost on average, and at most {percent(gains[best])} ({best})."
    ]
    return decide(mean(gains.values()) < _LITTLE_GAIN, numbers)


def _ls1_reaches_largest(runs: list[Run]) -> Finding:
    curve = distinct(select(runs, experiment="figure4", algorithm="es+ls1"))
    largest = [run for run in curve if (run.n or 0) >= _LARGEST_LS1_N]
    if any(solved_within(run, _LS1_SECONDS) for run in largest):
        return decide(True, _outcomes(largest))
    if largest and all(failed_within(run, _LS1_SECONDS) for run in largest):
        return decide(False, _outcomes(largest))
    return untested(f"ES+LS1 at n = {_LARGEST_LS1_N:,}, with 2.5 hours a run", _outcomes(largest))


def _exact_solvers_fail(runs: list[Run]) -> Finding:
    exact = select(runs, experiment="exact", algorithm=_EXACT_SOLVERS)
    at_size = select(exact, n=100, k=6)
    beyond = [run for run in exact if (run.n or 0) >= 100 and (run.k or 0) >= 6]
    if any(solved_within(run, PAPER_TIME_LIMIT) for run in beyond):
        return decide(False, _outcomes(beyond))
    both = len(values(at_size, "algorithm")) == len(_EXACT_SOLVERS)
    if both and all(failed_within(run, PAPER_TIME_LIMIT) for run in at_size):
        return decide(True, _outcomes(at_size))
    needs = "brute-force and milp at n = 100 and k = 6, with two hours a run"
    return untested(needs, _outcomes(beyond))


def _fpt_is_impractical(runs: list[Run]) -> Finding:
    tried = [
        (run, zeta(run, row.get("ls0")))
        for row in by_dataset(runs, "table2").values()
        for run in select(row.values(), algorithm=_FPT)
        if (run.n or 0) >= _SMALLEST_PAPER_DATASET and (run.k or 0) >= 6
    ]
    slow = sum(failed_within(run, PAPER_TIME_LIMIT) for run, _ in tried)
    ratios = [it for run, it in tried if solved_within(run, PAPER_TIME_LIMIT) and it is not None]
    good = sum(value <= _POOR_ZETA for value in ratios)
    numbers = _outcomes([run for run, _ in tried])
    if ratios:
        numbers.append(
            f"ζ* is from {min(ratios):.3f} to {max(ratios):.3f}; {good} of "
            f"{counted(len(tried), 'run')} finish in time with ζ* at most {_POOR_ZETA}."
        )
    impractical = 2 * (slow + len(ratios) - good) > len(tried)
    if impractical or (tried and 2 * good >= len(tried)):
        return decide(impractical, numbers)
    needs = f"LS0 and the FPT algorithms on {_SMALLEST_PAPER_DATASET} rows or more at k = 6"
    return untested(f"{needs}, with two hours a run", numbers)


CLAIMS = [
    Claim(
        "two-swaps",
        "Swapping two centres at a time gains little over swapping one.",
        "Holds if LS0(2) saves less than 1% of LS0's cost, on average over the datasets.",
        _two_swaps_gain_little,
    ),
    Claim(
        "ls1-largest",
        "ES+LS1 can solve instances of 40,000 facilities in 2.5 hours.",
        "Holds if it finishes one in that time.",
        _ls1_reaches_largest,
    ),
    Claim(
        "exact-fails",
        "Exact solvers fail already at n = 100 and k = 6.",
        "Holds if brute-force and milp run out of two hours or of memory on every instance.",
        _exact_solvers_fail,
    ),
    Claim(
        "fpt-impractical",
        "The FPT approximation algorithms are impractical.",
        "Holds if most of their runs on real datasets need over two hours, run out of memory or "
        "end with ζ* above 1.5. Ours prune the enumeration, and may stop once a lower bound "
        "proves their factor.",
        _fpt_is_impractical,
    ),
]
