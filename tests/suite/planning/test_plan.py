"""The shipped presets, overrides, and wrong configs."""

from itertools import groupby
from statistics import correlation

import pytest
from workdir import ROOT, curve

from faircenter.algorithms.table import ALGORITHMS
from faircenter.suite.report.deadline import soft_limit
from faircenter.suite.running.order import running_order
from faircenter.suite.suite import Suite


def suite(**config):
    return Suite({"preset": "paper", "hardware": "desktop", **config}, ROOT)


def names(plan, experiment):
    jobs = [job for job in plan.jobs if job.experiment == experiment]
    return list({run.competitor.name: None for job in jobs for run in job.runs})


@pytest.fixture(autouse=True)
def _away_from_the_checkout(workdir):
    pass


def test_the_paper_preset_has_the_grid_of_table_1():
    plan = suite(protocol="full")
    # Distinct points of the three panels, times instances, times algorithms.
    expected = {
        "figure2": 2 * (6 + 17 + 11 - 1) * 10 * 7 + (4 + 5 + 6) * 3 * 7,
        "figure3": (4 + 35 - 1) * 5 * 6,
        "figure4": (6 + 6 + 4 - 2) * 5 * 4,
        "figure5": (4 + 35 - 1) * 5 * 6,
        "table2": 17 * 17 * 5,
        "optima": 17 * 2,
        "table4": 17 * 2,
        "swaps": 11 * 4 * 5,
        "exact": 3 * 3,
    }
    for experiment, count in expected.items():
        assert sum(len(j.runs) for j in plan.jobs if j.experiment == experiment) == count
    assert max(run.instance.n for run in plan.job("desktop", "figure2").runs) == 10**8
    assert plan.settings.timeout == 7200


def test_the_tight_row_has_instances_and_a_limit_of_its_own():
    plan = suite(protocol="full")
    loose, tight = (plan.job("desktop", name).runs for name in ("figure2", "figure2-tight"))
    assert {(run.timeout, run.instance.planted) for run in loose} == {(7200, False)}
    assert {(run.timeout, run.instance.planted) for run in tight} == {(75, True)}
    assert {it for run in tight for it in run.instance.panels} == {"tight-n", "tight-k", "tight-t"}
    assert not {run.seed for run in loose} & {run.seed for run in tight}


def test_the_papers_own_runs_have_two_hours_and_our_additions_a_minute():
    short = {
        (job.experiment, run.instance.planted, soft_limit(run.timeout))
        for job in suite().jobs
        for run in job.runs
        if run.timeout != 7200 and "timeout" not in run.shortened
    }
    ours = {(experiment, False, 60) for experiment in ("optima", "table4", "beam")}
    assert short == {("figure2", True, 60), *ours}


def test_repeats_lie_a_round_apart_and_no_later_round_follows_the_grid():
    runs = suite(algorithms="ls0+es,ls0+dp,ls0+lp").job("desktop", "figure3").runs
    ordered = [runs[at] for at in running_order(runs)]
    assert set(ordered) == set(runs) and len(ordered) == len(runs)
    assert [run.instance.replicate for run in ordered] == sorted(
        it.instance.replicate for it in runs
    )
    first, *later = (
        [(run.instance.n, run.instance.t, run.instance.k) for run in own][::3]
        for _, own in groupby(ordered, lambda run: run.instance.replicate)
    )
    assert first == sorted(set(first))
    assert len({tuple(points) for points in later}) == 4
    assert all(sorted(points) == first for points in later)
    trends = [correlation([t for _, t, _ in points], range(len(points))) for points in later]
    assert max(map(abs, trends)) < 0.5
    assert len({run.competitor.name for run in ordered[::3]}) == 3
    assert [runs[::-1][at] for at in running_order(runs[::-1])] == ordered


def test_the_optima_follow_table_2():
    plan = suite(experiments={"table2": {"objective": "means", "datasets": ["va"]}})
    answers, proofs = plan.jobs_of("table3", "desktop")
    assert {run.instance.identity for run in answers.runs} == {proofs.runs[0].instance.identity}
    assert plan.summary(answers) in plan.inputs(proofs)
    assert names(suite(experiments={"table2": None}), "optima") == []


def test_the_papers_preset_needs_only_the_datasets_asked_for():
    assert list(suite(datasets="va").settings.datasets) == ["va"]


def test_a_point_in_two_panels_is_one_instance():
    runs = suite().job("desktop", "figure4").runs
    shared = {(r.instance.n, r.instance.t, r.instance.k) for r in runs if r.instance.panels[1:]}
    assert shared == {(1000, 5, 4), (1000, 5, 5)}


def test_a_new_line_in_the_algorithm_table_is_picked_up(monkeypatch):
    monkeypatch.setitem(ALGORITHMS, "newcomer", ALGORITHMS["ls0"])
    assert "newcomer" in names(suite(), "table2")


def test_algorithms_narrows_every_experiment():
    plan = suite(algorithms=["dp", "es+ls1", "km"], datasets="va,bank")
    assert names(plan, "figure2") == ["dp"]
    assert names(plan, "figure3") == []
    assert names(plan, "figure4") == ["es+ls1"]
    assert names(plan, "table2") == ["es+ls1", "km"]
    assert [job.name for job in plan.jobs_of("table2", "desktop")] == ["table2-va", "table2-bank"]


def test_nested_values_from_the_command_line_arrive_as_text():
    panels = {"n": {"n": ["1e3", "2000"]}, "k": "null", "t": "null"}
    plan = suite(experiments={"figure2": {"instances": "1", "panels": panels}})
    assert {run.instance.n for run in plan.job("desktop", "figure2").runs} == {1000, 2000}


def test_the_wall_time_grows_to_hold_one_run():
    assert suite().settings.walltime == 240
    assert suite(timeout=36000).settings.walltime == 660


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"timout": 5}, "'timout'; choose from: .*timeout"),
        (
            {"preset": "papr"},
            "'papr'; choose from: blank, demo, extended, fc100, leaderboard, paper",
        ),
        ({"hardware": "laptop"}, "'laptop'; choose from: compute-node, desktop"),
        ({"datasets": ["bnak"]}, "'bnak'; choose from: .*bank-full"),
        ({"datasets": ["absent.yaml"]}, "absent.yaml"),
        ({"datasets": ["a b.yaml"]}, "rename a b.yaml"),
        ({"algorithms": ["ls9"]}, "'ls9'; choose from: ls0, km"),
        ({"add_algorithms": ["absent:run"]}, "no module 'absent'"),
        ({"add_algorithms": ["misbehaving:god"]}, "'god'; choose from: .*good"),
        ({"add_algorithms": ["dir/file.py:run"]}, "package.module:function"),
        ({"add_algorithms": ["dp"]}, "dp cannot run in"),
        ({"variants": {"x": {"algorithm": "ls0", "options": {"tarts": 1}}}}, "'tarts'.*starts"),
        ({"experiments": {"figure9": {}}}, "'figure9'; choose from: figure2"),
        ({"experiments": {"figure2": {"instance": 1}}}, "'instance'; choose from: .*instances"),
        ({"experiments": {"exact": {"grid": {"n": 3}}}}, "k = 6 centres among n = 3"),
        ({"experiments": curve(["ls0"], n=[0])}, "less than the minimum"),
        ({"timeout": 0}, "timeout in the config"),
        ({"timeout": float("inf")}, "finite"),
        ({"walltime": 60}, "could never finish"),
        ({"mirror": "absent"}, "no folder"),
    ],
)
def test_a_wrong_config_is_refused_with_its_cause(config, message):
    with pytest.raises(ValueError, match=message):
        suite(**config)
