import re
import tomllib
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
    assert {requirement.name for requirement in needed} == set(PINS)
    assert [r.name for r in needed if PINS[r.name] not in r.specifier] == []


def test_conda_environment_has_the_pins_that_the_workflow_needs():
    environment = yaml.safe_load((ROOT / "environment.yml").read_text())
    expected = {f"{r.name}=={PINS[r.name]}" for r in requirements("workflow", "plot", "gstat")}
    assert set(environment["dependencies"][-1]["pip"]) == expected
    assert f"python{PROJECT['requires-python']}" in environment["dependencies"]
