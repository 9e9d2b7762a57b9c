"""Run `certified` on Beasley's 40 p-median instances and compare with their published optima."""

import argparse
import tempfile
from pathlib import Path

from benchmarks.common import markdown, run_experiments, shown, timeout_for
from faircenter import Problem
from faircenter.suite.data.library_files import read_orlib

_NUMBERS = {"cost": ".0f", "lower_bound": ".2f", "seconds": ".2f"}


def read_instance(path: Path) -> Problem:
    matrix, k = read_orlib(path), int(path.read_text().split()[2])
    return Problem(matrix, k=k, metric="precomputed")


def read_optima(folder: Path) -> dict[str, float]:
    rows = [line.split() for line in (folder / "pmedopt.txt").read_text().splitlines()[1:]]
    return {row[0]: float(row[1]) for row in rows if row}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds pmed1.txt ...")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--threads", type=int, default=1)
    options = parser.parse_args()
    names = [f"pmed{i}" for i in range(1, 41) if (options.folder / f"pmed{i}.txt").is_file()]
    if not names:
        parser.error(f"{options.folder} holds none of pmed1.txt to pmed40.txt")
    sweep = {
        # By the family's name, they all share one job.
        "datasets": ["orlib"] if len(names) == 40 else names,
        "algorithms": ["certified-exact"],
        "threads": options.threads,
    }
    with tempfile.TemporaryDirectory() as mirror:
        Path(mirror, "orlib").symlink_to(options.folder.resolve())
        timeout = timeout_for(options.time_limit)
        runs = run_experiments({"orlib": sweep}, Path(mirror), timeout=timeout)
    rows = [
        [it.dataset, it.n, it.k, f"{it.published:.0f}", *(shown(it, *n) for n in _NUMBERS.items())]
        for it in runs.itertuples()
    ]
    print(markdown(["instance", "n", "k", "optimum", "cost", "bound", "seconds"], rows), end="")


if __name__ == "__main__":
    main()
