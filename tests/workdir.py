"""A temporary working directory for the workflow, with a tiny preset."""

import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import yaml

from faircenter.suite.suite import Suite

ROOT = Path(__file__).parents[1]


def curve(algorithms, n=30, instances=1):
    """The experiments of a preset with one curve for each algorithm."""
    panels = {"n": {"n": n, "t": 3, "k": 3}}
    return {"figure4": {"algorithms": algorithms, "instances": instances, "panels": panels}}


def wait_until(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return result


class Workdir:
    def __init__(self, path):
        self.path = path
        self.write("config/hardware/tiny.yaml", {"threads": 1, "memory_mb": 2000})
        (path / "tmp").mkdir()

    def write(self, name, content):
        (self.path / name).parent.mkdir(parents=True, exist_ok=True)
        (self.path / name).write_text(yaml.safe_dump(content))

    def preset(self, experiments, **settings):
        content = {"timeout": 60, "datasets": [], "experiments": experiments, **settings}
        self.write("config/presets/tiny.yaml", content)

    def suite(self, **config):
        """Needs this to be the current directory."""
        return Suite({"preset": "tiny", "hardware": "tiny", **config}, ROOT)

    def environment(self):
        paths = os.pathsep.join(str(ROOT / folder) for folder in ("tests", "src"))
        # Its own TMPDIR keeps a test from queueing for cores behind a real benchmark.
        return os.environ | {"TMPDIR": str(self.path / "tmp"), "PYTHONPATH": paths}

    @contextmanager
    def started(self, *arguments, **config):
        """Snakemake in the background; nothing of it is left afterwards."""
        config = {"preset": "tiny", "hardware": "tiny"} | config
        command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", *arguments]
        command += [] if "--profile" in arguments else ["--cores", "1"]
        command += ["--config", *(f"{key}={value}" for key, value in config.items())]
        with (self.path / "terminal").open("w") as terminal:
            process = subprocess.Popen(
                command,
                cwd=self.path,
                env=self.environment(),
                stdout=terminal,
                stderr=terminal,
                start_new_session=True,
            )
        try:
            yield process
        finally:
            process.kill()
            process.wait()

    def snakemake(self, *arguments, code=0, **config):
        """Run to the end, and return what the terminal showed."""
        with self.started(*arguments, **config) as process:
            assert process.wait(900) == code, self.terminal()
        return self.terminal()

    def terminal(self):
        return (self.path / "terminal").read_text()

    def records(self):
        """The finished runs on disk, by file."""
        paths = self.path.glob("results/runs/*/*/*/[!.]*.json")
        return {path.relative_to(self.path): json.loads(path.read_text()) for path in paths}

    def calls(self):
        path = self.path / "calls"
        return path.read_text().splitlines() if path.exists() else []

    def processes(self):
        """Live processes that were started with this directory's environment."""
        found = []
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                if process.environ().get("TMPDIR") == str(self.path / "tmp"):
                    found.append(process)
        return found
