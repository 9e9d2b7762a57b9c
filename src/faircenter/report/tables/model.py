"""A table as plain text and numbers. Each format escapes it in its own way."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import groupby

from faircenter.report.runs import Run
from faircenter.report.wording import figures, outcome_words


@dataclass(frozen=True)
class Cell:
    """`plain` is what CSV gets, if not the text. `alert` marks a run that did not finish."""

    text: str
    plain: float | str | None = None
    alert: bool = False


ABSENT = Cell("–", plain="")


@dataclass(frozen=True)
class Column:
    """`key` heads the CSV column. `title` heads it in print, below the `group` it shares."""

    key: str
    title: str
    group: str = ""
    left: bool = False


@dataclass(frozen=True)
class Table:
    """`bands` lists the columns of each part, for a table that is printed in stacked parts."""

    name: str
    heading: str
    caption: str
    columns: list[Column]
    rows: list[list[Cell]]
    notes: list[str] = field(default_factory=list)
    bands: list[list[int]] = field(default_factory=list)

    @property
    def footnotes(self) -> list[str]:
        return self.notes if self.rows else ["These records hold no run for this table."]

    def parts(self) -> list["Table"]:
        return [self._part(band) for band in self.bands] or [self]

    def spans(self) -> list[tuple[str, int]]:
        """The upper header row as (group, number of columns); empty if there are no groups."""
        groups = [column.group for column in self.columns]
        return [(name, len(list(same))) for name, same in groupby(groups)] if any(groups) else []

    def _part(self, band: list[int]) -> "Table":
        rows = [[row[i] for i in band] for row in self.rows]
        return replace(self, columns=[self.columns[i] for i in band], rows=rows, bands=[])


def number(value: float | None, show: Callable[[float], str] = "{:,}".format) -> Cell:
    return ABSENT if value is None else Cell(show(value), value)


def failure(run: Run) -> Cell:
    return Cell(outcome_words(run.status), alert=True)


def result(run: Run | None, cell: Cell) -> Cell:
    """`cell` if the run finished; otherwise it says, or also says, how the run ended."""
    if run is None:
        return ABSENT
    if not run.ok:
        return failure(run)
    return cut_short(cell) if run.cut_short else cell


def cut_short(cell: Cell) -> Cell:
    return Cell(f"{cell.text} (cut short)", alert=True)


def time_cell(run: Run | None) -> Cell:
    return result(run, number(run.seconds if run else None, figures))
