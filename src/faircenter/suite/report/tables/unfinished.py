"""Every run that failed, was skipped or was cut short."""

from faircenter.suite.report.runs import Run, distinct, group, values
from faircenter.suite.report.tables.model import Cell, Column, Table, number
from faircenter.suite.report.wording import label, outcome_words, series

_LONGEST_MESSAGE = 300
_COLUMNS = [
    Column("experiment", "Experiment", left=True),
    Column("dataset", "Dataset", left=True),
    Column("algorithm", "Algorithm", left=True),
    Column("n", "n"),
    Column("t", "t"),
    Column("k", "k"),
    Column("quotas", "Quotas", left=True),
    Column("instances", "Instances", left=True),
    Column("seeds", "Seeds", left=True),
    Column("outcome", "Outcome", left=True),
    Column("message", "Message", left=True),
]


def unfinished_table(runs: list[Run]) -> Table:
    alike = group((run for run in distinct(runs) if not run.finished), _all_but_instance)
    rows = [_row(alike[key]) for key in sorted(alike)]
    caption = (
        "Instances and seeds that ended alike share a row. Long messages are whole in runs.csv."
    )
    return Table("unfinished", "Runs that did not finish", caption, _COLUMNS, rows)


def _all_but_instance(run: Run) -> tuple:
    point = (run.n or 0, run.t or 0, run.k or 0, _quotas(run))
    return (run.experiment, run.dataset, run.algorithm, *point, run.outcome, run.message)


def _quotas(run: Run) -> str:
    if run.tight:
        return "tight"
    return "" if run.quota_scale in (None, 1) else f"scaled by {run.quota_scale:g}"


def _row(alike: list[Run]) -> list[Cell]:
    run = alike[0]
    is_long = len(run.message) > _LONGEST_MESSAGE
    return [
        *map(Cell, (run.experiment, run.dataset, label(run.algorithm))),
        *map(number, (run.n, run.t, run.k)),
        Cell(_quotas(run)),
        Cell(series(values(alike, "instance"))),
        # A generated instance has a long seed of its own, which says nothing to a reader.
        Cell("" if run.dataset == "synthetic" else series(values(alike, "seed"))),
        Cell(outcome_words(run.outcome), alert=True),
        Cell(run.message[:_LONGEST_MESSAGE] + ("…" if is_long else "")),
    ]
