"""What the benchmarks share: a way into the workflow, and Markdown tables."""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from faircenter import Problem
from faircenter.records import read_runs
from faircenter.suite.data.prepare import prepare
from faircenter.suite.data.spec import load_spec

Result = TypeVar("Result")
DATASETS = Path(__file__).parents[1] / "datasets"
SNAKEFILE = Path(__file__).parents[1] / "Snakefile"
# The larger profile, so that `threads` alone says what a run gets.
_SETTING = {"preset": "blank", "hardware": ["compute-node"]}
DRAWN = Path("figures", "blank", "compute-node")


def parser_for(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--mirror", type=Path, help="folder with the UCI files, instead of UCI")
    return parser


def load_problem(name: str, mirror: Path | None, objective: str = "median") -> Problem:
    """One of the paper's datasets, with its quotas."""
    dataset = prepare(load_spec(DATASETS / f"{name}.yaml"), DATASETS / "cache", mirror)
    return Problem(dataset.points, dataset.groups, dataset.at_least, dataset.k, objective)


def timed(function: Callable[[], Result]) -> tuple[Result, float]:
    start = time.perf_counter()
    return function(), time.perf_counter() - start


def run_experiments(
    experiments: dict[str, dict[str, Any]], mirror: Path | None, *targets: str, **settings: Any
) -> pd.DataFrame:
    """Have the workflow run them, one job at a time, and draw `targets` into `DRAWN`."""
    config = _SETTING | settings | {"experiments": experiments, "mirror": mirror and str(mirror)}
    cores = max(entry["threads"] for entry in experiments.values())
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "config.json")
        path.write_text(json.dumps(config))
        command = [sys.executable, "-m", "snakemake", str(DRAWN / "runs.csv"), *targets]
        command += ["-s", str(SNAKEFILE), "--cores", str(cores), "--configfile", str(path)]
        if code := subprocess.run(command, stdout=sys.stderr).returncode:
            sys.exit(code)
    runs = read_runs(DRAWN / "runs.csv")
    return runs.assign(gap=(1 - runs.lower_bound / runs.cost).clip(lower=0))


def timeout_for(deadline: float) -> float:
    """The `timeout` under which an algorithm is told this deadline."""
    return deadline + min(deadline / 4, 60)


def shown(run: Any, column: str, form: str) -> str:
    """A number of a run, or what the run has in its place."""
    if run.status != "ok":
        return str(run.status)
    return "none" if pd.isna(value := getattr(run, column)) else format(value, form)


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] + ["---:"] * (len(header) - 1), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)
