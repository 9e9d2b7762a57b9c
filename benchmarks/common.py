"""What the benchmarks share: the datasets, a stopwatch and Markdown tables."""

import argparse
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TypeVar

from faircenter import Problem
from faircenter.data.prepare import prepare
from faircenter.data.spec import load_spec

Result = TypeVar("Result")
DATASETS = Path(__file__).parents[1] / "datasets"


def parser_for(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--mirror", type=Path, help="folder with the UCI files, instead of UCI")
    return parser


def load_problem(name: str, mirror: Path | None, objective: str = "median") -> Problem:
    dataset = prepare(load_spec(DATASETS / f"{name}.yaml"), DATASETS / "cache", mirror)
    return Problem(dataset.points, dataset.groups, dataset.at_least, dataset.k, objective)


def timed(function: Callable[[], Result]) -> tuple[Result, float]:
    start = time.perf_counter()
    return function(), time.perf_counter() - start


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] + ["---:"] * (len(header) - 1), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)
