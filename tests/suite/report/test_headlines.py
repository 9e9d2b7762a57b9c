"""The figures that the README and docs/performance.md print are those of the committed records."""

import math
from pathlib import Path

import numpy as np
import pytest

from faircenter.records import read_runs

ROOT = Path(__file__).parents[3]
PROVED = 1e-6


def text_of(page):
    return " ".join((ROOT / page).read_text(encoding="utf-8").split())


def load(path):
    runs = read_runs(ROOT / "figures/reference" / path)
    return runs.assign(gap=1 - runs.lower_bound / runs.cost)


def percent(share):
    """Rounded up, as a gap must be."""
    return f"{math.ceil(share * 1e4 - 1e-6) / 100:.2f}%"


def medians(runs, sweep, column):
    rows = runs[runs.experiment == sweep]
    return rows.pivot_table(column, ["dataset", "k"], "algorithm", "median", sort=False)


def medoid_rows(runs):
    seconds, costs, gaps = (medians(runs, "medoids", it) for it in ("seconds", "cost", "gap"))
    for (dataset, k), time in seconds.sort_index().iterrows():
        cost = costs.loc[dataset, k] / costs.fasterpam[dataset, k]
        cells = [dataset, f"{k:,}", f"{time.fasterpam:.2f}", f"{time.ls0:.2f}", f"{cost.ls0:.4f}"]
        cells += [f"{time.certified:.2f}", percent(gaps.certified[dataset, k])]
        cells += [f"{time.onebatchpam:.2f}", f"{cost.onebatchpam:.3f}"]
        yield f"| {' | '.join(cells)} |"


def headlines(runs, paper):
    """Phrases that both pages print."""
    seconds, sweep = medians(runs, "medoids", "seconds"), dict(list(runs.groupby("experiment")))
    lead = seconds.fasterpam / seconds.ls0
    exact = sweep["tsplib-exact"]
    ours, peer = (exact[exact.algorithm == it] for it in ("certified-exact", "pbp-pmedian"))
    million = sweep["million"].query("n == 1_000_000")
    optima = paper.query("experiment == 'optima' and algorithm == 'certified-exact'")
    radii = sweep["center"].query("algorithm == 'certified-exact'")
    assert (million.gap <= 0.01).all()
    return {
        "lead": f"{lead.min():.1f} to {lead.max():.0f} times as fast as FasterPAM",
        "mean": f"{np.exp(np.log(lead).mean()):.1f} times in the geometric mean",
        "tsplib": f"proves {(ours.gap < PROVED).sum()} of {len(ours)} optimal in 60 s each",
        "peer": f"`pbp-pmedian` proves {(peer.gap < PROVED).sum()}",
        "million": f"within 1% in {million.seconds.min():.0f} to {million.seconds.max():.0f} s",
        "optima": f"proved optimal on {(optima.gap < PROVED).sum()} of the 17",
        "radii": f"the optimal radius on {(radii.gap < PROVED).sum()} of the 17",
    }


@pytest.fixture(scope="module")
def runs():
    return load("extended/runs.csv")


@pytest.mark.parametrize("page", ["README.md", "docs/performance.md"])
def test_the_headlines_are_the_records(page, runs):
    phrases = headlines(runs, load("runs.csv")).values()
    assert [phrase for phrase in phrases if phrase not in text_of(page)] == []


def test_the_table_against_the_peers_is_the_records(runs):
    rows = list(medoid_rows(runs))
    assert len(rows) == 10
    assert [row for row in rows if row not in text_of("docs/performance.md")] == []


def test_no_bound_exceeds_a_published_cost_and_the_answers_are_close(runs):
    ours = runs[runs.experiment.isin(["tsplib", "orlib"])]
    assert (ours.lower_bound <= ours.published).all()
    excess = (ours.cost / ours.published).groupby([ours.dataset, ours.k, ours.objective]).median()
    assert len(excess) == 45 + 80
    assert excess.max() <= 1.001
