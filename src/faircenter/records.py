"""runs.csv: one row for each planned run, and all that the report reads.

Some columns need a word:

panel                 what a figure varies: n, k or t, after tight- or worst-case- in those rows
instance, seed        the instance's number, and the algorithm's seed
kind                  feasibility, or what the algorithm must return: fair, bicriteria or free
centers               rows from 0, with spaces between
trace                 up to 100 pairs of seconds and cost, as the answer improved
seconds               wall time of the run; probe_seconds is that of the probe for drift
cpu_seconds           CPU time of all the run's threads and processes
peak_mb               memory in MiB
time_limit, deadline  when it would be killed, and when it was told to stop
shortened             each setting that was cut, with its value and the full protocol's
included_from         the file of someone else's run
threads, memory_mb    what the run had after clamping; `cores` counts its physical ones
"""

import csv
import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from faircenter.core.files import atomic_path
from faircenter.core.spreadsheet import FORMULA_STARTS

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 5

STATUSES = (
    "ok",
    "timeout",
    "out_of_memory",
    "infeasible",
    "not_found",
    "invalid",
    "error",
    "skipped",
)

# What each column holds: text, integer, number, flag, a list of integers, JSON, or a JSON list
# of pairs of numbers.
COLUMN_KINDS = {
    "format_version": "integer",
    "preset": "text",
    "experiment": "text",
    "question": "text",
    "panel": "text",
    "dataset": "text",
    "algorithm": "text",
    "options": "json",
    "objective": "text",
    "metric": "text",
    "n": "integer",
    "d": "integer",
    "t": "integer",
    "k": "integer",
    "at_least": "list",
    "at_most": "list",
    "quota_scale": "number",
    "quota_rule": "text",
    "max_distance": "number",
    "individually_fair": "number",
    "fair_to": "text",
    "family": "text",
    "instance": "integer",
    "seed": "integer",
    "hardware": "text",
    "status": "text",
    "message": "text",
    "cut_short": "flag",
    "seconds": "number",
    "cpu_seconds": "number",
    "peak_mb": "number",
    "probe_seconds": "number",
    "cost": "number",
    "lower_bound": "number",
    "total_cost": "number",
    "fair_ratio": "number",
    "published": "number",
    "published_seconds": "number",
    "published_proved": "flag",
    "best_known": "json",
    "centers": "list",
    "trace": "pairs",
    "kind": "text",
    "details": "json",
    "credit": "text",
    "commit": "text",
    "cpu": "text",
    "threads": "integer",
    "cores": "number",
    "memory_mb": "integer",
    "requested_threads": "integer",
    "requested_memory_mb": "integer",
    "time_limit": "number",
    "deadline": "number",
    "shortened": "json",
    "versions": "json",
    "finished_at": "text",
    "included_from": "text",
}
COLUMNS = tuple(COLUMN_KINDS)

# By format, the columns that the next one added, with what they stood at until then. Format 1 did
# not record upper quotas.
_ADDED_AFTER = {
    1: {
        "metric": "euclidean",
        "at_most": "",
        "quota_scale": "1",
        "published": "",
        "published_seconds": "",
        "published_proved": "False",
        "cores": "",
    },
    2: {"best_known": "{}", "trace": "[]"},
    3: {"probe_seconds": ""},
    4: {
        "question": "",
        "quota_rule": "",
        "max_distance": "",
        "individually_fair": "",
        "fair_to": "",
        "family": "",
        "total_cost": "",
        "fair_ratio": "",
        "cpu_seconds": "",
        "deadline": "",
        "shortened": "{}",
        "included_from": "",
    },
}

# Text that starts like a spreadsheet formula is written behind an apostrophe, and read without.
_GUARDED = (*FORMULA_STARTS, "\t", "\r", "'")


