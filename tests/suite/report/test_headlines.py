"""The figures that the README and docs/performance.md print are those of the committed records."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest
from scipy.stats import gmean
from suite.report.fabricated import NO_QUOTAS, failed, loaded, record, saved
from workdir import ROOT

from benchmarks import reference
from benchmarks.committed import Records
from benchmarks.findings import findings
from benchmarks.headlines import PAGES, renew_pages, renewed
from benchmarks.passages import PASSAGES, peers
from faircenter.records import read_runs
from faircenter.suite.report.items import REFERENCES


@pytest.fixture(scope="module")
def records():
    return Records.load(ROOT)


@pytest.fixture(scope="module")
def runs():
    return read_runs(ROOT / "figures/reference/extended/runs.csv")


def test_the_pages_say_what_the_records_give(records):
    """If not, run `python -m benchmarks.headlines`."""
    texts = [(ROOT / page).read_text(encoding="utf-8") for page in PAGES]
    assert sorted(re.findall(r"<!-- records: (\S+) -->", "".join(texts))) == sorted(PASSAGES)
    assert [renewed(text, records) for text in texts] == texts


README, PERFORMANCE = (" ".join((ROOT / page).read_text("utf-8").split()) for page in PAGES)


def printed(pattern, page=README):
    return [float(it) for it in re.search(pattern, page).groups()]


def test_the_verdicts_are_counted_as_the_report_lists_them():
    page = (ROOT / "figures/reference/report.html").read_text("utf-8")
    verdicts = re.findall(r'<span class="verdict" data-verdict="([^"]+)"', page)
    said = printed(r"(\d+) of its (\d+) claims reproduce.*? (\d+) do not")
    assert said == [verdicts.count("reproduced"), len(verdicts), verdicts.count("not reproduced")]
    assert "The rest depend on the instances or hold by construction." in README
    rest = set(verdicts) - {"reproduced", "not reproduced"}
    assert rest == {"depends on the instances", "true by construction"}


# The next tests recount from the CSV files alone, with none of the code that writes the pages.


def test_the_claims_that_the_readme_names_recount():
    runs = read_runs(ROOT / "figures/reference/runs.csv")
    reproduced, refuted = re.search(r"reproduce \((.*?)\).*? do not \((.*?)\)", README).groups()
    real = runs[runs.experiment.isin(["table2", "optima"]) & (runs.kind == "fair")]
    costs = real.pivot_table("cost", "dataset", "algorithm", "min")
    distances = 1 - costs.rdiv(real.groupby("dataset").lower_bound.max(), axis="index")

    assert "heuristics find good answers" in reproduced
    assert (distances[["lp+ls1-plain", "es+ls1-plain"]].max() <= 0.05).all()

    assert "fixed-parameter algorithm is too slow" in reproduced
    assert distances["fpt-3-published"].min() > 0.05
    assert real[real.algorithm == "fpt-3-published"].dropna(subset="cost").cut_short.all()

    assert "exact solvers fail at 100 points" in refuted
    exact = runs[(runs.experiment == "exact") & (runs.n == 100) & (runs.status == "ok")]
    assert set(exact[~exact.cut_short].algorithm) >= {"brute-force", "milp"}


def test_the_price_of_fairness_recounts():
    runs = read_runs(ROOT / "figures/reference/runs.csv")
    runs = runs[runs.experiment.isin(["table2", "optima"]) & (runs.objective == "median")]
    least = runs.pivot_table("cost", "dataset", "kind", "min")
    extra = 100 * (least.fair / least.free - 1).clip(lower=0)
    said = printed(r"its (\d+) datasets, add a median of (\d+)% .*? at most (\d+)%")
    assert said == [len(extra), round(extra.median()), round(extra.max())]


def test_the_gaps_on_unseen_data_recount(runs):
    own = runs[runs.experiment == "held-out"]
    gaps = 100 * (1 - own.lower_bound / own.cost)
    said = printed(r"proves (\d+) of (\d+) answers within 1% .*? worst gap is (\S+)%")
    assert said == pytest.approx([(gaps <= 1).sum(), len(gaps), gaps.max()], abs=0.01)


def test_the_leaderboard_recounts():
    runs = read_runs(ROOT / "figures/reference/leaderboard/runs.csv.gz")
    runs = runs[runs.kind != "bicriteria"]
    instance = ["experiment", "dataset", "k"]
    least = runs.groupby(instance).cost.transform("min")
    runs["distance"] = (1 - least / runs.cost).where(runs.status == "ok", 1)
    runs["log_time"] = np.log1p(runs.seconds.where(runs.status == "ok", 30).clip(upper=30))
    means = runs.groupby(["experiment", "algorithm"])[["distance", "log_time"]].mean()
    podiums = [own.nsmallest(2, "distance") for _, own in means.groupby("experiment")]
    led = [podium for podium in podiums if podium.index[0][1] == "certified-exact"]
    outrun = sum(podium.log_time.iloc[1] < podium.log_time.iloc[0] for podium in led)
    said = printed(r"leads (\d+) of (\d+) tracks, though the runner-up is faster in (\d+)")
    assert said == [len(led), len(podiums), outrun]

    known = pd.read_csv(ROOT / "datasets/best-known.csv", index_col="instance")
    fair = known.loc[pd.read_csv(ROOT / "config/sets/fair-v1-unconstrained.csv").instance]
    expected = [runs.groupby(instance).ngroups, (fair.status != "solved").sum()]
    assert printed(r"Of (\d+) instances, (\d+) have no proved optimum") == expected


def test_the_scale_recounts(runs):
    own = runs[(runs.experiment == "million") & (runs.n == 10**6)]
    expected = [100 * (1 - own.lower_bound / own.cost).max(), own.seconds.max()]
    assert printed(r"within (\S+)%, in at most (\S+) s") == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("sweep", ["medoids", "same-matrix", "six-medoids"])
def test_the_lead_over_fasterpam_recounts(runs, sweep):
    own = runs[runs.experiment == sweep]
    seconds = own.pivot_table("seconds", ["dataset", "k"], "algorithm", "median")
    lead = seconds["fasterpam-1-start"] / seconds["ls0-1-start"]
    row = rf"/{sweep}.md\) \| `ls0-1-start` \| FasterPAM-1-start \| \d+ \| (\S+) to (\S+) \| (\S+)"
    expected = [lead.min(), lead.max(), gmean(lead)]
    assert printed(row, PERFORMANCE) == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize("sweep", ["birch", "kochetov", "orlib", "tsplib-exact", "u1060"])
def test_the_proofs_of_published_problems_recount(runs, sweep):
    own = runs[(runs.experiment == sweep) & (runs.algorithm == "certified-exact")]
    expected = [(own.lower_bound >= own.cost * (1 - 1e-6)).sum(), len(own)]
    assert (
        printed(rf"- \[`{sweep}`.*? certified-exact proves (\d+) of (\d+)", PERFORMANCE) == expected
    )


def test_no_bound_exceeds_a_published_cost_and_the_answers_are_close(runs):
    sweeps = runs.experiment.isin(["tsplib-exact", "orlib"])
    ours = runs[sweeps & (runs.algorithm == "certified-exact")]
    assert (ours.lower_bound <= ours.published).all()
    excess = (ours.cost / ours.published).groupby([ours.dataset, ours.k, ours.objective]).median()
    assert len(excess) == 45 + 80
    assert excess.max() <= 1.001


def test_each_variant_of_a_peer_has_a_row_of_its_own(tmp_path):
    contest = {
        "ls0-1-start": (1, 101),
        "onebatchpam-2x": (0.9, 111.1),
        "onebatchpam-4x": (1.1, 102),
    }
    rows = [
        record("medoids", name, seconds=seconds, cost=cost, **NO_QUOTAS)
        for name, (seconds, cost) in contest.items()
    ]
    slow = {"seconds": 5, "cost": 150}
    rows += [it | {"k": 50} | (slow if "onebatch" in it["algorithm"] else {}) for it in rows]
    table = peers(Records(extended=loaded(rows, tmp_path)))
    assert "| OneBatchPAM-2x | 2 | 0.90 to 5.0 |" in table
    assert "| OneBatchPAM-4x | 2 | 1.1 to 5.0 | 2.3 | +0.99% to +48.51% |" in table


@pytest.mark.parametrize(
    ("last", "worst"),
    [({"lower_bound": 70}, "30.00%"), ({}, "100.00%"), (failed("out_of_memory"), "no answer")],
)
def test_the_worst_case_on_unseen_data_is_never_dropped(tmp_path, last, worst):
    rows = [
        record("held-out", "certified", dataset=f"d{at}") | outcome
        for at, outcome in enumerate([{"lower_bound": 99.5}, {"lower_bound": 98}, last])
    ]
    text = " ".join(findings(Records(extended=loaded(rows, tmp_path))).split())
    assert f"1 of 3 answers within 1% of the optimum. Its worst gap is {worst}." in text


@pytest.fixture
def finished(tmp_path):
    """A function that writes a tiny run, with changes to one profile, beside an older checkout."""
    (tmp_path / "figures/reference/extended").mkdir(parents=True)
    (tmp_path / "figures/reference/extended/dropped.png").touch()

    def write(**changes):
        for preset, hardware in REFERENCES:
            row = record("mine", "ls0", preset=preset, hardware=hardware)
            rows = [row | changes if hardware == "compute-node" else row]
            saved(rows, tmp_path / "run/figures" / preset / hardware)
        return tmp_path / "run"

    return write


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"commit": "4567def"}, "0123abc, 4567def, and not from one commit"),
        ({"commit": "0123abc-dirty"}, "dirty"),
        ({"commit": ""}, "unknown commit"),
        (failed("skipped", n=None, message="not installed"), "incomplete: not installed"),
    ],
)
def test_a_mixed_or_incomplete_run_replaces_nothing(finished, tmp_path, changes, message):
    with pytest.raises(ValueError, match=message):
        reference.adopt(finished(**changes), tmp_path)
    assert [it.name for it in tmp_path.glob("figures/**/*.*")] == ["dropped.png"]


def test_a_run_that_the_shortened_protocol_leaves_out_is_not_missing(tmp_path):
    made = record("table2", "ls0")
    skipped = made | failed("skipped", n=None, message="left out")
    by_rule = skipped | {"shortened": {"skip": [True, False]}}
    reference.check_preset("paper", loaded([made, by_rule], tmp_path))
    with pytest.raises(ValueError, match="incomplete"):
        reference.check_preset("paper", loaded([made, skipped], tmp_path))


@pytest.mark.long
def test_a_finished_run_replaces_the_reference_and_the_pages(finished, tmp_path):
    reference.adopt(finished(requested_threads=20), tmp_path)
    folder = tmp_path / "figures/reference"
    assert not (folder / "extended/dropped.png").exists()
    assert "clamped from 20 threads" in (folder / "compute-node/mine.md").read_text("utf-8")
    assert "clamped to the same machine" in (folder / "hardware.md").read_text("utf-8")
    (tmp_path / "docs").mkdir()
    for page in PAGES:
        shutil.copy(ROOT / page, tmp_path / page)
    renew_pages(tmp_path)
    page = (tmp_path / PAGES[1]).read_text("utf-8")
    assert re.search(r"`compute-node` \| 0123abc \| [^|]+ \| 20 threads", page)
    assert "What fairness costs" not in (tmp_path / PAGES[0]).read_text("utf-8")
