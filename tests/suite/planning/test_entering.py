"""The preset `leaderboard`, its set, and the key `enter`, as the plan sees them."""

import csv
import hashlib
import sys
from collections import Counter
from pathlib import Path

import pytest
from workdir import ROOT

from faircenter.algorithms.table import ALGORITHMS
from faircenter.suite.planning.refusals import refusal_of
from faircenter.suite.report.items import reference_records
from faircenter.suite.suite import Suite

PRESET = {"preset": "leaderboard", "hardware": "desktop"}


@pytest.fixture(scope="module")
def suite():
    return Suite(PRESET, ROOT)


def runs_of(suite):
    return [run for job in suite.jobs for run in job.runs]


def test_the_set_never_changes_and_each_instance_is_in_one_track(suite):
    tracks = {(job.experiment, run.instance.name) for job in suite.jobs for run in job.runs}
    listed = [ks for own in suite.settings.sets["social"].values() for ks in own.values()]
    assert len(tracks) == len(suite.exported) == sum(map(len, listed)) == 60
    rows = [suite.settings.best_known[instance.identity] for instance in suite.exported.values()]
    assert [row.instance for row in rows] == list(suite.exported)
    assert all(row.centers and 0 < row.bound <= row.cost for row in rows)
    listing = " ".join(sorted(f"{row.instance} {row.checksum}" for row in rows))
    assert hashlib.sha256(listing.encode()).hexdigest()[:16] == "6f42b8d7003bec32"


def test_centres_without_the_constraint_cost_less_than_the_bound_with_it(suite):
    """test_best_known.py recounts these costs, and sees each answer break its constraint."""
    with (ROOT / "config/sets/fair-v1-unconstrained.csv").open() as file:
        free = {row["instance"]: float(row["cost"]) for row in csv.DictReader(file)}
    proved = [
        name
        for name, instance in suite.exported.items()
        if not instance.demands.fair_to
        and free[name] < suite.settings.best_known[instance.identity].bound * (1 - 1e-9)
    ]
    assert free.keys() == suite.exported.keys() and len(proved) >= 45


def test_all_have_the_same_limits_and_every_algorithm_that_keeps_to_a_constraint_runs(suite):
    runs = runs_of(suite)
    assert {(run.timeout, run.hardware.threads, refusal_of(run)) for run in runs} == {
        (37.5, 1, None)
    }
    absent = ALGORITHMS.keys() - {run.competitor.algorithm for run in runs}
    assert absent == {"ls0", "km", "farthest-first"}


@pytest.fixture
def entered(workdir):
    records = Path(reference_records("leaderboard", "desktop"))
    records.parent.mkdir(parents=True)
    records.touch()
    Path("mine.py").write_text("def pick(problem, context): ...")
    return lambda **config: Suite(PRESET | config, ROOT)


@pytest.mark.parametrize(
    ("config", "name"),
    [
        ({"enter": "mine:pick"}, "mine:pick"),
        ({"enter": "sh '{instance}' {seed}"}, "sh"),
        ({"enter": f"'{sys.executable}' -u mine.py --in {{instance}} mine.py"}, "mine"),
        ({"enter": "v", "variants": {"v": {"algorithm": "mine:pick"}}}, "v"),
    ],
)
def test_only_the_entrant_runs_and_the_committed_records_join(entered, config, name):
    suite = entered(**config)
    assert Counter(run.competitor.name for run in runs_of(suite)) == {name: 60 * 3}
    assert list(suite.settings.include_runs) == ["runs.csv.gz"]


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"enter": "./mine"}, "a program with its arguments"),
        ({"enter": "./mine {instance}"}, "there is no program './mine'"),
        ({"enter": "sh '{instance}"}, "cannot split"),
        ({"enter": "sh {instance}", "variants": {"sh": {"algorithm": "ls0"}}}, "like a variant"),
        ({"enter": ["a", "b"]}, "enter in the config must be one algorithm"),
        ({"enter": "mine:pick", "algorithms": "ls0"}, "leave out `algorithms`"),
        ({"enter": "mine:pick", "preset": "demo"}, "needs preset=leaderboard"),
    ],
)
def test_a_wrong_entry_is_refused(entered, config, message):
    with pytest.raises(ValueError, match=message):
        entered(**config)