def write_runs(records: Iterable[Mapping[str, Any]], path: str | Path) -> None:
    """Write the records. A missing key or None is an empty cell; lists and dicts are encoded."""
    with atomic_path(path) as partial, partial.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(COLUMNS)
        for record in records:
            row = {**record, "format_version": FORMAT_VERSION}
            writer.writerow(_cell(row.get(name), kind) for name, kind in COLUMN_KINDS.items())


def read_runs(path: str | Path) -> "pd.DataFrame":
    """Read the records, of this format or an earlier one.

    Integers are Int64 (empty: NA), numbers float64 (empty: NaN) and flags are bool. All
    else is text (empty: ""), the JSON columns (empty: "{}" or "[]") and the lists included.
    """
    import pandas as pd

    try:
        runs = pd.read_csv(path, dtype=str, keep_default_na=False, encoding="utf-8-sig")
        runs = cells_of_this_format(runs)
        return pd.DataFrame(
            {name: _column(runs[name], kind) for name, kind in COLUMN_KINDS.items()}
        )
    except ValueError as error:
        raise ValueError(f"cannot read the records in {path}: {error}") from None


def _cell(value: Any, kind: str) -> str:
    if kind == "flag":
        return str(bool(value))
    if kind in ("json", "pairs"):
        empty: object = {} if kind == "json" else []
        return value if isinstance(value, str) else json.dumps(value or empty, sort_keys=True)
    if value is None:
        return ""
    if kind == "list" and not isinstance(value, str):
        return " ".join(map(str, value))
    text = str(value).replace("\r", "\n")
    return f"'{text}" if kind == "text" and text.startswith(_GUARDED) else text


def _column(cells: "pd.Series", kind: str) -> "pd.Series":
    if kind == "flag":
        return cells.str.lower() == "true"
    if kind == "text":
        return cells.str.removeprefix("'")
    if kind in ("integer", "number"):
        numbers = cells.map(lambda cell: float(cell or "nan")).astype("float64")
        return numbers.astype("Int64") if kind == "integer" else numbers
    return cells


def cells_of_this_format(runs: "pd.DataFrame") -> "pd.DataFrame":
    """A file's cells as text, with the columns that their format lacks. Raises ValueError."""
    version = _format_of(runs)
    for older, added in _ADDED_AFTER.items():
        if version <= older:
            runs = runs.assign(**{name: cell for name, cell in added.items() if name not in runs})
    _check_columns(runs)
    if version == 1:
        runs.loc[runs["objective"] == "", "metric"] = ""
    if version <= 4:
        synthetic = runs["dataset"] == "synthetic"
        runs.loc[synthetic, "family"] = "feasible"
        runs.loc[synthetic & runs["panel"].str.startswith("tight-"), "family"] = "planted"
        runs["deadline"] = runs["time_limit"].map(_deadline_until_format_4)
    return runs


def _deadline_until_format_4(time_limit: str) -> str:
    return time_limit and str(float(time_limit) - min(float(time_limit) / 5, 60))


def _format_of(runs: "pd.DataFrame") -> int:
    if "format_version" not in runs:
        raise ValueError("these columns are missing: format_version")
    versions = set(runs["format_version"].str.removesuffix(".0"))
    if odd := sorted(version for version in versions if not version.isdecimal()):
        raise ValueError(f"format_version must be a whole number in every row, not {odd[0]!r}")
    newest = max(map(int, versions), default=1)
    if newest > FORMAT_VERSION:
        raise ValueError(
            f"their format is {newest}, but this faircenter reads {FORMAT_VERSION}; upgrade it"
        )
    return newest


def _check_columns(runs: "pd.DataFrame") -> None:
    if missing := [name for name in COLUMNS if name not in runs]:
        raise ValueError(f"these columns are missing: {', '.join(missing)}")
    if unknown := sorted(set(runs["status"]) - set(STATUSES)):
        raise ValueError(f"unknown status {unknown[0]!r}; choose from: {', '.join(STATUSES)}")
