"""What a sweep plans, refuses and records."""

import itertools
import shutil

import numpy as np
import pytest
from workdir import ROOT

from faircenter.suite.planning.refusals import refusal_of
from faircenter.suite.running.crosscheck import above_published, refuted
from faircenter.suite.running.rows import rows_of
from faircenter.suite.suite import Suite

GROUPS = [{"where": "sex=F", "at_least": 3, "at_most": 3}, {"where": "age>=60", "at_least": 1}]


@pytest.fixture
def planned(workdir):
    shutil.copy(ROOT / "examples/people.csv", workdir.path)
    table = {"source": {"path": "people.csv"}, "features": ["age", "income"]}
    workdir.write("ranges.yaml", table | {"k": 6, "groups": GROUPS})

    def runs(**keys):
        workdir.preset({"mine": {"datasets": ["va"], "algorithms": ["certified"]} | keys})
        return [run for job in workdir.suite().jobs for run in job.runs]

    return runs


def test_every_combination_is_a_run_of_its_own(planned):
    keys = {"objective": ["median", "center"], "metric": ["euclidean", "cosine"]}
    runs = planned(datasets=["va", "bank"], k=[6, 12], quota_scale=[0, 1], seeds=3, **keys)
    assert len({run.key for run in runs}) == len({str(run) for run in runs}) == 2**5 * 3
    assert {run.seed for run in runs} == {0, 1, 2}


@pytest.mark.parametrize(
    ("k", "scale", "at_least", "at_most"),
    [
        (6, 1, (3, 1), (3, 6)),
        (9, 1, (4, 1), (5, 9)),
        (12, 0.5, (3, 1), (6, 12)),
        (6, 0, (0, 0), (3, 6)),
        (200, 0.29, (29, 9), (100, 200)),
    ],
)
def test_lower_quotas_round_down_and_upper_ones_up(planned, k, scale, at_least, at_most):
    (run,) = planned(datasets=["ranges.yaml"], k=k, quota_scale=scale)
    assert (run.instance.at_least, run.instance.at_most) == (at_least, at_most)


def test_k_by_dataset_and_as_published(planned):
    runs = planned(datasets=["va", "bank", "rl1304"], k={"va": [3, 4], "rl1304": "published"})
    published = [5, 10, 20, 50, 100, 200, 300, 400, 500]
    assert [run.instance.k for run in runs] == [3, 4, 6, *published]


def test_own_limits_only_ever_lower_the_general_ones(planned):
    (low,) = planned(timeout=5, memory_mb=500)
    (high,) = planned(timeout=500, memory_mb=10**6, threads=8)
    assert (low.timeout, low.hardware.memory_mb) == (5, 500)
    assert (high.timeout, high.hardware.memory_mb, high.hardware.threads) == (60, 2000, 1)


@pytest.mark.parametrize(
    "name",
    [
        "../up",
        "a/b",
        "a.b",
        "{x}",
        "-x",
        "",
        "all",
        "Report",
        "table3",
        "runs",
        "run_tiny",
        7,
        "table2-figure",
    ],
)
def test_a_name_neither_escapes_nor_clashes(workdir, name):
    workdir.preset({name: {"datasets": ["va"], "algorithms": ["ls0"]}})
    with pytest.raises(ValueError, match=r"rename the sweep|unknown experiment"):
        workdir.suite()


def test_no_rule_of_the_workflow_can_be_a_sweeps_name(workdir):
    text = "".join(it.read_text() for it in [ROOT / "Snakefile", *ROOT.glob("workflow/rules/*")])
    names = [line[5:-1] for line in text.splitlines() if line.startswith("rule ")]
    assert "redraw" in names
    for name in names:
        workdir.preset({name: {"datasets": ["va"], "algorithms": ["ls0"]}})
        with pytest.raises(ValueError, match="another target"):
            workdir.suite()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"seed": 3}, "'seed'; choose from: .*seeds"),
        ({"datasets": ["bnak"]}, "'bnak'; choose from: .*bank"),
        ({"datasets": []}, "mine has no datasets"),
        ({"algorithms": ["dp"]}, "dp cannot run in mine"),
        ({"k": 0}, "mine.k in the config must be a whole number from 1"),
        ({"k": "all"}, "or the word published, not 'all'"),
        ({"k": {"bnak": 3}}, "'bnak'; choose from: .*bank"),
        ({"k": "published"}, "va has no published cost"),
        ({"quota_scale": [1, -1]}, "less than the minimum"),
        ({"quota_scale": float("nan")}, "quota_scale"),
        ({"metric": ["cosin"]}, "'cosin' is not one of .*cosine"),
        ({"objective": "centre"}, "'centre' is not one of .*center"),
        ({"algorithms": ["fasterpam"], "options": {"fasterpam": {"start": 1}}}, "starts"),
    ],
)
def test_a_wrong_sweep_is_refused_with_its_cause(planned, keys, message):
    with pytest.raises(ValueError, match=message):
        planned(**keys)


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"algorithms": ["ls0"], "objective": "center"}, "cannot honour the objective center"),
        ({"algorithms": ["km"], "datasets": ["pmed1"]}, "cannot honour the metric precomputed"),
        ({"algorithms": ["ls0+dp"], "datasets": ["ranges.yaml"]}, "cannot honour at_most"),
        ({"datasets": ["ranges.yaml"], "quota_scale": 2}, "above its upper one"),
        ({"datasets": ["pmed1"], "metric": "cosine"}, "cosine"),
    ],
)
def test_what_cannot_apply_has_a_reason(planned, keys, reason):
    (run,) = planned(**keys)
    assert reason in refusal_of(run)


