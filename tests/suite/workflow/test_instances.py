"""The targets `export` and `best_known`, and an outside program when the workflow is killed."""

import csv
import sys

import pytest
from workdir import curve, wait_until

from faircenter import Problem
from faircenter.suite.export import checksum


def best_known(workdir):
    with (workdir.path / "datasets/best-known.csv").open() as file:
        return {row["instance"]: row for row in csv.DictReader(file)}


def test_a_set_is_exported_and_a_better_run_beats_and_improves_its_row(workdir):
    workdir.write("config/sets/own.yaml", {"instances": {"clusters-500": {"means": [6]}}})
    workdir.preset({"mine": {"set": "own", "algorithms": ["random"]}})
    workdir.snakemake("export", "best_known")
    first = best_known(workdir)["clusters-500-means-k6"]
    problem = Problem.load(workdir.path / "datasets/exported/tiny/clusters-500-means-k6")
    assert (checksum(problem), first["status"]) == (first["checksum"], "open")
    assert problem.cost(list(map(int, first["centers"].split()))) == pytest.approx(
        float(first["cost"])
    )

    terminal = workdir.snakemake("mine", "best_known", add_algorithms="certified-exact")
    assert "certified-exact beats the best known cost (clusters-500, k=6, means)" in terminal
    assert "is beaten on clusters-500" in (workdir.path / "figures/tiny/tiny/mine.md").read_text()
    rows = best_known(workdir)
    assert rows["clusters-500-means-k6"]["status"] == "solved" and len(rows) == 137


def test_an_export_names_a_missing_dataset_and_has_the_others(workdir):
    (workdir.path / "empty").mkdir()
    sweep = {"datasets": ["va", "clusters-500"], "algorithms": ["random"], "k": [6, 501]}
    workdir.preset({"mine": sweep}, mirror="empty")
    assert "dataset va: the mirror" in workdir.snakemake("export", code=1)
    exported = workdir.path / "datasets/exported/tiny"
    assert [it.name for it in exported.glob("[!.]*")] == ["clusters-500-median-k6"]
    assert workdir.records() == {}


def test_a_sweep_named_like_a_later_target_keeps_its_name(workdir):
    sweep = {"datasets": ["clusters-500"], "algorithms": ["random"]}
    workdir.preset({"export": sweep, "best_known": sweep})
    terminal = workdir.snakemake("export", "best_known", "--dry-run")
    assert "draw_export" in terminal and "draw_best_known" in terminal


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux hands a daemon to the run")
def test_a_program_and_its_daemon_do_not_outlive_a_killed_workflow(workdir):
    script = "(setsid sleep 600 &); touch started; sleep 600"
    workdir.preset(curve(["mine"]), variants={"mine": {"command": ["sh", "-c", script]}})
    with workdir.started("figure4"):
        wait_until((workdir.path / "started").exists)
    wait_until(lambda: workdir.processes() == [], 30)
    assert workdir.records() == {}
