"""The workflow as a module of another Snakefile, as docs/workflow.md shows it."""

import re
import subprocess
import sys

import pytest
from workdir import ROOT

PAGE = (ROOT / "docs/workflow.md").read_text()
(SNAKEFILE,) = re.findall(r"```snakemake\n(.*?)```", PAGE, re.DOTALL)
(CONFIG,) = re.findall(r"```yaml\n(.*?)```", PAGE, re.DOTALL)


def snakemake(workdir, snakefile, *arguments, code=0):
    (workdir.path / "Snakefile").write_text(snakefile.replace("../faircenter", str(ROOT)))
    done = subprocess.run(
        [sys.executable, "-m", "snakemake", "--cores", "1", *arguments],
        cwd=workdir.path,
        env=workdir.environment(),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert done.returncode == code, done.stdout
    return done.stdout


@pytest.fixture(autouse=True)
def config(workdir):
    (workdir.path / "config.yaml").write_text(CONFIG)


def test_the_manuals_module_runs_and_keeps_its_handlers_beside_the_importers(workdir):
    terminal = snakemake(workdir, SNAKEFILE)
    assert "random" in (workdir.path / "summary.md").read_text()
    assert "figures/blank/desktop/: 1 ok" in terminal
    first = workdir.records()

    # A second `use rule` reads the module again, and the importer has a handler of its own.
    more = "\nuse rule mine from bench as again\n\nonstart:\n    print('theirs')\n"
    terminal = snakemake(workdir, SNAKEFILE + more, "--config", "bench={remeasure: true}")
    assert "theirs" in terminal and terminal.count("figures/blank/desktop/: 1 ok") == 1
    assert first.keys() == workdir.records().keys() and first != workdir.records()

    # The other targets were never made, which must not stop a report on this one.
    snakemake(workdir, SNAKEFILE, "bench_mine", "--report", "snakemake.html")
    assert "mine.png" in (workdir.path / "snakemake.html").read_text()


def test_a_module_without_a_config_has_the_defaults(workdir):
    snakefile = 'module bench:\n    snakefile: "../faircenter/Snakefile"\n\nuse rule * from bench\n'
    assert "figures/demo/compute-node/table2.md" in snakemake(workdir, snakefile, "--dry-run")


def test_a_modules_config_is_read_as_written(workdir):
    variant = "  variants: {own: {command: [sh, 010, 1.10]}}\n"
    (workdir.path / "config.yaml").write_text(CONFIG + variant)
    snakefile = SNAKEFILE + "\nprint(bench.SUITE.settings.variants)\n"
    assert "['sh', '010', '1.10']" in snakemake(workdir, snakefile, "--list-rules")


def test_a_prefix_is_refused(workdir):
    snakefile = SNAKEFILE.replace("    config:", '    prefix: "elsewhere"\n    config:')
    terminal = snakemake(workdir, snakefile, code=1)
    assert "takes no `prefix`" in terminal and "Traceback" not in terminal
