"""The peers get the problem that was posed, and are recorded as our algorithms are."""

import subprocess
import sys
from dataclasses import replace
from importlib import import_module
from importlib.metadata import version

import numpy as np
import pandas as pd
import pytest
from oracles import distance_matrix, optimum
from workdir import ROOT, curve

from faircenter import Problem
from faircenter.context import Context
from faircenter.suite.messages import outdated_message
from faircenter.suite.peers.inputs import cost_matrix
from faircenter.suite.peers.table import PEERS, Unsupported
from faircenter.suite.planning.refusals import refusal_of

PACKAGE = "faircenter.suite.peers"
POINTS = np.random.default_rng(0).normal(3, 2, size=(70, 2))


def needs(*names):
    absent = [name for name in names if PEERS[name].version is None]
    return pytest.mark.skipif(bool(absent), reason=f"not installed: {', '.join(absent)}")


@pytest.mark.parametrize("objective", ["median", "means"])
@pytest.mark.parametrize("metric", PEERS["fasterpam"].metrics)
def test_the_matrix_holds_the_problems_costs(metric, objective):
    given = metric == "precomputed"
    distances = distance_matrix(POINTS, POINTS, "euclidean" if given else metric)
    problem = Problem(distances if given else POINTS, k=3, objective=objective, metric=metric)
    costs = distances ** (2 if objective == "means" else 1)
    assert cost_matrix(problem, Context(threads=2)) == pytest.approx(costs, rel=1e-3, abs=1e-4)


@pytest.mark.parametrize("more", [{"weights": np.arange(70)}, {"clients": POINTS[::-1]}])
def test_a_k_medoids_package_refuses_what_it_would_ignore(more):
    with pytest.raises(Unsupported):
        cost_matrix(Problem(POINTS, k=3, **more), Context())


@needs("fasterpam")
def test_fasterpam_is_credited_with_each_better_start_as_it_ends(monkeypatch):
    problem = Problem(np.random.default_rng(0).random((400, 5)), k=40)
    peer = import_module(f"{PACKAGE}.fasterpam")
    search, seen, credited, costs = peer.kmedoids.fasterpam, [], [], []

    def watched(*args, **options):
        credited.extend(problem.cost(it.centers) for it in seen[-1:])
        result = search(*args, **options)
        costs.append(problem.cost(result.medoids.astype(int)))
        return result

    monkeypatch.setattr(peer.kmedoids, "fasterpam", watched)
    peer.run(problem, Context(1, None, 1, seen.append))
    assert credited == pytest.approx(np.minimum.accumulate(costs[:4]))


@needs("pbp-pmedian")
@pytest.mark.parametrize("engine", ["benders", "expand"])
@pytest.mark.parametrize("unit", [1e-7, 1])
def test_pbp_pmedian_proves_the_true_optimum(engine, unit):
    terms = {"clients": POINTS[20:50] * unit, "weights": np.arange(30) % 4}
    problem = Problem(POINTS[:12] * unit, k=3, **terms)
    answer = import_module("faircenter.suite.peers.pbp_pmedian").run(
        problem, Context(), engine=engine
    )
    assert answer.lower_bound == pytest.approx(optimum(problem), rel=1e-9, abs=0)


@needs("onebatchpam")
@pytest.mark.parametrize("metric", PEERS["onebatchpam"].metrics)
def test_onebatchpam_is_as_good_as_with_its_own_distances_and_a_larger_batch_is_better(metric):
    from onebatch import OneBatchPAM

    points = np.random.default_rng(0).normal(size=(3000, 4)) * 1e8
    problem, peer = Problem(points, k=150, metric=metric), import_module(f"{PACKAGE}.onebatchpam")
    stock = OneBatchPAM(150, metric, random_state=0).fit(points)
    assert peer.batch_size(3000, 150, 1) == len(stock.labels_)
    usual, larger = (
        problem.cost(peer.run(problem, Context(threads=1), batch_factor=it)) for it in (1, 2)
    )
    assert larger < usual == pytest.approx(problem.cost(stock.medoid_indices_), rel=0.005)


def test_an_absent_peer_is_skipped_with_a_hint_until_it_is_there(workdir, monkeypatch):
    workdir.preset(curve(["fasterpam"]))
    plans = []
    for distribution in ("no-such-distribution", "numpy"):
        peer = replace(PEERS["fasterpam"], distributions=(distribution,))
        monkeypatch.setitem(PEERS, "fasterpam", peer)
        suite = workdir.suite()
        plans.append((refusal_of(suite.jobs[0].runs[0]), suite.summary(suite.jobs[0])))
    (hint, before), (none, after) = plans
    assert "pip install 'kmedoids'" in hint and none is None and before != after


@needs(*PEERS)
def test_peers_are_rehearsed_checked_and_recorded(workdir, run_job):
    workdir.preset(curve(list(PEERS), n=60))
    *heuristics, exact = run_job(workdir)
    assert exact["lower_bound"] == pytest.approx(exact["cost"])
    for record in [*heuristics, exact]:
        assert (record["status"], record["kind"], record.get("message")) == ("ok", "free", None)
        assert exact["cost"] * (1 - 1e-9) <= record["cost"] <= exact["cost"] * 1.05


@needs(*PEERS)
def test_a_peers_record_has_its_version_and_the_settings_that_it_ran_with(workdir, run_job):
    experiments = curve(list(PEERS), n=60)
    experiments["figure4"]["options"] = {"fasterpam": {"shuffle": False}}
    workdir.preset(experiments)
    records = dict(zip(PEERS, run_job(workdir), strict=True))
    for name, record in records.items():
        for distribution in (*PEERS[name].distributions, "numpy"):
            assert record["versions"][distribution] == version(distribution)
    settings = {name: record["details"]["settings"] for name, record in records.items()}
    expected = {
        "fasterpam": {"starts": 5, "shuffle": False, "n_cpu": 1, "max_iter": 100},
        "onebatchpam": {"batch_size": 60, "batch_factor": 1, "n_jobs": 1},
        "banditpam": {"algorithm": "BanditPAM", "parallelize": False},
        "pbp-pmedian": {"engine": records["pbp-pmedian"]["details"]["engine"]},
    }
    assert all(expected[name].items() < settings[name].items() for name in PEERS), settings
    suite = workdir.suite()
    assert outdated_message(suite, suite.jobs) == ""


@needs("pbp-pmedian")
def test_so_has_the_record_of_a_peer_that_ran_out_of_time(workdir, run_job):
    workdir.preset(curve(["pbp-pmedian"], n=2000))
    (record,) = run_job(workdir, timeout=0.01)
    assert (record["status"], record["details"]["settings"]["engine"]) == ("timeout", "benders")
    assert record["versions"]["pbp-pmedian"] == version("pbp-pmedian")


def test_the_benchmark_command_is_a_front_for_the_workflow(workdir):
    flags = ["--large", "clusters-500", "--small", "--seeds", "1", "--output", "out"]
    environment = workdir.environment()
    environment["PYTHONPATH"] += f":{ROOT}"
    command = [sys.executable, "-m", "benchmarks.peers", *flags]
    subprocess.run(command, cwd=workdir.path, env=environment, check=True)
    runs = pd.read_csv(workdir.path / "out/peers.csv").set_index("contender")
    assert runs.gap["certified"] <= 0.01
    assert runs.status["FasterPAM"] == ("ok" if PEERS["fasterpam"].version else "skipped")
    assert (runs.status == "ok").sum() == len(workdir.records())
    assert {it.name for it in workdir.path.glob("out/*")} == {"peers.csv", "peers.md", "peers.png"}
