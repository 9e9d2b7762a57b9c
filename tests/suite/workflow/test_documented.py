"""The examples in the workflow's documentation."""

import gzip
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml
from workdir import ROOT, Workdir

from faircenter.records import write_runs
from faircenter.suite.report.items import reference_records
from faircenter.suite.running.rows import rows_of
from faircenter.suite.suite import Suite


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def test_the_dataset_shown_is_the_example_file():
    assert blocks("docs/extending.md", "yaml")[0] in (ROOT / "examples/people.yaml").read_text()


@pytest.mark.parametrize(
    ("index", "table", "name"),
    [(0, "table2.csv", "people"), (2, "table3.csv", "examples.sampling:best_draw")],
)
def test_a_command_for_an_outside_dataset_or_algorithm(workdir, index, table, name):
    shutil.copytree(ROOT / "examples", workdir.path / "examples")
    words = shlex.split(blocks("docs/extending.md", "sh")[index])
    config = dict(word.split("=") for word in words[words.index("--config") + 1 :])
    workdir.snakemake(words[1], preset="demo", **config)
    assert name in (workdir.path / "figures/demo/desktop" / table).read_text()
    assert {record["status"] for record in workdir.records().values()} == {"ok"}


@pytest.mark.parametrize(
    "block",
    [
        *blocks("config/README.md", "yaml"),
        *blocks("docs/extending.md", "yaml")[2:],
        *blocks("docs/instances.md", "yaml"),
    ],
)
def test_a_config_shown_changes_the_plan(block, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    base = {"preset": "demo", "hardware": "desktop"}
    plain, changed = Suite(base, ROOT), Suite(base | yaml.safe_load(block), ROOT)
    assert changed.groundwork("report") != plain.groundwork("report")


def test_the_manuals_sweep_runs_and_draws(workdir):
    (config,) = [it for it in blocks("config/README.md", "yaml") if "mine:" in it]
    (command,) = [it for it in blocks("config/README.md", "sh") if "mine" in it]
    (workdir.path / "mine.yaml").write_text(config)
    words = [sys.executable, "-m", *shlex.split(command), "-s", ROOT / "Snakefile"]
    subprocess.run(words, cwd=workdir.path, env=workdir.environment(), check=True)
    drawn = workdir.path / "figures/blank/desktop"
    assert {it.suffix for it in drawn.glob("mine.*")} == {".csv", ".md", ".tex", ".pdf", ".png"}
    table = (drawn / "mine.md").read_text()
    assert all(name in table for name in ("clusters-500", "certified", "random"))
    # Datasets, algorithms, k, scales and seeds.
    assert [it["status"] for it in workdir.records().values()] == ["ok"] * (2 * 3 * 2 * 2 * 2)


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_the_manuals_programs_compete_in_a_folder_with_a_space_in_its_name(tmp_path):
    workdir = Workdir(tmp_path / "my solver's contest")
    shutil.copytree(ROOT / "examples", workdir.path / "examples")
    (workdir.path / "contest.yaml").write_text(blocks("docs/extending.md", "yaml")[1])
    build, run = map(shlex.split, blocks("docs/extending.md", "sh")[1].splitlines())
    for words in (build, [sys.executable, "-m", *run, "-s", ROOT / "Snakefile"]):
        subprocess.run(words, cwd=workdir.path, env=workdir.environment(), check=True)
    records = {(it["dataset"], it["algorithm"]): it for it in workdir.records().values()}
    assert [it["status"] for it in records.values()] == ["ok"] * 6
    for dataset in ("clusters-500", "sklearn-diabetes-442"):
        ours, swaps, draw = (records[dataset, it] for it in ("certified", "swaps", "draw"))
        assert ours["lower_bound"] <= swaps["cost"] < draw["cost"]
        assert len(swaps["trace"]) > len(draw["trace"]) == 1
        assert [it["trace"][-1][1] for it in (ours, swaps)] == [ours["cost"], swaps["cost"]]
    table = (workdir.path / "figures/blank/desktop/contest.md").read_text()
    assert all(text in table for text in ("| swaps |", "| draw |", "Primal integral"))


def test_cluster_settings_reach_the_jobs_of_their_hardware_profile(workdir):
    workdir.write("site/config.yaml", yaml.safe_load(blocks("docs/cluster.md", "yaml")[0]))
    arguments = ("figure4", "--dry-run", "--profile", "site", "--cores", "64")
    terminal = workdir.snakemake(*arguments, preset="demo", hardware="compute-node")
    (resources,) = [line for line in terminal.splitlines() if "constraint=" in line]
    for text in ("slurm_account=my-account", "slurm_partition=large", "constraint=cascadelake"):
        assert text in resources


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_the_example_program_enters_one_track_of_the_leaderboard(workdir, monkeypatch):
    """The earlier records are made up of the best known answers, and the limit is short."""
    monkeypatch.chdir(workdir.path)
    suite = workdir.suite(preset="leaderboard", algorithms="certified-exact")
    (job,) = suite.jobs_in("assemblies")
    rows = []
    for run in job.runs:
        centers = run.best_known(suite.settings).centers
        answer = {"status": "ok", "seconds": 1, "centers": centers}
        rows += rows_of(run, answer, job, suite.settings)
    write_runs(rows, "earlier.csv")
    records = Path(reference_records("leaderboard", "desktop"))
    records.parent.mkdir(parents=True)
    records.write_bytes(gzip.compress(Path("earlier.csv").read_bytes()))

    script = blocks("docs/leaderboard.md", "sh")[0].replace("\\\n", "")
    script = script.replace("/path/to/faircenter", shlex.quote(str(ROOT)))
    build, enter = map(shlex.split, script.splitlines())
    enter = [sys.executable, "-m", enter[0], "assemblies", *enter[1:], "timeout=0.5"]
    for words in (build, enter):
        subprocess.run(words, env=workdir.environment(), check=True)
    assert [record["algorithm"] for record in workdir.records().values()] == ["swaps"] * 12
    ranking = pd.read_csv("figures/leaderboard/desktop/assemblies-ranking.csv")
    assert list(ranking.algorithm) == ["certified-exact", "swaps"]
    assert list(ranking.at_best) == [4, 0]
