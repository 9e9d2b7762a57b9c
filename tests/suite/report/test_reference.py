"""The committed reference runs: stored records that every release must still read and draw."""

from io import StringIO
from itertools import product
from pathlib import Path

import pandas as pd
import pytest
import yaml
from scipy.stats import gmean

from benchmarks.reference import check_preset
from faircenter.records import read_runs
from faircenter.suite.report.items import ITEMS, REFERENCES, reference_records, sweep_files
from faircenter.suite.report.render import render
from faircenter.suite.report.runs import load_runs, values
from faircenter.suite.report.sweeps.problems import problems_table
from faircenter.suite.report.sweeps.ranking import Sweep
from faircenter.suite.report.sweeps.ranking_tables import ranking_table
from faircenter.suite.report.tables.plain import to_csv, to_markdown

REFERENCE = Path(__file__).parents[3] / "figures" / "reference"


@pytest.mark.parametrize("records", ["runs.csv", "compute-node/runs.csv.gz"])
def test_only_shortened_runs_of_the_paper_are_unfinished_and_certified_proved_its_gap(records):
    runs = read_runs(REFERENCE / records)
    assert set(runs.status) == {"ok", "infeasible", "timeout", "skipped"}
    # An infeasible draw is kept, and no algorithm may find an answer to it.
    decided = runs[runs.status.isin(["ok", "infeasible"]) & (runs.dataset == "synthetic")]
    instances = decided.groupby(["experiment", "family", "n", "t", "k", "instance"])
    assert (instances.status.nunique() == 1).all()
    stopped = runs[runs.status == "timeout"]
    assert set(zip(stopped.algorithm, stopped.panel, strict=True)) == {
        *product(["es"], ["tight-k", "tight-t"]),
        *product(["es-plain"], ["worst-case-k", "worst-case-t"]),
    }
    skipped = runs[runs.status == "skipped"]
    assert skipped.message.str.contains("shortened|timed out at").all()
    assert set(zip(skipped.experiment, skipped.algorithm, strict=True)) == {
        *product(["figure2"], ["es", "es-plain", "dp-plain", "lp-plain"]),
        *product(["table2"], ["ls0+lp-plain", "ls0+es-plain", "ls0+dp-plain"]),
        *product(["table2"], ["lp+ls1-plain", "es+ls1-plain", "fpt-3-published"]),
        ("figure4", "es+ls1-plain"),
        ("swaps", "ls0(2)-plain"),
    }
    assert set(skipped[skipped.algorithm == "es"].panel) == {"tight-k", "tight-t"}
    cut = runs[runs.cut_short & (runs.status == "ok")]
    assert set(zip(cut.experiment, cut.algorithm, cut.dataset, strict=True)) == {
        *product(["optima"], ["certified-exact", "certified-free"], ["diabetes"]),
        *product(
            ["beam"],
            ["fpt-3-plain", "fpt-submodular-plain"],
            ["drug-consumption", "bank", "nursery", "vehicle-coupon"],
        ),
        *product(["table2"], ["fpt-3-published"], ["switzerland", "hepatitis", "va"]),
        ("table2", "es+ls1-plain", "dutch-census"),
        ("figure4", "es+ls1-plain", "synthetic"),
    }
    proved = runs[(runs.algorithm == "certified") & (runs.status != "infeasible")]
    assert proved[proved.experiment == "table2"].dataset.nunique() == 17
    assert (proved.lower_bound >= 0.99 * proved.cost).all()


def test_only_the_exact_peer_is_without_an_answer_in_the_extended_preset():
    runs = read_runs(REFERENCE / "extended" / "runs.csv")
    # A reach may be impossible, and the baselines for it cannot be held to one.
    failed = runs[(runs.status != "ok") & runs.individually_fair.isna()]
    assert (set(failed.algorithm), set(failed.status)) == ({"pbp-pmedian"}, {"timeout"})


def test_on_the_leaderboard_no_run_broke_down_or_went_far_past_its_limit():
    runs = read_runs(REFERENCE / "leaderboard" / "runs.csv.gz")
    assert set(runs.status) == {"ok", "not_found", "skipped"}
    # These two promise only a multiple of the reach, so their centres may be no answer.
    gave_up = runs[runs.status == "not_found"].algorithm
    assert set(gave_up) == {"jung", "mahabadi", "mahabadi-spacing-2"}
    # HiGHS looks at the clock less often than our code does.
    assert set(runs[runs.seconds > 30.5].algorithm) == {"milp"}


@pytest.mark.parametrize("table", ["table1", "table2", "table3", "table4"])
def test_the_committed_tables_are_what_the_records_give(table, tmp_path):
    render(table, REFERENCE / "runs.csv", tmp_path)
    pages = [name for name in ITEMS[table] if name.endswith(".md")]
    assert pages
    for name in pages:
        assert (tmp_path / name).read_bytes() == (REFERENCE / name).read_bytes()


def test_the_committed_sweeps_are_what_the_records_give():
    folder = REFERENCE / "extended"
    runs = load_runs(folder / "runs.csv")
    sweeps = values(runs, "experiment")
    expected = {name for sweep in sweeps for name in sweep_files(sweep) if name.endswith(".md")}
    assert {page.name for page in folder.glob("*.md")} == expected
    for name in sweeps:
        table = to_markdown(problems_table(Sweep.of(runs, name)))
        assert (folder / f"{name}.md").read_text(encoding="utf-8").endswith(table)


def test_the_committed_sweeps_ask_their_presets_questions():
    preset = (REFERENCE.parents[1] / "config/presets/extended.yaml").read_text(encoding="utf-8")
    questions = {
        name: own["question"] for name, own in yaml.safe_load(preset)["experiments"].items()
    }
    runs = read_runs(REFERENCE / "extended" / "runs.csv")
    assert set(zip(runs.experiment, runs.question, strict=True)) <= set(questions.items())


def test_a_peers_timeouts_in_tsplib_exact_are_charged_the_minute_that_it_was_told():
    runs = read_runs(REFERENCE / "extended" / "runs.csv")
    peer = runs[runs.algorithm == "pbp-pmedian"]
    seconds = peer.seconds.where(peer.status == "ok", 60)
    sweep = Sweep.of(load_runs(REFERENCE / "extended" / "runs.csv"), "tsplib-exact")
    ranking = pd.read_csv(StringIO(to_csv(ranking_table(sweep))), index_col="algorithm")
    assert ranking.seconds["pbp-pmedian"] == pytest.approx(gmean(seconds + 1) - 1)
    assert round(gmean(seconds)) == 46


@pytest.mark.parametrize("preset", ["paper", "extended", "leaderboard"])
def test_every_profile_of_a_preset_is_there_and_from_one_commit(preset):
    paths = [REFERENCE.parents[1] / reference_records(*key) for key in REFERENCES if preset in key]
    check_preset(preset, [run for path in paths for run in load_runs(path)])
