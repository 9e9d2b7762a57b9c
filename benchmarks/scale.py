"""Measure the kernels against sgemm, and the library on its largest inputs."""

import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.common import markdown, parser_for, run_experiments, shown, timed, timeout_for
from faircenter import Problem, solve
from faircenter.context import Context
from faircenter.solver.costs.costs import Costs
from faircenter.solver.costs.passes import scores
from faircenter.solver.feasibility.methods import METHODS
from faircenter.solver.warmup import warm_up
from faircenter.suite.data.synthetic import synthetic_instance

_NEW_PROCESS = """
import numpy as np, faircenter
rng = np.random.default_rng(0)
points, groups = rng.random((200, 5)), rng.random((200, 4)) < 0.4
faircenter.solve(faircenter.Problem(points, groups, [3, 3, 2, 1], 6))
"""


def _fastest(function: Callable[[], object], repeats: int = 5) -> float:
    return min(timed(function)[1] for _ in range(repeats))


def kernels(_: Path | None) -> str:
    """Pairs a second on one core, beside sgemm doing only the dot products, in cache."""
    rng, rows = np.random.default_rng(0), []
    with threadpool_limits(1):
        square = rng.random((2048, 2048), np.float32)
        peak = 2048**3 / _fastest(lambda: square @ square)
        for d in 5, 17, 25, 50:
            costs = Costs(Problem(rng.normal(size=(16384, d)), k=6), Context(threads=1))
            ours = 16384**2 / _fastest(
                partial(scores, costs, costs.facilities, np.full(16384, d**0.5))
            )
            tiles = max(_sgemm_rate(d, side, rng) for side in (128, 256, 512))
            rows.append([d, f"{ours / 1e9:.2f}", f"{tiles / 1e9:.2f}", f"{ours * d / peak:.0%}"])
    share = f"share of sgemm's peak ({2 * peak / 1e9:.0f} GFLOP/s)"
    return markdown(["D", "ours, 10⁹ pairs/s", "sgemm tile, 10⁹ pairs/s", share], rows)


def _sgemm_rate(d: int, side: int, rng: np.random.Generator) -> float:
    left, right = rng.random((side, d), np.float32), rng.random((d, side), np.float32)
    out = np.empty((side, side), np.float32)
    return 200 * side**2 / _fastest(lambda: [np.matmul(left, right, out=out) for _ in range(200)])


def threads(mirror: Path | None) -> str:
    sweep = {"datasets": ["bank-full", "diabetes"], "algorithms": ["ls0", "certified", "es+ls1"]}
    one, two = (run_experiments({"threads": sweep | {"threads": it}}, mirror) for it in (1, 2))
    rows = []
    for a, b in zip(one.itertuples(), two.itertuples(), strict=True):
        times = [*(shown(it, "seconds", ".2f") for it in (a, b)), f"{a.seconds / b.seconds:.2f}"]
        rows.append([a.dataset, a.algorithm, *times, f"{b.peak_mb:.0f}"])
    return markdown(["dataset", "algorithm", "1 thread, s", "2 threads, s", "ratio", "MB"], rows)


def million(_: Path | None) -> str:
    forms, rows = {"seconds": ".1f", "peak_mb": ".0f", "cost": ".0f", "gap": ".2%"}, []
    for algorithm, sizes, limit in [
        ("certified", [250_000, 500_000, 1_000_000], 10),
        ("certified", [1_000_000], 100),
        ("ls0", [1_000_000], 10),
    ]:
        curve = {"figure4": _curve([algorithm], n=sizes, t=4, k=6)}
        for it in run_experiments(curve, None, timeout=timeout_for(limit)).itertuples():
            rows.append([algorithm, f"{it.n:,}", limit, *(shown(it, *f) for f in forms.items())])
    return markdown(["D = 5, k = 6", "n", "time limit", "seconds", "MB", "cost", "gap"], rows)


def feasibility(_: Path | None) -> str:
    runs = run_experiments({"figure2": _curve(list(METHODS), n=10**8, t=7, k=5)}, None)
    row = ["seconds", *(shown(run, "seconds", ".2f") for run in runs.itertuples())]
    return markdown(["10⁸ facilities, t = 7, k = 5", *runs.algorithm], [row])


def _curve(algorithms: list[str], **grid: object) -> dict[str, object]:
    return {"algorithms": algorithms, "instances": 1, "panels": {"n": grid}, "threads": 2}


def start_up(_: Path | None) -> str:
    run = partial(subprocess.run, [sys.executable, "-c", _NEW_PROCESS], check=True)
    run()
    seconds = median(timed(run)[1] for _ in range(5))
    warm_up(["certified"])
    problem = Problem(*synthetic_instance(20, 4, 3, seed=0), 3)
    small = timed(lambda: [solve(problem, seed=seed) for seed in range(1000)])[1]
    rows = [
        ["a new process imports the package and solves 200 points", f"{seconds:.2f}"],
        ["a thousand solves of 20 points", f"{small:.1f}"],
    ]
    return markdown(["with a warm compile cache", "seconds"], rows)


PARTS = {part.__name__: part for part in (kernels, threads, million, feasibility, start_up)}


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    options = parser.parse_args()
    for name in options.parts:
        print(PARTS[name](options.mirror), flush=True)


if __name__ == "__main__":
    main()
