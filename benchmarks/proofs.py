"""Solve with a certificate, then check it with a copy of verify.py. Seconds are of one core."""

import argparse
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.common import DATASETS, markdown
from faircenter import Problem, solve, verify
from faircenter.suite.data.prepare import prepare
from faircenter.suite.data.spec import load_specs


def load(name: str, mirror: Path | None, objective: str) -> list[tuple[str, Problem]]:
    """A dataset, or a file's whole family of them."""
    problems = []
    for file in DATASETS.glob("*.yaml"):
        for spec in (it for it in load_specs(file) if name in (it.name, file.stem)):
            data = prepare(spec, DATASETS / "cache", mirror)
            given = data.points, data.groups, data.at_least, data.k, objective
            problems.append((spec.name, Problem(*given, at_most=data.at_most, metric=data.metric)))
    if not problems:
        sys.exit(f"there is no dataset {name}")
    return problems


def measure(problem: Problem, options: argparse.Namespace) -> list[object]:
    seconds, limits = [], {"gap": options.gap, "time_limit": options.time_limit}
    for certificate in False, True:
        start = time.process_time()
        solution = solve(problem, threads=1, certificate=certificate, **limits)
        seconds.append(time.process_time() - start)
    with tempfile.TemporaryDirectory() as folder:
        problem.save(Path(folder, "instance"))
        solution.save(Path(folder, "answer"))
        size = sum(it.stat().st_size for it in Path(folder, "answer").iterdir())
        command = [options.python, "-I", shutil.copy(verify.__file__, folder), "instance", "answer"]
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        failed = subprocess.run(command, cwd=folder, capture_output=True).returncode
        seconds.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)
    nodes = len(solution.certificate.nodes) if solution.certificate else 0
    figures = [f"{solution.cost:.8g}", f"{solution.gap:.2%}", *(f"{it:.1f}" for it in seconds)]
    return [problem.n, problem.k, *figures, nodes, f"{size / 1e6:.3f}", "NO" if failed else "yes"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+", help=load.__doc__)
    parser.add_argument("--mirror", type=Path)
    parser.add_argument("--objective", default="median")
    parser.add_argument("--gap", type=float, default=0)
    parser.add_argument("--time-limit", type=float)
    parser.add_argument("--python", default=sys.executable, help="the one that runs the checker")
    options = parser.parse_args()
    solve(Problem(np.eye(30), k=3, objective=options.objective), certificate=True)  # compiles
    rows = []
    for wanted in options.names:
        for name, problem in load(wanted, options.mirror, options.objective):
            rows.append([name, *measure(problem, options)])
            print(*rows[-1], file=sys.stderr)
    header = "instance, n, k, cost, gap, solve, with certificate, check, nodes, MB, confirmed"
    print(markdown(header.split(", "), rows), end="")


if __name__ == "__main__":
    main()
