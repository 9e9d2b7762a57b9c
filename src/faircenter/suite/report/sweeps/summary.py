"""A sweep in a row for each algorithm."""

import math
from collections.abc import Callable
from itertools import compress
from statistics import median

from faircenter.suite.report.runs import Run, values
from faircenter.suite.report.seeds import NO_RUNS
from faircenter.suite.report.sweeps import words
from faircenter.suite.report.sweeps.anytime import is_traced, mean_integral
from faircenter.suite.report.sweeps.cases import (
    GOOD_WITHIN,
    Case,
    attempted,
    best_cost_words,
    cases_of,
    contests,
    mean_seconds,
    quota_words,
)
from faircenter.suite.report.tables.model import ABSENT, Cell, Column, Table, number
from faircenter.suite.report.wording import (
    algorithms_in,
    figures,
    label,
    share_up,
    tally,
)

_SUMMARY = [
    Column("algorithm", "Algorithm", left=True),
    Column("problems", "Tried", left=True),
    Column("seconds", "median", "Seconds"),
    Column("most_seconds", "worst", "Seconds"),
    Column("mean_seconds", "geometric mean", "Seconds"),
    Column("distance", "median", "Distance"),
    Column("most_distance", "worst", "Distance"),
    Column("primal_integral", "Primal integral"),
    Column("good", f"within {GOOD_WITHIN:.0%}", "Problems"),
    Column("fastest", "fastest", "Problems"),
    Column("proved", "proved", "Problems"),
    Column("above_published", "above published", "Problems"),
    Column("peak_mb", "Peak MB"),
    Column("unfinished", "Runs unfinished", left=True),
]


def summary_table(runs: list[Run], sweep: str) -> Table:
    cases = cases_of(runs, sweep)
    rows = [
        _summary_row(contest, name)
        for contest in contests(cases)
        for name in algorithms_in(run for case in contest for run in case.runs)
        if any(name in case.rivals for case in contest)
    ]
    published = any(case.published for case in cases)
    applies = {"primal_integral": is_traced(cases), "above_published": published}
    shown = [applies.get(it.key, True) for it in _SUMMARY]
    columns, rows = list(compress(_SUMMARY, shown)), [list(compress(it, shown)) for it in rows]
    reference = best_cost_words(cases)
    notes = [
        "Seconds and distances are over the problems, each by its median seed. No answer is worst, "
        "and counts as the time limit in the mean. "
        f"Within {GOOD_WITHIN:.0%}: of the {reference}. Fastest: that close, and "
        "none sooner. Proved: most seeds proved their answer optimal."
        + f" {words.PRIMAL_INTEGRAL}"
        * is_traced(cases),
        *([words.about_the_beam(cases)] if sweep == "beam" else []),
    ]
    caption = words.table_caption(runs, sweep)
    return Table(f"{sweep}-summary", words.heading(sweep), caption, columns, rows, notes)


def _summary_row(contest: list[Case], name: str) -> list[Cell]:
    cases = attempted(contest, name)
    seconds = [case.spot(name)[0] for case in cases]
    rivalled = any(len(case.rivals) > 1 for case in cases)
    measured = rivalled or any(case.known or case.published for case in cases)
    proves = any(run.lower_bound is not None for it in cases for run in it.row[name].answered)
    above = [it for case in cases if (it := case.above_published(name)) is not None]
    planned = [run for case in contest for run in case.row.get(name, NO_RUNS).runs]
    unfinished = tally(run for run in planned if not run.finished)
    return [
        Cell(label(name)),
        Cell(f"{len(cases)} {quota_words(contest)}"),
        *_median_and_worst(seconds, figures),
        number(mean_seconds(cases, name) if cases else None, figures),
        *_median_and_worst([case.spot(name)[1] for case in cases], share_up),
        number(mean_integral(cases, name), figures),
        number(sum(case.excess(name) <= GOOD_WITHIN for case in cases) if measured else None),
        number(sum(case.slowdown(name) == 1 for case in cases) if rivalled else None),
        number(sum(case.proved_by(name) for case in cases) if proves else None),
        number(sum(it > 0 for it in above) if above else None),
        number(max(values(planned, "peak_mb"), default=None), "{:,.0f}".format),
        Cell(unfinished, alert=True) if unfinished else ABSENT,
    ]


def _median_and_worst(numbers: list[float], show: Callable[[float], str]) -> list[Cell]:
    picked = [pick(numbers) if numbers else None for pick in (median, max)]
    return [Cell("no answer", alert=True) if it == math.inf else number(it, show) for it in picked]
