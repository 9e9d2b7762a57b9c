"""Run faircenter and its peers side by side; write a table and a cost-against-time plot."""

import argparse
import multiprocessing
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.common import load_problem, parser_for, timed
from benchmarks.contenders import CONTENDERS
from benchmarks.peers_output import write_results
from faircenter import Problem
from faircenter.problem import OBJECTIVES

LARGE = ["vehicle-coupon", "nursery", "credit-card", "dutch-census", "bank-full"]
SMALL = [
    *("switzerland", "hepatitis", "va", "hungarian", "heart-failure"),
    *("cleveland", "student-mat", "house-votes-84", "student-por"),
]
# A peer whose first run takes longer than this gets no further seeds.
_SLOW_SECONDS = 60
_WARM_UP_SECONDS = 300


def _measure(pipe: Connection, name: str, problem: Problem, threads: int) -> None:
    """The child: warm up untimed on a few rows, then answer each (seed, time limit)."""
    run = CONTENDERS[name].run
    run(Problem(problem.points[:60], problem.groups[:60], k=3), 0, threads, None)
    pipe.send(None)
    with threadpool_limits(threads):
        while True:
            seed, time_limit = pipe.recv()
            outcome, seconds = timed(partial(run, problem, seed, threads, time_limit))
            pipe.send(
                {"seconds": seconds, "cost": problem.cost(outcome.centers), "gap": outcome.gap}
            )


def runs_of(
    name: str, problem: Problem, limits: list[float | None], options: argparse.Namespace
) -> Iterator[dict[str, Any]]:
    """One row for each seed, from a process of its own: a peer may crash or never return."""
    spawn = multiprocessing.get_context("spawn")
    ours, theirs = spawn.Pipe()
    child = spawn.Process(target=_measure, args=(theirs, name, problem, options.threads))
    child.start()
    theirs.close()
    row: dict[str, Any] = {"contender": name, "objective": problem.objective, "n": problem.n}
    try:
        if not ours.poll(_WARM_UP_SECONDS):
            raise EOFError
        ours.recv()
        for seed, limit in enumerate(limits):
            ours.send((seed, limit))
            if not ours.poll(options.timeout):
                yield row | {"seed": seed, "status": "timeout", "seconds": options.timeout}
                return
            result = ours.recv()
            yield row | {"seed": seed, "status": "ok", **result}
            if result["seconds"] > _SLOW_SECONDS:
                return
    except EOFError:
        yield row | {"status": "crashed"}
    finally:
        child.kill()
        child.join()


def against_heuristics(dataset: str, options: argparse.Namespace) -> Iterator[dict[str, Any]]:
    problem = load_problem(dataset, options.mirror)
    for name in "ls0", "certified", "OneBatchPAM", "FasterPAM", "FasterPAM, shuffled", "BanditPAM":
        if find_spec(CONTENDERS[name].package) is None:
            yield {
                "contender": name,
                "objective": "median",
                "n": problem.n,
                "status": "not installed",
            }
            continue
        seeds = 1 if name == "BanditPAM" else options.seeds
        rows = list(runs_of(name, problem, [None] * seeds, options))
        yield from rows
        if name == "OneBatchPAM" and rows[-1]["status"] == "ok":
            yield from runs_of("ls0, timed", problem, [row["seconds"] for row in rows], options)


def against_milp(dataset: str, options: argparse.Namespace) -> Iterator[dict[str, Any]]:
    for objective in OBJECTIVES:
        problem = load_problem(dataset, options.mirror, objective)
        for name in "certified, 0.01%", "milp, 0.01%":
            yield from runs_of(name, problem, [None], options)


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--large", nargs="*", default=LARGE, help="datasets for the heuristics")
    parser.add_argument("--small", nargs="*", default=SMALL, help="datasets for the exact solvers")
    parser.add_argument("--threads", type=int, default=1, help="for every contender")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--timeout", type=float, default=120, help="seconds for one run")
    parser.add_argument("--output", type=Path, default=Path("figures/peers"))
    options = parser.parse_args()
    rows = []
    for datasets, contest in (options.large, against_heuristics), (options.small, against_milp):
        for dataset in datasets:
            for row in contest(dataset, options):
                rows.append({"dataset": dataset, "threads": options.threads, **row})
                print(*rows[-1].values(), sep="\t", flush=True)
    write_results(pd.DataFrame(rows), options.output)


if __name__ == "__main__":
    main()
