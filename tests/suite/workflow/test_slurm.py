"""The Slurm profile on a real Slurm that is given over to tests.

FAIRCENTER_SLURM_JOB_LOG names its job completion log (JobCompType=jobcomp/filetxt). It needs a
node with 20 CPUs and 64 GB, and its commands on the PATH.
"""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from workdir import ROOT, Workdir, curve, wait_until

from faircenter.records import read_runs

pytestmark = pytest.mark.skipif(
    not (os.environ.get("FAIRCENTER_SLURM_JOB_LOG") and shutil.which("sbatch")),
    reason="needs a test Slurm: sbatch on the PATH, and its job log in FAIRCENTER_SLURM_JOB_LOG",
)

PROFILE = (
    *("--profile", ROOT / "workflow" / "profiles" / "slurm"),
    *("--slurm-status-command", "squeue"),
    *("--slurm-init-seconds-before-status-checks", "1"),
    *("--seconds-between-status-checks", "1"),
)


def ended_jobs(workdir):
    lines = Path(os.environ["FAIRCENTER_SLURM_JOB_LOG"]).read_text().splitlines()
    jobs = [dict(field.split("=", 1) for field in line.split() if "=" in field) for line in lines]
    return [job for job in jobs if job["WorkDir"] == str(workdir.path)]


def test_jobs_ask_for_their_profile_and_agree_with_a_local_run(tmp_path):
    targets = [f"figures/tiny/{name}/runs.csv" for name in ("desktop", "compute-node")]
    config = {"hardware": "[desktop,compute-node]", "walltime": 30}
    # A cluster job reads the command line anew, and must take this for a number as well.
    mine = "{algorithm: 'misbehaving:good', options: {pause: 1E-3}}"
    config["variants"] = f"{{mine: {mine}, draw: {{command: [./draw.sh, '{{instance}}', 010]}}}}"
    cluster, local = Workdir(tmp_path / "cluster"), Workdir(tmp_path / "local")
    for workdir, arguments in ((cluster, PROFILE), (local, ())):
        table2 = {"algorithms": ["ls0+dp", "es+ls1", "mine", "draw"]}
        shutil.copy(ROOT / "examples" / "draw.sh", workdir.path)
        workdir.preset({"table2": table2}, datasets=["sklearn-diabetes-442"])
        workdir.snakemake(*targets, *arguments, **config)
    # Two jobs in all: preparing the dataset and collecting the records stay local.
    asked = sorted((*job["Tres"].split(",")[:2], job["TimeLimit"]) for job in ended_jobs(cluster))
    assert asked == [("cpu=20", "mem=64G", "30"), ("cpu=4", "mem=16G", "30")]
    for target in targets:
        there, here = read_runs(cluster.path / target), read_runs(local.path / target)
        assert there.status.tolist() == ["ok"] * 4
        assert there[["centers", "cost"]].equals(here[["centers", "cost"]])


def test_a_job_cancelled_in_mid_run_resumes(workdir):
    target = "figures/tiny/tiny/runs.csv"
    workdir.preset(curve(["misbehaving:waits_while_flagged"], instances=5), timeout=600)
    (workdir.path / "flag").touch()
    with workdir.started(target, *PROFILE) as process:
        wait_until(lambda: len(workdir.calls()) == 3)
        finished = workdir.records()
        queue = subprocess.check_output(["squeue", "--noheader", "--format=%i %Z"], text=True)
        (job,) = [line.split()[0] for line in queue.splitlines() if str(workdir.path) in line]
        subprocess.run(["scancel", job], check=True)
        assert process.wait(600) == 0, workdir.terminal()
    assert [job["JobState"] for job in ended_jobs(workdir)] == ["CANCELLED", "COMPLETED"]
    assert len(finished) == 2 and finished.items() < workdir.records().items()
    assert len(workdir.calls()) == 6
    assert read_runs(workdir.path / target).status.tolist() == ["ok"] * 5
    assert workdir.processes() == []
