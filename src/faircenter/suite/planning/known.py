"""best-known.csv: the best cost and bound that anyone has found for each instance of a set.

instance        its name
status          `solved` if the bound is within 10⁻⁶ of the cost, else `open`
cost, bound     the least cost and the greatest lower bound; empty if there is none
published       the cost as others have published it
rounding        how far off `cost` may be, if it was published rounded; a run must beat it by more
cost_source,    the publication, or the algorithm with its commit, seed and time
bound_source
checksum        of the instance's content, as suite/export.py defines it; the targets `export` and
                `best_known` confirm it
key             the instance's identity in the plan, by which the suite finds its row
format_version  1
centers         rows from 0 that have this cost, if a run of the suite has found some
"""

import csv
import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass, fields
from pathlib import Path

from faircenter.core.files import atomic_path
from faircenter.core.spreadsheet import FORMULA_STARTS

FORMAT_VERSION = 1
BEST_KNOWN = Path("datasets", "best-known.csv")

# A bound allows for rounding, so even a finished proof leaves a gap, far below this.
_PROVED_WITHIN = 1e-6
_NUMBERS = ("cost", "bound", "published", "rounding")
_GUARDED = (*FORMULA_STARTS, "'")


@dataclass(frozen=True)
class Known:
    """A row of the file."""

    instance: str
    checksum: str
    key: str
    cost: float | None = None
    bound: float | None = None
    published: float | None = None
    rounding: float | None = None
    cost_source: str = ""
    bound_source: str = ""
    centers: str = ""

    @property
    def status(self) -> str:
        if self.cost is None or self.bound is None:
            return "open"
        return "solved" if self.bound >= self.cost * (1 - _PROVED_WITHIN) else "open"


def read_known(root: Path) -> dict[str, Known]:
    """The rows by key. A file in the working directory hides the checkout's."""
    path = next((it for it in (BEST_KNOWN, root / BEST_KNOWN) if it.is_file()), None)
    if path is None:
        return {}
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            # The centres of a large k are longer than the reader's default limit.
            csv.field_size_limit(max(csv.field_size_limit(), path.stat().st_size))
            rows = [_parsed(row, line) for line, row in enumerate(csv.DictReader(file), 2)]
    except (ValueError, csv.Error) as error:
        raise ValueError(f"cannot read {path}: {error}") from None
    return {row.key: row for row in rows}


def write_known(rows: Iterable[Known], path: Path) -> None:
    columns = ["instance", "status", *_NUMBERS, "cost_source", "bound_source", "checksum", "key"]
    with atomic_path(path) as partial, partial.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, [*columns, "format_version", "centers"], lineterminator="\n")
        writer.writeheader()
        for row in rows:
            cells = {name: _cell(value) for name, value in asdict(row).items()}
            writer.writerow(cells | {"status": row.status, "format_version": FORMAT_VERSION})


def _cell(value: str | float | None) -> str:
    if isinstance(value, str):
        return f"'{value}" if value.startswith(_GUARDED) else value
    return "" if value is None else repr(float(value)).removesuffix(".0")


def _parsed(row: dict[str, str], line: int) -> Known:
    names = [field.name for field in fields(Known)]
    if (version := row.get("format_version")) and int(version) > FORMAT_VERSION:
        raise ValueError(
            f"its format is {version}, but this faircenter reads {FORMAT_VERSION}; upgrade it"
        )
    if missing := [name for name in names if row.get(name) is None]:
        raise ValueError(f"line {line} has no {missing[0]}")
    texts = {name: row[name].removeprefix("'") for name in names if name not in _NUMBERS}
    return Known(**texts, **{name: _number(row, name, line) for name in _NUMBERS})  # type: ignore[arg-type]


def _number(row: dict[str, str], name: str, line: int) -> float | None:
    if not row[name]:
        return None
    try:
        number = float(row[name])
    except ValueError:
        number = math.nan
    if not 0 <= number < math.inf:
        raise ValueError(f"the {name} in line {line} must be a number from 0, not {row[name]!r}")
    return number
