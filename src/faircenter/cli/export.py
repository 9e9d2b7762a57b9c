"""A selection for other programs: JSON and CSV."""

import csv
import io
import json
from collections.abc import Iterable
from dataclasses import asdict
from itertools import chain
from pathlib import Path
from typing import Any

from faircenter.cli.outcome import Selection
from faircenter.cli.summary import caveats
from faircenter.core.files import atomic_path
from faircenter.core.spreadsheet import FORMULA_STARTS
from faircenter.tables.parsing.numbers import is_number

FORMAT_VERSION = 1


def to_json(selection: Selection) -> str:
    request, solution = selection.request, selection.solution
    numbers = request.table.row_numbers
    content = {
        "format_version": FORMAT_VERSION,
        "algorithm": selection.algorithm,
        "objective": request.problem.objective,
        "metric": request.problem.metric,
        "k": request.problem.k,
        "chosen": _chosen(selection),
        "quotas": _quotas(selection),
        "cost": solution.cost,
        "lower_bound": solution.lower_bound,
        "gap": solution.gap,
        "price_of_fairness": selection.price and asdict(selection.price),
        "cut_short": selection.cut_short,
        "interrupted": selection.interrupted,
        "features": [{"column": name, "encoding": how} for name, how in request.encoding.used],
        "left_out": [{"column": name, "reason": why} for name, why in request.encoding.left_out],
        "notes": request.table.notes + caveats(selection),
        "assignments": [
            {"row": number, "center_row": numbers[center], "distance": distance}
            for number, center, distance in zip(numbers, *_assigned(selection), strict=True)
        ],
    }
    return json.dumps(content, indent=2, allow_nan=False)


def _chosen(selection: Selection) -> list[dict[str, Any]]:
    table = selection.request.table
    names = _distinct(table.names)
    return [
        {
            "row": table.row_numbers[index],
            "index": index,
            "represents": count,
            "weight": weight,
            "values": dict(zip(names, table.row(index), strict=True)),
        }
        for index, count, weight in zip(
            selection.rows.tolist(), selection.represented, selection.weights, strict=True
        )
    ]


def _quotas(selection: Selection) -> list[dict[str, Any]]:
    sizes = selection.request.task.sizes
    return [
        {**asdict(quota), "members": size, "reached": seats, "met": quota.met_by(seats)}
        for quota, size, seats in zip(selection.request.quotas, sizes, selection.seats, strict=True)
    ]


def _assigned(selection: Selection) -> tuple[list[int], list[float]]:
    return selection.rows[selection.nearest].tolist(), selection.distances.tolist()


def write_chosen(selection: Selection, path: Path) -> None:
    table = selection.request.table
    _write_csv(path, [table.names, *map(table.row, selection.rows)])


def write_assignments(selection: Selection, path: Path) -> None:
    table = selection.request.table
    labels = selection.request.labels
    added = ["row", "center_row", "center", "distance"]
    header = table.names + _distinct(table.names + added)[-len(added) :]
    numbers = table.row_numbers
    rows = (
        [*cells, str(number), str(numbers[center]), labels[center], f"{distance:.6g}"]
        for *cells, number, center, distance in zip(
            *table.cells, numbers, *_assigned(selection), strict=True
        )
    )
    _write_csv(path, chain([header], rows))


def _write_csv(path: Path, rows: Iterable[list[str]]) -> None:
    buffer = io.StringIO(newline="")
    csv.writer(buffer).writerows(map(_as_text, row) for row in rows)
    text = buffer.getvalue()
    with atomic_path(path) as partial:
        # Excel takes a file without a byte-order mark for a legacy code page.
        partial.write_bytes(text.encode("utf-8" if text.isascii() else "utf-8-sig", "replace"))


def _as_text(cell: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the cell as a formula."""
    runs = len(cell) > 1 and cell.startswith(FORMULA_STARTS) and not is_number(cell)
    return f"'{cell}" if runs else cell


def _distinct(names: list[str]) -> list[str]:
    taken: dict[str, None] = {}
    for name in names:
        while name in taken:
            name += "_"
        taken[name] = None
    return list(taken)
