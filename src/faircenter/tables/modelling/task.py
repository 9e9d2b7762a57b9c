"""From a table and what its owner asks for to a problem, for flags and dataset files alike."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from faircenter.tables.errors import Caution, DatasetError, counted, listing
from faircenter.tables.modelling.encode import Encoding, chosen_places, encode
from faircenter.tables.modelling.groups import (
    declare_lists,
    memberships,
    named_columns,
    note_unlisted,
)
from faircenter.tables.modelling.households import Households, households
from faircenter.tables.modelling.seats import Quota, read_quotas
from faircenter.tables.modelling.weights import read_weights
from faircenter.tables.parsing.columns import Columns
from faircenter.tables.parsing.table import Table

if TYPE_CHECKING:
    from faircenter.problem import Problem

SCALES = ("standard", "none")
# Each becomes a column of the membership matrix.
MAX_SPELLED_OUT = 2_000

Encoder = Callable[[Columns, Sequence[int]], np.ndarray]


@dataclass(frozen=True)
class Brief:
    """What to choose, and by what. But for `groups`, each field is a flag and a dataset's key."""

    k: int
    groups: tuple[Quota, ...] = ()
    quotas: Path | None = None
    features: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    metric: str | None = None
    weights: str | None = None
    candidates: str | None = None
    one_per: tuple[str, ...] = ()
    scale: str = "standard"

    def listed_quotas(self, notes: list[str]) -> list[Quota]:
        return read_quotas(self.quotas, self.k, notes) if self.quotas else []

    @property
    def columns(self) -> list[str]:
        """The names that the table must have, which help to find its sheet and its header."""
        groups = [quota.group for quota in (*self.groups, *self.listed_quotas([]))]
        named = named_columns([*groups, *filter(None, [self.candidates])])
        return [*named, *self.features, *self.one_per, *filter(None, [self.weights])]


@dataclass(frozen=True, eq=False)
class Task:
    """Every array has one entry for each row of `table`. All rows are clients.

    candidates: the rows that may be chosen, or None for all. members: rows by quotas.
    households: limits of one seat for each value, which `problem` has only once spelled out.
    """

    columns: Columns
    encoding: Encoding
    k: int
    quotas: list[Quota]
    members: np.ndarray
    weights: np.ndarray | None = None
    candidates: np.ndarray | None = None
    households: tuple[Households, ...] = ()

    @property
    def table(self) -> Table:
        return self.columns.table

    @property
    def points(self) -> np.ndarray:
        return self.encoding.points

    @property
    def metric(self) -> str:
        return self.encoding.metric

    @property
    def at_least(self) -> tuple[int, ...]:
        return tuple(quota.at_least for quota in self.quotas)

    @property
    def at_most(self) -> tuple[int, ...] | None:
        if all(quota.at_most is None for quota in self.quotas):
            return None
        return tuple(
            max(self.k, q.at_least) if q.at_most is None else q.at_most for q in self.quotas
        )

    @property
    def eligible(self) -> np.ndarray:
        """`members`, for the rows that may be chosen alone."""
        if self.candidates is None:
            return self.members
        eligible = np.zeros_like(self.members)
        eligible[self.candidates] = self.members[self.candidates]
        return eligible

    @property
    def sizes(self) -> list[int]:
        return self.eligible.sum(axis=0).tolist()

    def rows(self, centers: np.ndarray) -> np.ndarray:
        """The table's rows for centres of `problem`."""
        return centers if self.candidates is None else self.candidates[centers]

    @property
    def shared_values(self) -> list[tuple[int, int]]:
        """Each value that several candidates share: its place in `households`, and its code."""
        return [(i, code) for i, each in enumerate(self.households) for code in each.shared]

    def spelled_out(self, values: Sequence[tuple[int, int]] | None = None) -> "Task":
        """With these of the `shared_values`, or all, as ordinary quotas of at most one seat."""
        if values is None:
            values = self.shared_values
            if len(values) > MAX_SPELLED_OUT:
                raise DatasetError(
                    f"one_per needs {len(values):,} quotas, past the limit of "
                    f"{MAX_SPELLED_OUT:,} for a dataset; `faircenter select` has no such limit"
                )
        quotas = [Quota(self.households[i].group(code), 0, 1) for i, code in values]
        members = np.column_stack(
            [self.members, *(self.households[i].codes == code for i, code in values)]
        )
        return replace(self, quotas=self.quotas + quotas, members=members, households=())

    def problem(self, objective: str = "median") -> "Problem":
        from faircenter.problem import Problem

        everyone = self.candidates is None
        return Problem(
            self.points if everyone else self.points[self.candidates],
            self.members if everyone else self.members[self.candidates],
            self.at_least,
            self.k,
            objective,
            clients=None if everyone else self.points,
            weights=self.weights,
            metric=self.metric,
            at_most=self.at_most,
        )


