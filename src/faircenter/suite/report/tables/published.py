"""Our Table 2 beside the paper's, whose figures are in published.csv."""

import csv
from dataclasses import replace
from importlib.resources import files

from faircenter.suite.report.equipment import machines
from faircenter.suite.report.runs import Run, select, values
from faircenter.suite.report.seeds import Row, rows_by_dataset
from faircenter.suite.report.tables.cells import TITLES, baseline_notes, measure_cell, shape_cells
from faircenter.suite.report.tables.model import ABSENT, Cell, Column, Table
from faircenter.suite.report.wording import label, seed_words

_LEADING = [
    Column("dataset", "Dataset", left=True),
    Column("source", "Source", left=True),
    Column("n", "n"),
    Column("d", "D"),
]
_NOTES = [
    "Times are in seconds. A dash in a row of the paper is a dash there.",
    "Our times cover all starts of a local search; the paper gives the time of the best of five.",
]


def published_rows() -> dict[str, dict[str, str]]:
    lines = files(__package__).joinpath("published.csv").read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return {row.pop("dataset"): row for row in rows}


def like_the_paper(runs: list[Run]) -> list[Run]:
    """The runs of Table 2 whose ratios mean what the paper's do."""
    return select(runs, experiment="table2", objective="median", metric=("euclidean", ""), k=6)


def published_table(runs: list[Run]) -> Table:
    real, alike = select(runs, experiment="table2"), like_the_paper(runs)
    ours, theirs = rows_by_dataset(alike, "table2"), published_rows()
    keys = [key for key in next(iter(theirs.values())) if "_" in key]
    layout = [key.split("_") for key in keys]
    rows = []
    for dataset in [*(name for name in ours if name not in theirs), *theirs]:
        pair = [_our_cells(ours[dataset], layout)] if dataset in ours else []
        if dataset in theirs:
            pair.append([Cell("paper"), *map(_printed, theirs[dataset].values())])
        rows += [[Cell("" if i else dataset), *cells] for i, cells in enumerate(pair)]
    columns = [Column(f"{name}_{it}", TITLES[it], label(name)) for name, it in layout]
    caption = (
        "Euclidean k-median at k = 6. "
        "The hardware differs and the groups are ours, since the paper does not list its own: "
        "compare the figures in kind, not digit by digit. The paper used a 4-core Haswell desktop "
        "with 16 GB."
    )
    if found := machines(alike):
        caption += f" We used {'; '.join(found)}, and show {seed_words(alike)}."
    if others := [name for name in values(real, "dataset") if name not in ours]:
        caption += f" Left out, as ours pose another problem: {', '.join(others)}."
    elif not ours.keys() & theirs.keys():
        caption += " These records hold none of the paper's datasets."
    heading = "Table 2, ours and published"
    return Table(
        "published", heading, caption, _LEADING + columns, rows, _NOTES + baseline_notes(alike)
    )


def _our_cells(row: Row, layout: list[list[str]]) -> list[Cell]:
    medians = (replace(measure_cell(row, name, it), spread="") for name, it in layout)
    return [Cell("ours"), *shape_cells(row), *medians]


def _printed(figure: str) -> Cell:
    if not figure:
        return ABSENT
    whole, point, fraction = figure.partition(".")
    return Cell(f"{int(whole):,}{point}{fraction}")
