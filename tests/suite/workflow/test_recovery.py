"""Snakemake goes on where, left to itself, it would see nothing to do or wait for ever."""

import asyncio
import logging
import os
import shutil

import pytest
from workdir import ROOT, curve

from faircenter.records import read_runs
from faircenter.suite.patches import notice_ended_slurm_jobs

TARGET = "figures/tiny/tiny/runs.csv"


def statuses(workdir):
    return read_runs(workdir.path / TARGET).status.tolist()


def test_changes_are_seen_under_the_mtime_trigger_alone(workdir):
    arguments = TARGET, "--rerun-triggers", "mtime"
    terms = {"features": ["income"], "k": 3, "groups": [{"where": "sex=F", "at_least": 1}]}
    source = {"url": "http://127.0.0.1/unused.csv", "mirror_path": "people.csv"}
    workdir.write("late.yaml", terms | {"source": source})
    (workdir.path / "mirror").mkdir()
    (workdir.path / "flag").touch()
    failing = curve(["misbehaving:fails_while_flagged"])
    experiments = {"table2": {"algorithms": ["misbehaving:good"]}} | failing
    workdir.preset(experiments, datasets=["late.yaml"])
    workdir.snakemake(*arguments, mirror="mirror", code=1)
    assert sorted(statuses(workdir)) == ["error", "skipped"]

    shutil.copy(ROOT / "examples" / "people.csv", workdir.path / "mirror")
    (workdir.path / "flag").unlink()
    workdir.snakemake(*arguments, mirror="mirror", retry="true")
    assert statuses(workdir) == ["ok", "ok"]

    workdir.preset(failing)
    workdir.snakemake(*arguments)
    assert statuses(workdir) == ["ok"]
    assert list(workdir.path.glob(".snakemake/faircenter-hosts/*")) == []


# A Slurm whose jobs never run: the first is preempted, and the second cancelled.
SLURM = {
    "sbatch": 'echo job >>"$0.calls"; wc -l <"$0.calls" | tr -d " "',
    "sacct": """
        case "$*" in *JobIdRaw,State*) echo '1|PREEMPTED'; echo '2|CANCELLED by 1000';; esac
    """,
    "squeue": "",
    "sinfo": "echo 'main*'",
    "scontrol": "",
    "scancel": "",
}


@pytest.fixture
def slurm(workdir, monkeypatch):
    folder = workdir.path / "slurm"
    folder.mkdir()
    for name, script in SLURM.items():
        (folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (folder / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")
    return folder


def test_a_job_that_slurm_has_dropped_is_submitted_again(workdir, slurm):
    workdir.preset(curve(["misbehaving:good"]))
    arguments = (
        *("--profile", ROOT / "workflow" / "profiles" / "slurm", "--retries", "1"),
        *("--slurm-status-command", "sacct", "--slurm-no-account"),
        *("--slurm-init-seconds-before-status-checks", "1"),
    )
    with workdir.started(TARGET, *arguments) as process:
        assert process.wait(300) == 1, workdir.terminal()
    assert (slurm / "sbatch.calls").read_text().split() == ["job", "job"]
    assert "SLURM-job '2' failed" in workdir.terminal()


@pytest.mark.parametrize(
    ("squeue", "state"),
    [("echo 7; echo 1", "PREEMPTED"), ("exit 1", "PREEMPTED"), ("echo 11", "CANCELLED")],
    ids=["requeued", "no answer", "gone"],
)
def test_a_preempted_job_is_given_up_only_when_surely_gone(slurm, monkeypatch, squeue, state):
    import snakemake_executor_plugin_slurm as plugin

    (slurm / "squeue").write_text(f"#!/bin/sh\n{squeue}\n")
    monkeypatch.setattr(plugin, "query_job_status", plugin.query_job_status)
    notice_ended_slurm_jobs()
    query = plugin.query_job_status(plugin.query_job_status_sacct("name"), logging.getLogger())
    assert asyncio.run(query)[0] == {"1": state, "2": "CANCELLED"}
