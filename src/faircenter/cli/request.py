"""From the flags and the file to a checked problem."""

import argparse
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from faircenter.cli.arguments import read_options
from faircenter.errors import InfeasibleError
from faircenter.problem import Problem
from faircenter.tables.errors import DatasetError, counted
from faircenter.tables.modelling.encode import Encoding
from faircenter.tables.modelling.roles import is_identifier
from faircenter.tables.modelling.seats import Quota, seats_of
from faircenter.tables.modelling.task import Brief, Task, build_task
from faircenter.tables.parsing.columns import Columns
from faircenter.tables.parsing.syntax import parse_group
from faircenter.tables.parsing.table import Table, read_table
from faircenter.tables.text import fold

__all__ = ["Quota", "Request", "build_request", "explain", "with_notes"]

_LABEL_SEARCH = 10

Flags = list[tuple[str, int | str]]


@dataclass(frozen=True, eq=False)
class Request:
    task: Task
    problem: Problem

    @property
    def columns(self) -> Columns:
        return self.task.columns

    @property
    def encoding(self) -> Encoding:
        return self.task.encoding

    @property
    def quotas(self) -> list[Quota]:
        return self.task.quotas

    @property
    def table(self) -> Table:
        return self.task.table

    @cached_property
    def labels(self) -> Sequence[str]:
        """What to call each row: its identifier if the table has one, else its row number."""
        for place, cells in enumerate(self.table.cells[:_LABEL_SEARCH]):
            if all(cells) and len(set(cells)) == len(cells) and self._identifies(place):
                return cells
        return [f"row {number}" for number in self.table.row_numbers]

    def _identifies(self, place: int) -> bool:
        try:
            return is_identifier(self.columns[place])
        except DatasetError:  # An unused column may be ambiguous.
            return False

    def explain(self, error: InfeasibleError) -> str:
        return explain(self.task, error)


def explain(task: Task, error: InfeasibleError) -> str:
    """The library's conflict and its remedies, with the groups as the user wrote them."""
    lines = [f"the quotas cannot be met with -k {task.k}. In conflict:"]
    sizes, noun = task.sizes, "row" if task.candidates is None else "candidate"
    for i in error.groups:
        lines.append(f"  {task.quotas[i].group}: {task.quotas[i]}, from {counted(sizes[i], noun)}")
    if error.smallest_k:
        lines.append(f"The smallest k that would do is {error.smallest_k}.")
    if error.loosening:
        seats = counted(sum(abs(change.new - change.old) for change in error.loosening), "seat")
        lines.append(f"The smallest loosening that would do with -k {task.k} is by {seats}:")
    for change in error.loosening:
        group, bound = task.quotas[change.group].group, change.bound.replace("_", " ")
        lines.append(f"  {group}: {bound} {change.new} in place of {change.old}")
    if task.households and (error.smallest_k or error.loosening):
        lines.append("--one-per may ask for more than that.")
    return "\n".join(lines)


def with_notes(error: InfeasibleError, table: Table) -> InfeasibleError:
    """How the table was read may be why a group is too small."""
    return InfeasibleError("\n".join([str(error), *(f"Note: {note}" for note in table.notes)]))


def build_request(arguments: argparse.Namespace) -> Request:
    brief = Brief(
        k=arguments.k,
        groups=_merge_quotas(arguments.at_least, arguments.at_most, arguments.k),
        quotas=arguments.quotas,
        features=tuple(arguments.features),
        ignore=tuple(arguments.ignore),
        metric=arguments.metric,
        weights=arguments.weights,
        candidates=arguments.candidates,
        one_per=tuple(arguments.one_per),
        scale=arguments.scale,
    )
    table = read_table(arguments.file, read_options(arguments), brief.columns)
    task = build_task(Columns(table), brief)
    if conflict := _plain_conflict(task):
        raise with_notes(InfeasibleError(conflict), table)
    return Request(task, task.problem(arguments.objective))


def _plain_conflict(task: Task) -> str | None:
    for quota in task.quotas:
        if not quota.met_by(quota.at_least):
            return (
                f"{quota.group} cannot have at least {quota.at_least} and at most {quota.at_most}"
            )
    for limit in task.households:
        allows = f"--one-per {limit.name} allows no more than"
        if limit.count < task.k:
            return f"-k is {task.k}, but {allows} {counted(limit.count, 'seat')}"
        for quota, members in zip(task.quotas, task.eligible.T, strict=True):
            values = len(set(limit.codes[members].tolist()))
            if values < quota.at_least <= members.sum():
                return f"{quota.group} needs at least {quota.at_least}, but {allows} {values} there"
    return None


def _merge_quotas(at_least: Flags, at_most: Flags, k: int) -> tuple[Quota, ...]:
    """One quota for each group, however often it is named; the tightest numbers hold."""
    quotas: dict[object, Quota] = {}
    for group, amount in at_least:
        quota, seats = quotas.get(_meaning(group), Quota(group)), seats_of(amount, k, up=True)
        quotas[_meaning(group)] = replace(quota, at_least=max(seats, quota.at_least))
    for group, amount in at_most:
        quota, seats = quotas.get(_meaning(group), Quota(group)), seats_of(amount, k, up=False)
        most = seats if quota.at_most is None else min(seats, quota.at_most)
        quotas[_meaning(group)] = replace(quota, at_most=most)
    return tuple(quotas.values())


def _meaning(group: str) -> object:
    return frozenset(
        (condition.column, condition.operator, frozenset(map(fold, condition.values)))
        for condition in parse_group(group)
    )
