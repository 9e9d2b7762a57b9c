"""The named set and its best known values, as the plan sees them."""

import hashlib
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest
from workdir import ROOT

from faircenter.suite.planning.known import BEST_KNOWN, Known, read_known, write_known
from faircenter.suite.running.crosscheck import against_known
from faircenter.suite.running.rows import rows_of


def planned(workdir, **keys):
    workdir.preset({"mine": {"set": "fc100-v1", "algorithms": ["random"], **keys}})
    return workdir.suite()


def test_the_set_never_changes_and_each_instance_has_its_row(workdir):
    suite = planned(workdir)
    instances = suite.exported
    known = {it.identity: suite.settings.best_known[it.identity] for it in instances.values()}
    assert list(instances) == [row.instance for row in known.values()]
    objectives = Counter(it.objective for it in instances.values())
    assert objectives == {"median": 69, "means": 11, "center": 20}
    listing = " ".join(sorted(f"{row.instance} {row.checksum}" for row in known.values()))
    assert hashlib.sha256(listing.encode()).hexdigest()[:16] == "bef690a8f74db417"
    assert {row.status for row in known.values()} == {"open", "solved"}
    for instance in instances.values():
        row, published = known[instance.identity], instance.published
        assert row.published == (published and published.cost)
        assert bool(row.cost_source) == (row.cost is not None)
        assert bool(row.bound_source) == (row.bound is not None)


def test_datasets_and_objective_narrow_the_set(workdir):
    suite = planned(workdir, datasets=["orlib", "va", "student-por"], objective="center")
    assert [job.name for job in suite.jobs] == ["mine.student-por", "mine.orlib"]
    assert list(suite.exported)[:2] == ["student-por-center-k6", "pmed1-center-k5"]
    assert "va" not in suite.settings.datasets and len(suite.exported) == 5


def test_an_added_algorithm_joins_a_sweep_with_a_set(workdir):
    planned(workdir, datasets=["va"])
    (job,) = workdir.suite(add_algorithms="ls0").jobs
    assert [run.competitor.name for run in job.runs] == ["random", "ls0"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"set": "fc100"}, "choose from: fair-v1, fc100-v1"),
        ({"k": 3}, "settles `k`"),
        ({"datasets": ["pmed2"]}, "pmed2, which is not in fc100-v1"),
        ({"datasets": ["va"], "objective": "center"}, "leaves no instance"),
        ({"set": "family"}, "must name the members of orlib"),
        ({"set": "scalar"}, "a list of different values of k"),
        ({"set": "misspelt"}, "choose from: k, max_distance"),
        ({"set": "newer"}, "the newest that this faircenter reads"),
    ],
)
def test_a_wrong_set_is_refused(workdir, keys, message):
    own = {
        "family": {"instances": {"orlib": {"median": [5]}}},
        "scalar": {"instances": {"va": {"median": 5}}},
        "misspelt": {"instances": {"va": {"median": [{"k": 5, "fair": "sex"}]}}},
        "newer": {"format_version": 2, "instances": {}},
    }
    if keys.get("set") in own:
        workdir.write(f"config/sets/{keys['set']}.yaml", own[keys["set"]])
    with pytest.raises(ValueError, match=message):
        planned(workdir, **keys)


def test_only_runs_on_that_very_problem_get_its_values_and_an_edit_redraws(workdir):
    sweep = {"datasets": ["va"], "algorithms": ["random", "ls0"], "quota_scale": [1, 0.5]}
    workdir.preset({"mine": sweep})
    before = workdir.suite()
    key = before.jobs[0].runs[0].instance.identity
    write_known([Known("va-median-k6", "", key, cost=18, bound=17)], BEST_KNOWN)
    suite = workdir.suite()
    (job,) = suite.jobs
    rows = [rows_of(run, {"status": "ok"}, job, suite.settings)[0] for run in job.runs]
    assert [row["best_known"] for row in rows] == [{"cost": 18, "bound": 17}, {}, {}, {}]
    assert suite.summary(job) != before.summary(before.jobs[0])
    assert [run.key for run in job.runs] == [run.key for run in before.jobs[0].runs]


@pytest.mark.parametrize(
    ("record", "refuted"),
    [
        ({"status": "ok", "lower_bound": 10.04}, False),
        ({"status": "ok", "lower_bound": 10.06}, True),
        ({"status": "infeasible"}, True),
        ({"status": "timeout"}, False),
    ],
)
def test_a_best_known_answer_refutes_a_claim(record, refuted):
    verdict = against_known(record, Known("it", "", "", cost=10, rounding=0.05))
    assert (verdict or {}).get("status") == ("invalid" if refuted else None)


def test_the_file_gives_back_every_digit_and_text_stays_text(workdir):
    row = Known("a", "0e5", "007", 0.1 + 0.2, 0.3, cost_source='=SUM(1), "x"', centers="1 " * 10**5)
    write_known([row, replace(row, key="b", cost=None)], BEST_KNOWN)
    assert read_known(ROOT) == {"007": row, "b": replace(row, key="b", cost=None)}
    assert "'=SUM" in BEST_KNOWN.read_text()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",1,\n", ",2,\n", "format is 2"),
        (",12.5,", ",twelve,", "the cost in line 2 must be a number"),
        (",12.5,", ",nan,", "the cost in line 2 must be a number"),
        ("checksum", "sum", "line 2 has no checksum"),
    ],
)
def test_a_damaged_file_is_refused(workdir, old, new, message):
    write_known([Known("a", "b", "c", cost=12.5)], BEST_KNOWN)
    Path(BEST_KNOWN).write_text(BEST_KNOWN.read_text().replace(old, new))
    with pytest.raises(ValueError, match=f"best-known.csv: .*{message}"):
        read_known(ROOT)