def test_a_free_algorithm_applies_under_any_quotas(planned):
    (run,) = planned(algorithms=["ls0"], datasets=["ranges.yaml"], quota_scale=2)
    assert refusal_of(run) is None


@pytest.mark.parametrize(
    ("keys", "sound", "false"),
    [
        ({"datasets": ["pmed1"]}, 5819, 5820),
        ({"datasets": ["u1060"], "objective": "center", "k": 10}, 2273.084, 2273.09),
    ],
)
def test_no_bound_may_exceed_a_published_cost(planned, keys, sound, false):
    (run,) = planned(**keys)
    assert above_published(run, {"lower_bound": sound}) is None
    assert above_published(run, {"lower_bound": false})["status"] == "invalid"


def test_a_published_cost_is_shown_for_its_own_problem_only(planned, workdir):
    planned(datasets=["u1060"], objective="center", k=[10, 11], metric=["euclidean", "manhattan"])
    suite = workdir.suite()
    (job,) = suite.jobs
    rows = [rows_of(run, {"status": "skipped"}, job, suite.settings)[0] for run in job.runs]
    assert [row.get("published") for row in rows] == [2273.08, None, None, None]


@pytest.mark.parametrize(("scale", "wrong"), [(0, [0]), (1, [])])
def test_a_free_answer_refutes_a_bound_where_no_quota_binds(planned, scale, wrong):
    runs = planned(algorithms=["certified", "ls0"], quota_scale=scale)
    answer = {"status": "ok", "centers": list(range(6))}
    records = [answer | {"cost": 10, "lower_bound": 10}, answer | {"cost": 9}]
    assert list(refuted(runs, records)) == wrong


def test_an_answer_in_table_2_refutes_a_bound_of_the_optima(workdir, run_job):
    boaster = "misbehaving:calls_its_answer_optimal"
    experiments = {"table2": {"algorithms": ["es+ls1"]}, "optima": {"algorithms": [boaster]}}
    workdir.preset(experiments, datasets=[str(ROOT / "examples/people.yaml")])
    assert [record["status"] for record in run_job(workdir)] == ["ok", "invalid"]


def test_a_sweep_solves_the_problem_that_it_names(workdir, run_job):
    points = np.random.default_rng(0).normal(size=(9, 2))
    lines = [f"{x},{y},{'ab'[row % 3 > 0]}" for row, (x, y) in enumerate(points)]
    (workdir.path / "nine.csv").write_text("\n".join(["x,y,side", *lines]))
    table = {"source": {"path": "nine.csv"}, "features": ["x", "y"], "scale": "none"}
    workdir.write("nine.yaml", table | {"k": 2, "groups": [{"where": "side=a", "at_least": 1}]})
    sweep = {"algorithms": ["brute-force"], "k": [4, 10], "quota_scale": [1.5, 2]}
    sweep |= {"datasets": ["nine.yaml"], "metric": "manhattan", "objective": ["means", "center"]}
    workdir.preset({"mine": sweep})
    records = run_job(workdir)
    assert [it["status"] for it in records] == ["ok", "infeasible", "skipped", "skipped"] * 2
    distances = np.abs(points[:, None] - points).sum(axis=2)
    fair = [rows for rows in itertools.combinations(range(9), 4) if {0, 3, 6} <= set(rows)]
    nearest = np.array([distances[list(rows)].min(axis=0) for rows in fair])
    assert records[0]["cost"] == pytest.approx((nearest**2).sum(axis=1).min())
    assert records[4]["cost"] == pytest.approx(nearest.max(axis=1).min())


def test_the_extended_preset_is_sweeps_alone(workdir):
    suite = Suite({"preset": "extended", "hardware": "desktop"}, ROOT)
    reported = {job.experiment for job in suite.jobs_of("report", "desktop")}
    assert set(suite.default_items) == {*reported, "report"}
    assert {"birch", "held-out", "kochetov", "survey"} <= reported <= suite.settings.sweeps.keys()
    reasons = {refusal_of(run) for job in suite.jobs for run in job.runs}
    assert [it for it in reasons if it and "not installed" not in it] == []


def test_a_sweep_on_request_is_a_target_that_nothing_else_waits_for(workdir):
    sweep = {"datasets": ["va"], "algorithms": ["ls0"]}
    workdir.preset({"usual": sweep, "extra": sweep | {"on_request": True}})
    suite = workdir.suite()
    assert suite.default_items == ["usual", "report"]
    assert [job.name for job in suite.jobs_of("report", "tiny")] == ["usual.va"]
    assert "extra" in suite.items and len(suite.summaries("extra", "tiny")) == 1
