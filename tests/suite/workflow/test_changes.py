"""Retries, changed settings and missing data, through Snakemake."""

import hashlib
import json
import shutil
import socket

from workdir import ROOT, curve

from faircenter.records import read_runs

TARGET = "figures/tiny/tiny/runs.csv"


def runs(workdir):
    return read_runs(workdir.path / TARGET)


def test_retry_runs_the_failed_runs_and_no_others(workdir):
    workdir.preset(curve(["ls0", "misbehaving:fails_while_flagged"]))
    (workdir.path / "flag").touch()
    workdir.snakemake(TARGET)
    before = runs(workdir)
    (workdir.path / "flag").unlink()
    assert "Nothing to be done" in workdir.snakemake(TARGET)
    assert "1 of 2 runs done" in workdir.snakemake(TARGET, retry="true")
    after = runs(workdir)
    assert (before.status.tolist(), after.status.tolist()) == (["ok", "error"], ["ok", "ok"])
    assert after.finished_at[0] == before.finished_at[0]


def test_a_raised_limit_and_a_deleted_record_reach_the_table(workdir):
    workdir.preset(curve(["ls0+dp", "misbehaving:slow_while_flagged"]))
    (workdir.path / "flag").touch()
    workdir.snakemake(TARGET, timeout=3)
    (workdir.path / "flag").unlink()
    before = runs(workdir)
    shutil.rmtree(workdir.path / ".snakemake")
    workdir.snakemake("figure4", TARGET, timeout=30)
    after = runs(workdir)
    assert (before.status.tolist(), after.status.tolist()) == (["ok", "timeout"], ["ok", "ok"])
    assert after.finished_at[0] == before.finished_at[0]
    shutil.rmtree(workdir.path / "results/runs/tiny/ls0+dp")
    workdir.snakemake(TARGET, timeout=30)
    assert (runs(workdir).finished_at > after.finished_at).tolist() == [True, False]


def test_records_of_other_library_code_are_kept_with_a_warning(workdir):
    workdir.preset(curve(["ls0", "ls0+dp"]))
    workdir.snakemake(TARGET)
    for path, record in workdir.records().items():
        (workdir.path / path).write_text(json.dumps(record | {"library": "earlier"}))
    terminal = workdir.snakemake(TARGET)
    assert "has changed since 2 of the runs" in terminal and "Nothing to be done" in terminal


def test_an_algorithm_edited_while_the_workflow_runs_is_not_filed_under_its_old_code(workdir):
    (workdir.path / "edited.py").write_text(
        "from misbehaving import good\n"
        "def run(problem, context):\n"
        "    with open(__file__, 'a') as source: source.write('# edited')\n"
        "    return good(problem, context)\n"
    )
    figure3 = curve(["edited:run"], n=40)["figure4"]
    workdir.preset(curve(["edited:run"]) | {"figure3": figure3})
    assert "changed while the workflow ran" in workdir.snakemake(TARGET, code=1)


def test_an_unreachable_dataset_stops_no_other_and_is_picked_up_later(workdir):
    table = (ROOT / "examples" / "people.csv").read_bytes()
    (workdir.path / "people.csv").write_bytes(table)
    (workdir.path / "mirror").mkdir()
    terms = {"features": ["income"], "k": 3, "groups": [{"where": "sex=F", "at_least": 1}]}
    workdir.write("near.yaml", terms | {"source": {"path": "people.csv"}})
    workdir.preset({"table2": {"algorithms": ["ls0"]}}, datasets=["far.yaml", "near.yaml"])
    with socket.socket() as deaf:  # ours, and never listening
        deaf.bind(("127.0.0.1", 0))
        source = {
            "url": f"http://127.0.0.1:{deaf.getsockname()[1]}/far.csv",
            "sha256": hashlib.sha256(table).hexdigest(),
            "mirror_path": "far.csv",
        }
        workdir.write("far.yaml", terms | {"source": source, "k": 4})
        ending = workdir.snakemake("table2", TARGET, code=1).partition("datasets are missing")[2]
        before = runs(workdir)
        assert "- dataset far:" in ending and "far.csv" in ending and "near" not in ending
        assert before.status.tolist() == ["skipped", "ok"]
        assert "near" in (workdir.path / "figures/tiny/tiny/table2.md").read_text()
        (workdir.path / "mirror" / "far.csv").write_bytes(table)
        workdir.snakemake(TARGET, mirror="mirror")
    assert runs(workdir).status.tolist() == ["ok", "ok"]
    assert runs(workdir).finished_at[1] == before.finished_at[1]
