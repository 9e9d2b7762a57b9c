"""Reach and groups of clients, from a dataset file or a sweep to the recount."""

from itertools import combinations

import numpy as np
import pytest

from faircenter.records import write_runs
from faircenter.suite.data.prepare import prepare
from faircenter.suite.data.prepared import save_dataset
from faircenter.suite.export import checksum, problem_of
from faircenter.suite.planning.refusals import refusal_of
from faircenter.suite.running.check import check_answer
from faircenter.suite.running.distances import fair_radii
from faircenter.suite.running.included import matches
from faircenter.suite.running.instances import load_arrays
from faircenter.suite.running.recount import recounted
from faircenter.suite.running.rows import rows_of
from faircenter.suite.suite import prepared_arrays

PLACES = np.array([0.0, 1, 2, 3, 4, 9, 20, 45])
SIDES = np.array(list("aaaaabab"))
DISTANCES = np.abs(PLACES[:, None] - PLACES)
RADII = np.sort(DISTANCES)[:, 3]
DATASET = {"source": {"path": "line.csv"}, "features": ["x"], "scale": "none", "k": 2}


@pytest.fixture
def plan(workdir):
    rows = "".join(f"{place},{side}\n" for place, side in zip(PLACES, SIDES, strict=True))
    (workdir.path / "line.csv").write_text(f"x,side\n{rows}")

    def plan(sweep=(), dataset=(), variants=(), **config):
        workdir.write("line.yaml", DATASET | dict(dataset))
        own = {"datasets": ["line.yaml"], "algorithms": ["certified-exact"]} | dict(sweep)
        workdir.preset({"mine": own}, variants=dict(variants))
        suite = workdir.suite(**config)
        save_dataset(prepare(suite.settings.datasets["line"], "cache"), prepared_arrays("line"))
        return suite

    return plan


def instances(suite):
    return [run.instance for run in suite.jobs[0].runs]


def test_a_demand_enters_the_key_only_where_it_is_used(plan):
    (plain,) = instances(plan())
    swept = instances(plan({"individually_fair": [None, 1, 1.0, 1.5], "fair_to": [None, "side"]}))
    assert swept[0].identity == plain.identity
    names = [(it.identity, it.name, checksum(problem_of(it))) for it in swept]
    assert [len(set(column)) for column in zip(*names, strict=True)] == [6, 6, 6]
    in_file = {"individually_fair": 1.5, "fair_to": "side"}
    assert instances(plan(dataset=in_file))[0].identity == swept[-1].identity
    lifted = plan({"individually_fair": {"line": [None]}}, in_file)
    assert instances(lifted)[0].identity == swept[1].identity


@pytest.mark.parametrize(
    "sweep",
    [{"max_distance": -1}, {"individually_fair": [0]}, {"fair_to": 3}, {"fair_to": {"lien": "x"}}],
)
def test_a_bad_value_stops_the_plan(plan, sweep):
    with pytest.raises(ValueError, match=r"must be|unknown dataset"):
        plan(sweep)


def test_a_misspelt_column_is_named(plan):
    with pytest.raises(ValueError, match=r"no column 'sied'.*'side'"):
        load_arrays(instances(plan({"fair_to": "sied"}))[0], 100)


def test_only_those_that_honour_a_demand_are_given_it(plan):
    variants = {
        "silent": {"command": ["true"]},
        "willing": {"command": ["true"], "honours": ["reach"]},
    }
    names = ["milp", "willing", "silent", "examples.sampling:best_draw", "fasterpam", "ls0"]
    suite = plan({"algorithms": names, "max_distance": 30}, variants=variants)
    reasons = [refusal_of(run) for run in suite.jobs[0].runs]
    assert reasons[:2] == [None, None] and all("reach" in reason for reason in reasons[2:])


@pytest.mark.parametrize("metric", ["euclidean", "precomputed"])
def test_the_recount_refuses_an_answer_beyond_the_reach_or_a_sum_for_a_mean(plan, metric):
    sweep = {"individually_fair": 1.1, "max_distance": 30, "fair_to": "side", "metric": metric}
    arrays = load_arrays(instances(plan(sweep))[0], 100)
    statuses = set()
    for rows in map(list, combinations(range(8), 2)):
        nearest = DISTANCES[rows].min(axis=0)
        claims = {"status": "ok", "centers": rows, "cost": None, "lower_bound": None}
        checked = check_answer(claims, arrays, 2, "free", "median")
        statuses.add(checked["status"])
        if (nearest > np.minimum(1.1 * RADII, 30)).any():
            assert "its reach is" in checked["message"]
            continue
        assert checked["cost"] == pytest.approx(max(nearest[it == SIDES].mean() for it in "ab"))
        summed = check_answer(claims | {"cost": nearest.sum()}, arrays, 2, "fair", "median")
        assert summed["status"] == "invalid"
    assert statuses == {"ok", "invalid"}


def test_a_weight_counts_in_the_fair_radii_as_so_many_clients():
    weights = np.array([3, 0, 1, 2, 1, 4, 1, 3])
    expected = np.sort(DISTANCES.repeat(weights, axis=1))[:, 4]
    assert fair_radii(PLACES[:, None], weights, 3, "manhattan").tolist() == expected.tolist()


def test_a_job_finds_each_optimum_and_each_answers_worst_ratio(plan, workdir, run_job):
    plan({"individually_fair": [None, 1, 0.1], "fair_to": [None, "side"]})
    records = run_job(workdir)
    assert [record["status"] for record in records] == ["ok"] * 4 + ["infeasible"] * 2
    served = [DISTANCES[list(rows)].min(axis=0) for rows in combinations(range(8), 2)]
    for record in records[:4]:
        fair = [it for it in served if not record["individually_fair"] or (it <= RADII).all()]
        social = min(max(it[side == SIDES].mean() for side in "ab") for it in fair)
        assert record["cost"] == pytest.approx(social if record["fair_to"] else min(map(sum, fair)))
        nearest = DISTANCES[record["centers"]].min(axis=0)
        assert record["fair_ratio"] == pytest.approx((nearest / RADII).max())
        assert record.get("total_cost", record["cost"]) == pytest.approx(nearest.sum())


def test_an_included_row_joins_the_problem_with_its_demands_alone(plan):
    def joined(centers):
        suite = plan({"max_distance": [None, 17]})
        job, answer = suite.jobs[0], {"status": "ok", "seconds": 1, "centers": centers}
        write_runs(rows_of(job.runs[1], answer, job, suite.settings), "theirs.csv")
        suite = plan({"max_distance": [None, 17]}, include_runs="theirs.csv")
        return list(recounted(matches(suite.settings, suite.jobs)[0], suite.settings, {}))

    (row,) = joined([3, 7])
    assert (row["max_distance"], row["cost"]) == (17, 30)
    with pytest.raises(ValueError, match="client 6 is 18 from its centre, but its reach is 17"):
        joined([2, 7])
