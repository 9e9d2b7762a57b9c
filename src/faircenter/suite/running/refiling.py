"""Moving records: out of the way of a new measurement, or from an earlier release's key."""

import shutil
from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

from faircenter.suite.planning.code import outside_hash
from faircenter.suite.planning.plan import Run
from faircenter.suite.planning.sources import helpers_of
from faircenter.suite.running.record_files import (
    RESULTS,
    Record,
    read_json,
    record_path,
    record_paths,
)

REPLACED = RESULTS / "replaced"


def set_aside(runs: Iterable[Run]) -> Path | None:
    """Move the runs' records to a new folder with the layout of results/runs/, if they have any."""
    paths = {path for run in runs for path in record_paths(run)}
    folder = REPLACED / datetime.now(UTC).strftime("%Y-%m-%dT%H%M%S.%fZ")
    for path in paths:
        _move(path, folder / path.relative_to(RESULTS / "runs"))
    return folder if paths else None


def refile_released(runs: Iterable[Run]) -> None:
    """Keep in use what earlier releases filed under the hash of an algorithm's one named file.

    Such a record does not say what the files that it imported held. It is taken over if none of
    them has been written since the run began, and otherwise stays where it is.
    """
    history = cache(_former_hash_and_last_edit)
    for run in (it for it in runs if it.competitor.is_outside):
        code, edited = history(run.competitor.algorithm.partition(":")[0])
        if code == run.competitor.code:
            continue
        for path in record_paths(replace(run, competitor=replace(run.competitor, code=code))):
            record = read_json(path)
            # Only later releases record the code.
            if record and "code" not in record and edited < _start_of(record):
                target = record_path(run, record["time_limit"])
                if not target.exists():
                    _move(path, target)


def _former_hash_and_last_edit(module: str) -> tuple[str, float]:
    edits = (path.stat().st_mtime for path in helpers_of(module).values())
    return outside_hash(module, with_helpers=False), max(edits, default=0.0)


def _start_of(record: Record) -> float:
    return datetime.fromisoformat(record["finished_at"]).timestamp() - (record["seconds"] or 0)


def _move(path: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.move(path, target)
