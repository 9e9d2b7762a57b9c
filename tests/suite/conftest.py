import json
import subprocess
import sys

import pytest
from workdir import ROOT, Workdir

# A job forks and sets limits, so it gets a process of its own.
JOB = """
import json, sys
from faircenter.suite.running.runner import Runner
from faircenter.suite.suite import Suite, prepared_arrays
from faircenter.suite.running.watchdog import Watchdog

suite = Suite(json.loads(sys.argv[1]), sys.argv[2])
jobs = sorted(suite.jobs, key=lambda job: len(job.after))
records, runs = [], [run for job in jobs for run in job.runs]
for name, spec in suite.settings.datasets.items():
    from faircenter.suite.data.prepare import prepare
    from faircenter.suite.data.prepared import save_dataset
    save_dataset(prepare(spec, "cache"), prepared_arrays(name))
with Watchdog() as watchdog:
    for job in jobs:
        records += Runner(job, suite.settings, watchdog).run_all(threads=2, memory_mb=10**9)
records = [record | {"format_version": 1} for record in records]
names = [run.competitor.name.removeprefix("misbehaving:") for run in runs]
print(json.dumps([record | {"name": name} for name, record in zip(names, records)]))
"""


def run_job(workdir, **config):
    config = json.dumps({"preset": "tiny", "hardware": "tiny", **config})
    done = subprocess.run(
        [sys.executable, "-c", JOB, config, ROOT],
        cwd=workdir.path,
        env=workdir.environment(),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    workdir.log = done.stdout
    return json.loads(done.stdout.splitlines()[-1])


@pytest.fixture(scope="session", name="run_job")
def run_job_fixture():
    return run_job


@pytest.fixture
def workdir(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    return Workdir(tmp_path)
