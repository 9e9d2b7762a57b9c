"""The second promise: whatever commit 910dbf3 stored opens whole, and no finished run is lost."""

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
from workdir import ROOT

from faircenter.records import read_runs
from faircenter.suite.data.prepare import prepare
from faircenter.suite.data.prepared import load_dataset
from faircenter.suite.data.spec import load_specs
from faircenter.suite.report.render import render_sweep
from faircenter.suite.running.record_files import load_record
from faircenter.suite.suite import Suite

STUDY = {"preset": "study", "hardware": "small"}


def stored_records():
    return sorted(path.read_bytes() for path in Path("results/runs").rglob("*.json"))


def test_shipped_datasets_keep_their_fingerprints(facts):
    specs = (spec for path in ROOT.glob("datasets/*.yaml") for spec in load_specs(path))
    assert facts["fingerprints"].items() <= {it.name: it.fingerprint for it in specs}.items()


@pytest.mark.parametrize("name", ["people", "graph", "towns", "drawn"])
def test_a_dataset_file_gives_the_prepared_file_of_the_release(study, name):
    (spec,) = load_specs("people.yaml") if name == "people" else load_specs("family.yaml", name)
    then, now = load_dataset(f"prepared/{name}.npz"), prepare(spec, study)
    for key in ("points", "groups", "clients", "weights"):
        if getattr(then, key) is None:
            assert getattr(now, key) is None
        else:
            np.testing.assert_allclose(getattr(now, key), getattr(then, key), atol=1e-12)
    for key in ("name", "group_names", "k", "at_least", "at_most", "metric"):
        assert getattr(now, key) == getattr(then, key)


def test_runs_csv_opens_whole_and_draws(study):
    runs = read_runs("runs.csv")
    with Path("runs.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert len(runs) == len(rows) == 14
    for index, row in enumerate(rows):
        for column, cell in row.items():
            value = runs[column][index]
            if isinstance(value, str | bool | np.bool_):
                assert str(value) == cell
            elif column != "format_version":
                assert value == float(cell) if cell else pd.isna(value)
    render_sweep("shapes", Path("runs.csv"), study)
    assert "towns" in (study / "shapes.md").read_text(encoding="utf-8")


def test_every_record_is_found_under_the_code_that_made_it(study, facts):
    """An algorithm whose file has changed runs again, so the released hash stands in here."""
    found = []
    for run in (run for job in Suite(STUDY, ROOT).jobs for run in job.runs):
        code = facts["code"][f"{run.competitor.algorithm} {run.instance.objective}"]
        then = replace(run, competitor=replace(run.competitor, code=code))
        found.append(load_record(then, run.timeout))
    assert len(found) == len(stored_records()) == 14
    assert all(json.loads(record) in found for record in stored_records())


def test_a_peers_record_is_reused_with_the_same_version_of_the_peer(study, monkeypatch):
    monkeypatch.setattr("faircenter.suite.peers.table.version", lambda _: "0.5.5")
    peer, _ = Suite(STUDY, ROOT).job("small", "peer.drawn").runs
    assert load_record(peer, peer.timeout)["algorithm"] == "fasterpam"


def own_runs():
    """The workflow's rows for the user's two algorithms."""
    target = "figures/study/small/runs.csv"
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", target, "--cores", "1"]
    command += ["--config", "preset=study", "hardware=small", "algorithms=outside:first_draw,kit"]
    environment = os.environ | {"TMPDIR": str(Path.cwd())}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return read_runs(target)


def test_the_workflow_reuses_the_runs_of_a_users_module_and_package(study):
    before, then = stored_records(), read_runs("runs.csv")
    assert own_runs().finished_at.tolist() == then.finished_at[then.experiment == "own"].tolist()
    assert stored_records() == before


@pytest.mark.long
def test_an_edit_that_the_release_overlooked_runs_again_and_loses_no_record(study):
    before, then = stored_records(), read_runs("runs.csv")
    with Path("kit/core.py").open("a") as source:
        source.write("# edited\n")
    # Later than the records, whatever this machine's clock says.
    edited = pd.Timestamp(then.finished_at.max()).timestamp() + 60
    os.utime("kit/core.py", (edited, edited))
    now = own_runs()
    assert set(now.algorithm[~now.finished_at.isin(then.finished_at)]) == {"kit"}
    assert set(before) < set(stored_records())
