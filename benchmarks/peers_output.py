"""The tables and the plot of the comparison with peers."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from benchmarks.common import markdown
from faircenter.files import atomic_path

# Contenders that ignore the quotas, with Okabe and Ito's colours and a marker each.
_FREE = {
    "ls0": ("#0072B2", "o"),
    "ls0, timed": ("#56B4E9", "D"),
    "FasterPAM": ("#D55E00", "s"),
    "FasterPAM, shuffled": ("#E69F00", "P"),
    "OneBatchPAM": ("#009E73", "^"),
    "BanditPAM": ("#CC79A7", "v"),
}
_COLUMNS = ["dataset", "n", "objective", "contender", "threads", "seed", "status"]


def write_results(runs: pd.DataFrame, folder: Path) -> None:
    runs = runs.reindex(columns=[*_COLUMNS, "seconds", "cost", "gap"])
    exact = runs.contender.str.endswith("%")
    tables = [_table(part) for part in (runs[~exact], runs[exact]) if len(part)]
    with atomic_path(folder / "peers.csv") as path:
        runs.to_csv(path, index=False)
    with atomic_path(folder / "peers.md") as path:
        path.write_text("\n".join(tables), encoding="utf-8")
    if not exact.all():
        with atomic_path(folder / "peers.png") as path:
            _plot(runs[runs.contender.isin(_FREE)]).savefig(path, dpi=130)
    print(*tables, sep="\n")


def _table(runs: pd.DataFrame) -> str:
    names = list(runs.contender.unique())
    rows = [
        [dataset, objective, *(_cell(group[group.contender == name]) for name in names)]
        for (dataset, objective), group in runs.groupby(["dataset", "objective"], sort=False)
    ]
    return markdown(["dataset", "objective", *names], rows)


def _cell(runs: pd.DataFrame) -> str:
    """Median time and cost over the seeds, or the first failure."""
    failed = runs[runs.status != "ok"]
    if len(failed):
        first = failed.iloc[0]
        return f"over {first.seconds:.0f} s" if first.status == "timeout" else str(first.status)
    return f"{runs.seconds.median():.3g} s, {runs.cost.median():.6g}" if len(runs) else ""


def _plot(runs: pd.DataFrame) -> Figure:
    datasets = runs.groupby("dataset", sort=False)
    figure = Figure(figsize=(max(6.5, 2.3 * len(datasets)), 3.3), layout="constrained")
    panels = figure.subplots(1, len(datasets), sharex=True, sharey=True, squeeze=False)[0]
    for panel, (dataset, group) in zip(panels, datasets, strict=True):
        for name, (colour, marker) in _FREE.items():
            own = group[group.contender == name]
            excess = 100 * (own.cost / group.cost.min() - 1)
            # Many runs end on the same cost; hollow marks keep them all visible.
            style = {"color": colour, "marker": marker, "fillstyle": "none", "markeredgewidth": 1.3}
            panel.plot(own.seconds, excess, linestyle="", label=name, **style)
        unfinished = group[group.status != "ok"].groupby("contender")
        notes = "\n".join(f"{name}: {_cell(own)}" for name, own in unfinished)
        panel.text(0.97, 0.97, notes, ha="right", va="top", size=7, transform=panel.transAxes)
        panel.set(xscale="log", xlabel="seconds", title=f"{dataset}\nn = {group.n.iloc[0]:,}")
        panel.xaxis.set_major_formatter("{x:g}")
        panel.grid(alpha=0.3)
    panels[0].set_xlim(left=10 ** np.floor(np.log10(runs.seconds.min())))
    panels[0].set_ylabel("cost above the best (%)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=6)
    return figure
