"""A selection in words, for the terminal."""

import math
import re
import shutil
import unicodedata
from collections.abc import Sequence
from decimal import ROUND_FLOOR, Context

import numpy as np

from faircenter.algorithms.table import ALGORITHMS
from faircenter.cli.outcome import Price, Selection
from faircenter.cli.request import Request
from faircenter.problem import Problem
from faircenter.tables.errors import Caution, counted, listing
from faircenter.tables.modelling.groups import named_columns

_CELL_WIDTH = 28
_PIPED_WIDTH = 120
_DISTANCES = {"manhattan": "Manhattan ", "cosine": "cosine ", "haversine": "great-circle "}
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def summarize(selection: Selection) -> str:
    sections = [
        _preparation(selection),
        _chosen(selection),
        _quotas(selection),
        _cost(selection),
        _cautions(selection),
    ]
    return "\n\n".join("\n".join(map(printable, lines)) for lines in sections if lines)


def printable(text: str) -> str:
    """A cell's control characters must not drive the terminal."""
    return _CONTROL.sub(" ", text)


def caveats(selection: Selection) -> list[str]:
    name, k = selection.algorithm, selection.request.problem.k
    notes = []
    if ALGORITHMS[name].kind == "free" and selection.request.quotas:
        notes.append(f"{name} ignores the quotas")
    if extra := len(selection.solution.centers) - k:
        notes.append(f"{name} chose {counted(extra, 'row')} more than k to meet the quotas")
    if selection.cut_short:
        cause = "Ctrl-C" if selection.interrupted else "the time limit"
        notes.append(f"{cause} cut the search short; these are the best figures so far")
    return notes


def _preparation(selection: Selection) -> list[str]:
    table, encoding = selection.request.table, selection.request.encoding
    lines = [f"Read {counted(len(table), 'row')} and {counted(len(table.names), 'column')}."]
    for treatment in ("standardized", "unscaled", "ordered", "place", "one-hot", "lists"):
        if names := [name for name, done in encoding.used if done == treatment]:
            lines.append(f"  {treatment}: {listing(names, 40)}")
    if encoding.left_out:
        lines.append(f"  left out: {listing([f'{n} ({why})' for n, why in encoding.left_out], 40)}")
    return lines + [f"  note: {note}" for note in table.notes if not isinstance(note, Caution)]


def _cautions(selection: Selection) -> list[str]:
    """Last, where they are not scrolled away."""
    return [f"Warning: {n}" for n in selection.request.table.notes if isinstance(n, Caution)]


def _chosen(selection: Selection) -> list[str]:
    table, centers = selection.request.table, selection.rows
    first = ["row", *(str(table.row_numbers[index]) for index in centers)]
    last = [["represents", *map(str, selection.represented)]]
    if selection.request.task.weights is not None:
        last.append(["of weight", *(f"{weight:,.10g}" for weight in selection.weights)])
    columns = [
        [_shorten(cell) for cell in (name, *(cells[index] for index in centers))]
        for name, cells in zip(table.names, table.cells, strict=True)
    ]
    room = shutil.get_terminal_size((_PIPED_WIDTH, 0)).columns - sum(map(_span, [first, *last]))
    shown = [columns[place] for place in _fitting(selection.request, columns, room)]
    title = "Chosen rows, numbered as in the file"
    if len(shown) < len(columns):
        title += f" ({len(shown)} of {len(columns)} columns; --output writes all)"
    return [f"{title}:", *_aligned(list(zip(first, *shown, *last, strict=True)))]


def _fitting(request: Request, columns: list[list[str]], room: int) -> list[int]:
    """The first column, those in the quotas, and as many others as fit on a line."""
    named = named_columns([quota.group for quota in request.quotas], request.table.names)
    named += [limit.name for limit in request.task.households]
    places: list[int] = []
    for place in dict.fromkeys([0, *map(request.table.find, named), *range(len(columns))]):
        if not places or _span(columns[place]) <= room:
            places.append(place)
            room -= _span(columns[place])
    return sorted(places)


def _span(column: list[str]) -> int:
    return 2 + max(map(_width, column))


def _quotas(selection: Selection) -> list[str]:
    request = selection.request
    task = request.task
    rows = [["group", "rows" if task.candidates is None else "candidates", "quota", "reached", ""]]
    for quota, size, seats in zip(request.quotas, task.sizes, selection.seats, strict=True):
        verdict = "met" if quota.met_by(seats) else "NOT MET"
        rows.append([quota.group, str(size), str(quota), str(seats), verdict])
    for limit in task.households:
        most = int(np.unique(limit.codes[selection.rows], return_counts=True)[1].max())
        rows.append(
            [f"each {limit.name}", "", "at most 1", str(most), "met" if most == 1 else "NOT MET"]
        )
    return ["Quotas:", *_aligned(rows)] if len(rows) > 1 else []


def cost_text(problem: Problem, cost: float) -> str:
    """With its unit, if it has one."""
    unit = " km²" if problem.objective == "means" else " km"
    plain = problem.metric == "haversine" and (problem.weights == 1).all()
    return f"{cost:.6g}{unit if plain else ''}"


def _meaning(request: Request) -> str:
    problem = request.problem
    kind = "weighted " * (request.task.weights is not None)
    kind += "squared " * (problem.objective == "means") + _DISTANCES.get(problem.metric, "")
    if problem.objective == "center":
        return f"the largest {kind}distance from a row to its nearest chosen row"
    return f"sum of {kind}distances to the nearest chosen row"


def _cost(selection: Selection) -> list[str]:
    solution = selection.solution
    problem = selection.request.problem
    lines = [f"Cost: {cost_text(problem, solution.cost)} ({_meaning(selection.request)})"]
    if problem.objective == "center":
        index = selection.farthest
        lines.append(f"Served worst: row {selection.request.table.row_numbers[index]}")
    if solution.gap is None:
        when = " in this time" if selection.cut_short else ""
        lines.append(f"Proved gap: unknown ({selection.algorithm} proves no bound{when})")
    else:
        gap = math.ceil(round(solution.gap * 1e4, 4)) / 100  # Bounds are rounded the safe way.
        bound = float(Context(6, ROUND_FLOOR).create_decimal(repr(solution.lower_bound)))
        lines.append(f"Proved gap: {gap:.2f}% (no choice costs less than {bound:g})")
    if selection.price:
        lines.append(f"Price of fairness: {_price(selection.price)}")
    return lines + [f"Note: {note}." for note in caveats(selection)]


def _price(price: Price) -> str:
    if price.ratio is None:
        return "unbounded (the cost without quotas is 0)"
    proved = ""
    if price.low is not None and price.high is not None:
        low = math.floor(round((price.low - 1) * 1e4, 4)) / 100
        high = math.ceil(round((price.high - 1) * 1e4, 4)) / 100
        proved = f"; proved between {low:+.2f}% and {high:+.2f}%"
    return f"{price.ratio - 1:+.2%} (without quotas the cost is {price.free_cost:.6g}{proved})"


def _shorten(cell: str) -> str:
    return cell if len(cell) <= _CELL_WIDTH else cell[: _CELL_WIDTH - 3] + "..."


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    padded = (
        (cell + " " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True))
        for row in rows
    )
    return [("  " + "  ".join(cells)).rstrip() for cells in padded]


def _width(text: str) -> int:
    """Terminal cells: two for an East Asian character, none for a combining accent."""
    visible = [character for character in text if not unicodedata.combining(character)]
    return sum(1 + (unicodedata.east_asian_width(character) in "WF") for character in visible)
