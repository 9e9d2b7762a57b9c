"""The second promise: whatever commit 2251a23 stored opens whole, and no finished run is lost."""

import csv
import json
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from faircenter.bench.running.record_files import load_record, record_paths
from faircenter.bench.suite import Suite, prepared_arrays
from faircenter.data.prepare import prepare
from faircenter.data.prepared import load_dataset, save_dataset
from faircenter.data.spec import load_spec
from faircenter.report.render import render
from workdir import ROOT

from faircenter.records import read_runs

RUN_JOB = """
import json, sys
from faircenter.bench.running.runner import Runner
from faircenter.bench.running.watchdog import Watchdog
from faircenter.bench.suite import Suite

suite = Suite(json.loads(sys.argv[1]), sys.argv[2])
(job,) = (job for job in suite.jobs if job.name == "table2-people")
with Watchdog() as watchdog:
    Runner(job, suite.settings, watchdog).run_all(threads=1, memory_mb=2000)
"""


def stored_records():
    return {path: path.read_bytes() for path in Path("results/runs").rglob("*.json")}


def test_shipped_dataset_files_keep_their_fingerprints(facts):
    found = {name: load_spec(ROOT / f"datasets/{name}.yaml") for name in facts["fingerprints"]}
    assert {name: spec.fingerprint for name, spec in found.items()} == facts["fingerprints"]


def test_a_dataset_file_gives_the_prepared_file_of_the_release(study):
    then, now = load_dataset("people.npz"), prepare(load_spec("people.yaml"), study)
    with np.load("people.npz") as raw:
        assert (then.points == raw["points"]).all() and (then.groups == raw["groups"]).all()
        about = json.loads(str(raw["about"]))
    assert json.loads(json.dumps({key: getattr(then, key) for key in about})) == about
    np.testing.assert_allclose(now.points, then.points, atol=1e-12)
    np.testing.assert_array_equal(now.groups, then.groups)
    for key in ("name", "group_names", "k", "at_least", "at_most", "metric", "clients", "weights"):
        assert getattr(now, key) == getattr(then, key)


def test_runs_csv_opens_whole_and_draws(study):
    runs = read_runs("runs.csv")
    with Path("runs.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert len(runs) == len(rows) == 7
    for index, row in enumerate(rows):
        for column, cell in row.items():
            value = runs[column][index]
            if isinstance(value, str | bool | np.bool_):
                assert str(value) == cell
            elif column != "format_version":
                assert value == float(cell) if cell else pd.isna(value)
    render("table2", Path("runs.csv"), study)
    assert "people" in (study / "table2.md").read_text(encoding="utf-8")


def test_every_record_is_found_under_the_algorithm_that_made_it(study, facts):
    """An algorithm whose file has changed runs again, so the released hash stands in here."""
    found = []
    for job in Suite({"preset": "study", "hardware": "small"}, ROOT).jobs:
        for run in job.runs:
            code = facts["code"].get(run.competitor.algorithm, run.competitor.code)
            found.append(
                load_record(replace(run, competitor=replace(run.competitor, code=code)), 30)
            )
    for record in map(json.loads, stored_records().values()):
        del record["format_version"]
        assert any(it and record.items() <= it.items() for it in found), record["algorithm"]


def snakemake(target):
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", target, "--cores", "1"]
    command += ["--config", "preset=study", "hardware=small", "algorithms=outside:first_draw"]
    environment = os.environ | {"TMPDIR": str(Path.cwd())}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_the_workflow_reuses_finished_runs_and_deletes_none(study):
    before, target = stored_records(), "figures/study/small/runs.csv"
    snakemake(target)
    then, now = read_runs("runs.csv"), read_runs(target)
    reused = then.finished_at[then.algorithm == "outside:first_draw"]
    assert sorted(now.finished_at) == sorted(reused) and len(reused) == 2
    snakemake("--delete-all-output")
    assert stored_records() == before and not Path(target).exists()


@pytest.mark.parametrize(
    "points_now",
    [lambda points: 2 * points, lambda points: np.pad(points, [(0, 0), (0, 1)])],
    ids=["other distances", "other columns"],
)
def test_a_record_on_a_misread_table_runs_again_and_is_kept(study, points_now):
    config = {"preset": "study", "hardware": "small", "algorithms": "outside:first_draw"}
    (job,) = (job for job in Suite(config, ROOT).jobs if job.name == "table2-people")
    (run,), then = job.runs, load_dataset("people.npz")
    (path,) = record_paths(run)
    stored = path.read_bytes()
    save_dataset(replace(then, points=points_now(then.points)), prepared_arrays("people"))
    command = [sys.executable, "-c", RUN_JOB, json.dumps(config), ROOT]
    subprocess.run(command, env=os.environ | {"TMPDIR": str(study)}, check=True)
    assert path.with_suffix(".misread").read_bytes() == stored
    again = load_record(run, 30)
    assert again["status"] == "ok" and again["finished_at"] != json.loads(stored)["finished_at"]


def test_a_later_record_is_held_against_its_table_too(study):
    from faircenter.suite.running.misread import unless_misread

    config = {"preset": "study", "hardware": "small", "algorithms": "outside:first_draw"}
    (job,) = (job for job in Suite(config, ROOT).jobs if job.name == "table2-people")
    (run,), then = job.runs, load_dataset("people.npz")
    record = load_record(run, 30) | {"metric": "euclidean"}
    save_dataset(then, prepared_arrays("people"))
    assert unless_misread(run, record) is record
    save_dataset(replace(then, points=2 * then.points), prepared_arrays("people"))
    assert unless_misread(run, record) is None
