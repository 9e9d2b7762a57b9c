"""The records, the tables and the terminal say what ran, through Snakemake."""

import json

import pytest

from faircenter.records import read_runs

TARGET = "figures/tiny/tiny/runs.csv"
TABLE = "figures/tiny/tiny/mine.csv"
POINTS = {"generate": {"kind": "uniform", "n": 20, "d": 2}, "k": 2}
# It reports its options, and the version of itself that ran.
PICK = """
from faircenter.algorithms.table import Answer

def pick(problem, context, **options):
    return Answer([0, 1], details={"version": "first", "options": options})
"""


def sweeps(workdir, **experiments):
    workdir.write("points.yaml", POINTS)
    workdir.preset(experiments, datasets=["points.yaml"])


def details(workdir):
    return [json.loads(it) for it in read_runs(workdir.path / TARGET).details]


@pytest.fixture
def package(workdir):
    """The file that defines `pkg:pick`."""
    (workdir.path / "pkg").mkdir()
    (workdir.path / "pkg/__init__.py").write_text("from pkg.core import pick")
    (workdir.path / "pkg/core.py").write_text(PICK)
    return workdir.path / "pkg/core.py"


@pytest.mark.parametrize("algorithm", ["pkg.core:pick", "pkg:pick"])
def test_an_edit_during_a_job_stops_it_and_no_run_is_misfiled(workdir, package, algorithm):
    """The second of three runs edits the file."""
    edit = """    if context.seed == 1 and Path("flag").exists():
        Path(__file__).write_text(Path(__file__).read_text().replace("first", "second", 1))
    return"""
    original = 'from pathlib import Path\nVERSION = "first"'
    original += PICK.replace('"first"', "VERSION").replace("    return", edit)
    package.write_text(original)
    (workdir.path / "flag").touch()
    sweeps(workdir, mine={"algorithms": [algorithm], "seeds": 3})
    terminal = workdir.snakemake(TARGET, code=1)
    assert f"the code of {algorithm} changed while the workflow ran" in terminal
    assert [it["seed"] for it in workdir.records().values()] == [0]
    (workdir.path / "flag").unlink()
    package.write_text(original)
    assert "1 of 3 runs were reused" in workdir.snakemake(TARGET)
    assert [it["version"] for it in details(workdir)] == ["first"] * 3


@pytest.mark.parametrize("limit", [[], ["--max-jobs-per-timespan", "50/1s"]])
def test_snakemake_plans_only_when_a_job_ends_unless_the_user_limits_it(workdir, package, limit):
    """Planning takes its time from the runs that are being measured."""
    package.write_text("import time" + PICK.replace("    return", "    time.sleep(2)\n    return"))
    variants = {name: {"algorithm": "pkg:pick", "options": {"name": name}} for name in "abc"}
    workdir.write("points.yaml", POINTS)
    experiments = {f"sweep-{name}": {"algorithms": [name]} for name in variants}
    workdir.preset(experiments, datasets=["points.yaml"], variants=variants)
    terminal = workdir.snakemake(TARGET, "--verbose", *limit)
    plans, jobs = (terminal.count(it) for it in ("before job selection", "Finished jobid"))
    assert (0 < plans <= jobs) == (not limit)


def test_an_edit_to_the_file_behind_a_reexport_runs_again(workdir, package):
    sweeps(workdir, mine={"algorithms": ["pkg:pick"]})
    workdir.snakemake(TARGET)
    package.write_text(PICK.replace("first", "second"))
    workdir.snakemake(TARGET)
    assert [it["version"] for it in details(workdir)] == ["second"]
    assert len({it["code"] for it in workdir.records().values()}) == 2


def test_options_reach_the_algorithm_as_written(workdir, package):
    sweeps(workdir, mine={"algorithms": ["own"]})
    text = 'variants: {own: {algorithm: "pkg:pick", options: {tag: "007", step: 1E-3}}}'
    (workdir.path / "mine.yaml").write_text(text)
    more = '{own: {options: {label: "12", draws: 12}}}'
    workdir.snakemake(TARGET, "--configfile", "mine.yaml", variants=more)
    expected = {"tag": "007", "step": 0.001, "label": "12", "draws": 12}
    assert [it["options"] for it in details(workdir)] == [expected]


def test_a_key_that_stands_twice_in_a_config_file_stops_all(workdir):
    sweeps(workdir, mine={"algorithms": ["random"]})
    (workdir.path / "mine.yaml").write_text("timeout: 5\nretry: true\ntimeout: 6\n")
    terminal = workdir.snakemake(TARGET, "--configfile", "mine.yaml", code=1)
    assert "mine.yaml: line 3 repeats the key 'timeout' of line 1" in terminal
    assert "Traceback" not in terminal and not workdir.records()


def test_a_sweep_that_is_filtered_out_keeps_its_table(workdir, package):
    other = {"algorithms": ["pkg:pick"], "timeout": 99}
    sweeps(workdir, mine={"algorithms": ["random"]}, other=other)
    workdir.snakemake("mine")
    table = (workdir.path / TABLE).read_bytes()
    assert b"random" in table
    assert "leaves nothing to run" in workdir.snakemake("mine", algorithms="ls0", code=1)
    # Asked for by its path, the table is refused: no rule makes it.
    for arguments, code in ((["mine", "--forceall"], 0), ([TABLE], 1), (["all"], 0)):
        terminal = workdir.snakemake(*arguments, algorithms="pkg:pick", code=code)
        before_any_job = terminal.partition("Building DAG")[0]
        assert "Warning: algorithms=pkg:pick leaves no run for mine" in before_any_job
        assert "Warning: the `timeout` of other (99) is cut to 60" in before_any_job
        assert (workdir.path / TABLE).read_bytes() == table


def test_forced_jobs_say_that_they_reuse_and_the_way_they_name_measures_again(workdir, package):
    sweeps(workdir, mine={"algorithms": ["pkg:pick"], "seeds": 2})
    assert "reused" not in workdir.snakemake(TARGET)
    first = workdir.records()
    forced = workdir.snakemake(TARGET, "-F")
    workdir.snakemake(TARGET, "--delete-all-output")
    for terminal in (forced, workdir.snakemake(TARGET)):
        assert "2 of 2 runs done (2 reused)" in terminal
        assert "2 of 2 runs were reused" in terminal and "remeasure=true" in terminal
    assert workdir.records() == first
    assert "reused" not in workdir.snakemake(TARGET, remeasure="true")
    (folder,) = workdir.path.glob("results/replaced/*")
    for path, record in first.items():
        assert json.loads((folder / path.relative_to("results/runs")).read_text()) == record
    latest = max(it["finished_at"] for it in first.values())
    assert (read_runs(workdir.path / TARGET).finished_at > latest).tolist() == [True, True]


def test_a_record_replaced_by_another_machines_is_drawn(workdir, package):
    sweeps(workdir, mine={"algorithms": ["pkg:pick"]})
    workdir.snakemake("mine", TARGET)
    assert "Nothing to be done" in workdir.snakemake("mine", TARGET)
    ((path, record),) = workdir.records().items()
    (workdir.path / path).write_text(json.dumps(record | {"seconds": 12.5, "cpu": "another"}))
    workdir.snakemake("mine", TARGET)
    assert "12.5" in (workdir.path / TABLE).read_text()
    assert read_runs(workdir.path / TARGET).cpu.tolist() == ["another"]
