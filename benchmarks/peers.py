"""Run faircenter and its peers side by side; write a table and a cost-against-time plot."""

import argparse
from pathlib import Path
from typing import Any

from benchmarks.common import DRAWN, parser_for, run_experiments
from faircenter.core.files import atomic_path

LARGE = ["vehicle-coupon", "nursery", "credit-card", "dutch-census", "bank-full"]
SMALL = [
    *("switzerland", "hepatitis", "va", "hungarian", "heart-failure"),
    *("cleveland", "student-mat", "house-votes-84", "student-por"),
]
# What peers.csv and the tables call the contenders.
_HEURISTICS = {
    "ls0": {"algorithm": "ls0"},
    "certified": {"algorithm": "certified"},
    "OneBatchPAM": {"algorithm": "onebatchpam"},
    "FasterPAM": {"algorithm": "fasterpam", "options": {"shuffle": False}},
    "FasterPAM, shuffled": {"algorithm": "fasterpam"},
    "BanditPAM": {"algorithm": "banditpam"},
}
_EXACT = {
    f"{name}, 0.01%": {"algorithm": name, "options": {"gap": 1e-4}}
    for name in ("certified", "milp")
}
_COLUMNS = ["dataset", "n", "objective", "contender", "threads", "seed", "status"]


def _sweeps(options: argparse.Namespace) -> dict[str, dict[str, Any]]:
    heuristics = {"algorithms": list(_HEURISTICS), "seeds": options.seeds}
    exact = {"algorithms": list(_EXACT), "objective": ["median", "means"]}
    contests = {"peers": (options.large, heuristics), "peers-exact": (options.small, exact)}
    return {
        name: keys | {"datasets": datasets, "threads": options.threads}
        for name, (datasets, keys) in contests.items()
        if datasets
    }


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--large", nargs="*", default=LARGE, help="datasets for the heuristics")
    parser.add_argument("--small", nargs="*", default=SMALL, help="datasets for the exact solvers")
    parser.add_argument("--threads", type=int, default=1, help="for every contender")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--timeout", type=float, default=120, help="seconds for one run")
    parser.add_argument("--output", type=Path, default=Path("figures/peers"))
    options = parser.parse_args()
    if not (sweeps := _sweeps(options)):
        parser.error("name a dataset after --large or --small")
    settings = {"timeout": options.timeout, "variants": _HEURISTICS | _EXACT}
    runs = run_experiments(sweeps, options.mirror, *sweeps, **settings)
    runs = runs.rename(columns={"algorithm": "contender"})[[*_COLUMNS, "seconds", "cost", "gap"]]
    tables = b"\n".join((DRAWN / f"{name}.md").read_bytes() for name in sweeps)
    files = {"peers.csv": runs.to_csv(index=False).encode(), "peers.md": tables}
    if "peers" in sweeps:
        files["peers.png"] = (DRAWN / "peers.png").read_bytes()
    for name, content in files.items():
        with atomic_path(options.output / name) as path:
            path.write_bytes(content)
    print(tables.decode())


if __name__ == "__main__":
    main()
