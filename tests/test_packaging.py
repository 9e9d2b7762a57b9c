import re
import tomllib
from importlib.metadata import requires
from pathlib import Path

import yaml
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
PINS = dict(re.findall(r"^([\w-]+)==(\S+)$", (ROOT / "constraints.txt").read_text(), re.M))


def requirements(*extras):
    extra = PROJECT["optional-dependencies"]
    lines = PROJECT["dependencies"] + [line for name in extras for line in extra[name]]
    return [Requirement(line) for line in lines if not line.startswith("faircenter")]


def test_every_dependency_is_pinned_within_its_range():
    needed = requirements(*PROJECT["optional-dependencies"])
    # uv serves tools/make-venv and .ci/check-wheels, outside the environment.
    assert {requirement.name for requirement in needed} | {"uv"} == set(PINS)
    assert [r.name for r in needed if PINS[r.name] not in r.specifier] == []


def test_conda_environment_has_the_pins_that_the_workflow_needs():
    environment = yaml.safe_load((ROOT / "environment.yml").read_text())
    expected = {f"{r.name}=={PINS[r.name]}" for r in requirements("workflow", "plot", "gstat")}
    assert set(environment["dependencies"][-1]["pip"]) == expected


def test_conda_environment_has_one_channel_and_what_snakemakes_report_needs():
    environment = yaml.safe_load((ROOT / "environment.yml").read_text())
    assert environment["channels"] == ["conda-forge"]
    needs = [Requirement(line) for line in requires("snakemake")]
    extra = [it.name for it in needs if it.marker and 'extra == "reports"' in str(it.marker)]
    assert extra and set(extra) <= {it.name for it in requirements("workflow")}


def test_all_files_name_the_same_pythons():
    pythons = sorted(
        re.search(r'PYTHONS="(.*)"', (ROOT / "tools/make-venv").read_text())[1].split()
    )
    beyond = f"3.{int(pythons[-1].removeprefix('3.')) + 1}"
    conda = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    actions = yaml.safe_load((ROOT / ".github/workflows/ci.yml").read_text())
    assert f"python>={pythons[0]},<{beyond}" in conda
    assert actions["jobs"]["suite"]["strategy"]["matrix"]["python"] == pythons
    assert f"CPython {pythons[0]} to {pythons[-1]}" in (ROOT / "docs/install.md").read_text()
    assert PROJECT["requires-python"] == f">={pythons[0]}"
