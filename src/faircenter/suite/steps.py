"""What the workflow's scripts do. Each takes the `snakemake` object of its job."""

import os
import signal
import sys
import tempfile
import traceback
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from faircenter.core.locks import locked
from faircenter.errors import TooLargeError
from faircenter.records import write_runs
from faircenter.suite.best_known import improved
from faircenter.suite.export import confirmed_checksum, export, problem_of
from faircenter.suite.planning.known import BEST_KNOWN, Known, write_known
from faircenter.suite.planning.plan import Instance, Run
from faircenter.suite.planning.settings import load_settings
from faircenter.suite.report.items import ITEMS
from faircenter.suite.running.included import matches
from faircenter.suite.running.record_files import read_json, record_path, write_json
from faircenter.suite.running.recount import recounted
from faircenter.suite.running.rows import rows_of
from faircenter.suite.running.runner import ChangedError, Runner
from faircenter.suite.running.watchdog import Watchdog
from faircenter.suite.suite import DOWNLOADS, Suite, prepared_arrays, prepared_note


def main(step: Callable[[Any, Watchdog], None], snakemake: Any) -> None:
    """Run a step with its output in the job's log, and a failure as one line on the terminal."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # nothing needs cleaning up, so stop at once
    terminal = os.dup(2)
    try:
        _redirect(Path(snakemake.log[0]))
        with Watchdog() as watchdog:
            step(snakemake, watchdog)
    except Exception as error:
        os.write(terminal, f"{snakemake.rule}: {type(error).__name__}: {error}\n".encode())
        with suppress(OSError):
            traceback.print_exc()
        os._exit(1)


def prepare_dataset(snakemake: Any, _: Watchdog) -> None:
    from faircenter.suite.data.prepare import prepare
    from faircenter.suite.data.prepared import save_dataset
    from faircenter.suite.data.spec import DatasetError

    settings = load_settings(snakemake.config, Path(snakemake.params.root))
    name = snakemake.wildcards.dataset
    unavailable = None
    try:
        dataset = prepare(settings.datasets[name], DOWNLOADS, settings.mirror)
        save_dataset(dataset, prepared_arrays(name))
        print(*dataset.notes, sep="\n")
    except DatasetError as error:
        unavailable = str(error)
    print(unavailable or f"{name} is ready")
    note = {"unavailable": unavailable, "fingerprint": settings.datasets[name].fingerprint}
    write_json(note, snakemake.output[0])


def run_job(snakemake: Any, watchdog: Watchdog) -> None:
    suite, output = _suite(snakemake), Path(snakemake.output[0])
    job = suite.job(snakemake.params.hardware, snakemake.wildcards.job)
    notes = {spec.name: _read(prepared_note(spec.name)) for spec in job.specs}
    edited = any(notes[spec.name]["fingerprint"] != spec.fingerprint for spec in job.specs)
    if suite.summary(job) != output or edited:
        raise ChangedError(f"the settings, data or algorithms of {job.name}")
    # A cluster job can outlive the Snakemake that submitted it. Its successor waits here.
    with locked(output.parent / "lock") as held:
        if not held:
            print("this file system has no locks, so a second job could make the same runs")
        unavailable = {name: note["unavailable"] for name, note in notes.items()}
        runner = Runner(job, suite.settings, watchdog, unavailable)
        made = runner.run_all(snakemake.threads, int(snakemake.resources.mem_mb))
        records = list(zip(job.runs, made, strict=True))
        rows = [
            row | {"repeated": index > 0}
            for run, record in records
            for index, row in enumerate(rows_of(run, record, job, suite.settings))
        ]
        stored = [
            str(record_path(run, record["time_limit"]))
            for run, record in records
            if "finished_at" in record
        ]
        for outdated in output.parent.glob("*.json"):
            outdated.unlink()
        write_json({"rows": rows, "records": stored, "marks": runner.marks}, output)


def recount(snakemake: Any, _: Watchdog) -> None:
    suite, output = _suite(snakemake), Path(snakemake.output[0])
    hardware, experiment = snakemake.wildcards.hardware, snakemake.wildcards.experiment
    if suite.recounted(hardware, experiment) != output:
        raise ChangedError("the settings or a file of include_runs")
    found, _left_out = matches(
        suite.settings, [job for job in suite.jobs if job.hardware.name == hardware]
    )
    joining = [match for match in found if match.job.experiment == experiment]
    names = {spec.name for job in suite.jobs_in(experiment) for spec in job.specs}
    unavailable = {name: _read(prepared_note(name))["unavailable"] for name in names}
    rows = list(recounted(joining, suite.settings, unavailable))
    for outdated in output.parent.glob("*.json"):
        outdated.unlink()
    write_json({"rows": rows}, output)


def collect(snakemake: Any, _: Watchdog) -> None:
    write_runs(_rows(snakemake.input), snakemake.output[0])


def draw(snakemake: Any, _: Watchdog) -> None:
    from faircenter.suite.report.render import render, render_sweep

    item = snakemake.params.item
    rows = _planned_rows(snakemake) if item == "table1" else _rows(snakemake.input)
    with tempfile.TemporaryDirectory() as folder:
        runs_csv = Path(folder, "runs.csv")
        write_runs(rows, runs_csv)
        (render if item in ITEMS else render_sweep)(
            item, runs_csv, Path(snakemake.output[0]).parent
        )


def compare_hardware(snakemake: Any, _: Watchdog) -> None:
    from faircenter.suite.report.render import render_hardware

    render_hardware([Path(path) for path in snakemake.input], Path(snakemake.output[0]).parent)


def redraw(snakemake: Any, _: Watchdog) -> None:
    from faircenter.suite.report.render import render_reference

    folders, runs_csvs = map(Path, snakemake.params.folders), map(Path, snakemake.input)
    render_reference(dict(zip(folders, runs_csvs, strict=True)))


def export_instances(snakemake: Any, _: Watchdog) -> None:
    suite, folder = _suite(snakemake), Path(snakemake.output[0])
    folder.mkdir(parents=True, exist_ok=True)
    for name, instance in suite.exported.items():
        try:
            if _is_available(instance):
                export(instance, folder, suite.settings.best_known)
        except TooLargeError as error:  # its runs are skipped likewise
            print(f"{name} is left out: {error}")


def update_best_known(snakemake: Any, _: Watchdog) -> None:
    suite = _suite(snakemake)
    if not suite.jobs_of_sets:
        raise ValueError("no sweep has a `set`; try --config preset=fc100 or preset=leaderboard")
    results: dict[str, list[tuple[Run, dict[str, Any]]]] = {}
    for job in suite.jobs_of_sets:
        for run, row in zip(job.runs, _read(suite.summary(job))["rows"], strict=True):
            results.setdefault(run.instance.identity, []).append((run, row))
    known = dict(suite.settings.best_known)
    for key, own in results.items():
        if _is_available(instance := own[0][0].instance):
            checksum = confirmed_checksum(instance, problem_of(instance), known)
            listed = known.get(key, Known(instance.name, checksum, key))
            known[key] = improved(listed, instance, own)
    write_known(known.values(), BEST_KNOWN)


def _is_available(instance: Instance) -> bool:
    return instance.spec is not None and not _read(prepared_note(instance.spec.name))["unavailable"]


def _suite(snakemake: Any) -> Suite:
    return Suite(snakemake.config, snakemake.params.root)


def _read(path: str | Path) -> dict[str, Any]:
    content = read_json(path)
    if content is None:
        raise ValueError(f"{path} is missing or damaged; start the workflow again")
    return content


def _rows(summaries: Iterable[str]) -> list[dict[str, Any]]:
    return [row for path in summaries for row in _read(path)["rows"]]


def _planned_rows(snakemake: Any) -> list[dict[str, Any]]:
    suite = _suite(snakemake)
    planned = {"status": "skipped", "message": "planned"}
    jobs = suite.jobs_of("report", snakemake.wildcards.hardware)
    return [row for j in jobs for run in j.runs for row in rows_of(run, planned, j, suite.settings)]


def _redirect(log: Path) -> None:
    with log.open("a") as file:
        os.dup2(file.fileno(), 1)
        os.dup2(file.fileno(), 2)
    sys.stdout.reconfigure(line_buffering=True, errors="replace")  # type: ignore[union-attr]