def build_task(columns: Columns, brief: Brief, encoder: Encoder | None = None) -> Task:
    """Rows without a place are left out if the place is all there is to compare them by."""
    listed = brief.listed_quotas(columns.table.notes)
    quotas = [*brief.groups, *listed]
    groups = [quota.group for quota in quotas]
    declare_lists(columns, [*groups, *filter(None, [brief.candidates])])
    columns, encoding = _without_gaps(columns, _encode(columns, brief, encoder))
    _check_directions(columns.table, encoding)
    members = memberships(columns, groups, [quota.at_least == 0 for quota in quotas])
    note_unlisted(columns, groups[len(brief.groups) :], members[:, len(brief.groups) :])
    candidates = _candidates(columns, brief)
    limits = tuple(households(columns, name, candidates) for name in dict.fromkeys(brief.one_per))
    weights = read_weights(columns, brief.weights) if brief.weights else None
    return Task(columns, encoding, brief.k, quotas, members, weights, candidates, limits)


def _encode(columns: Columns, brief: Brief, encoder: Encoder | None) -> Encoding:
    if brief.scale not in SCALES:
        raise DatasetError(f"the scale must be {' or '.join(SCALES)}, not {brief.scale!r}")
    table, reserved = columns.table, _reserved(columns, brief)
    if encoder is None:
        return encode(
            columns,
            brief.features,
            brief.ignore,
            metric=brief.metric,
            scale=brief.scale,
            reserved=reserved,
        )
    chosen = chosen_places(table, brief.features, brief.ignore)
    chosen = [at for at in chosen if brief.features or at not in reserved]
    return Encoding(encoder(columns, chosen), [], [], brief.metric or "euclidean")


def _reserved(columns: Columns, brief: Brief) -> dict[int, str]:
    find, names = columns.table.find, columns.table.names
    reserved = dict.fromkeys(map(find, brief.one_per), "one seat for each")
    for at in map(find, named_columns([brief.candidates], names) if brief.candidates else ()):
        if columns[at].distinct <= 2:
            reserved[at] = "marks the candidates"
    return reserved | ({find(brief.weights): "weights"} if brief.weights else {})


def _without_gaps(columns: Columns, encoding: Encoding) -> tuple[Columns, Encoding]:
    gaps = np.isnan(encoding.points[:, 0])
    if not gaps.any():
        return columns, encoding
    numbers = [columns.table.row_numbers[index] for index in np.flatnonzero(gaps)]
    columns.table.notes.append(
        Caution(f"skipped {counted(len(numbers), 'row')} without a place: {listing(numbers)}")
    )
    return columns.only(~gaps), replace(encoding, points=encoding.points[~gaps])


def _check_directions(table: Table, encoding: Encoding) -> None:
    if encoding.metric != "cosine":
        return
    centred, spell = any(how == "standardized" for _, how in encoding.used), table.options.spell
    advice = f"{spell('scale', 'none')} compares the rows as they are"
    if not (pointing := encoding.points.any(axis=1)).all():
        number = str(table.row_numbers[int(pointing.argmin())])
        raise DatasetError(
            f"row {number} is {'average' if centred else '0'} in every feature, so it has no "
            f"direction for cosine; {advice if centred else 'use ' + spell('skip_rows', number)}"
        )
    if centred:
        table.notes.append(f"cosine compares directions from the average row; {advice}")


def _candidates(columns: Columns, brief: Brief) -> np.ndarray | None:
    if brief.candidates is None:
        rows, whose = None, "the table"
    else:
        rows = np.flatnonzero(memberships(columns, [brief.candidates])[:, 0])
        whose = f"the group of candidates, {brief.candidates},"
    if brief.k > (count := len(columns.table if rows is None else rows)):
        raise DatasetError(f"k is {brief.k}, but {whose} has only {counted(count, 'row')}")
    return rows
