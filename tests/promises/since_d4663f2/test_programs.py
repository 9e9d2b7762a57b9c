"""The first promise: the names, flags, config keys and targets of commit d4663f2 keep working."""

import inspect
import json
import re
import warnings
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import pytest
from workdir import ROOT

from faircenter import Problem, solve
from faircenter.algorithms.table import ALGORITHMS
from faircenter.cli import main
from faircenter.suite.peers.table import PEERS
from faircenter.suite.suite import Suite


def test_every_module_path_imports(facts):
    # A peer's module imports its package, which `make install` leaves out.
    absent = tuple(f".peers.{peer.module}" for peer in PEERS.values() if peer.version is None)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        for name in facts["modules"]:
            if name.endswith(absent):
                assert find_spec(name), name
            else:
                assert import_module(name).__name__.startswith("faircenter")


def test_every_public_name_takes_its_arguments_in_their_places(facts):
    for path, arguments in facts["arguments"].items():
        module, name = path.split(":")
        public = getattr(import_module(module), name)
        placed = [word for word in arguments.split() if word[0] != "*"]
        named = {word[1:]: None for word in arguments.split() if word[0] == "*"}
        if arguments:
            assert list(inspect.signature(public).parameters)[: len(placed)] == placed, path
            inspect.signature(public).bind(*placed, **named)


def test_every_algorithm_and_peer_keeps_its_options(facts):
    for name, objectives in facts["algorithms"].items():
        for objective, options in objectives.items():
            assert objective in ALGORITHMS[name].objectives, name
            assert set(options) <= set(ALGORITHMS[name].options(objective)), name
    assert all(set(options) <= set(PEERS[name].options) for name, options in facts["peers"].items())


@pytest.mark.parametrize("command", ["select", "verify", "compile"])
def test_every_flag_is_still_offered(facts, capsys, command):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    offered = re.findall(r"--?[a-z][a-z-]*", capsys.readouterr().out)
    assert set(facts["flags"][command]) <= set(offered)


def test_every_preset_keeps_its_targets(study, facts):
    for preset, targets in facts["targets"].items():
        assert set(targets) <= set(Suite({"preset": preset, "hardware": "desktop"}, ROOT).items)


def test_all_stands_for_the_algorithms_of_the_release(study, facts):
    sweep = {"mine": {"datasets": ["roads"], "algorithms": ["all"]}}
    (job,) = Suite({"preset": "blank", "hardware": "small", "experiments": sweep}, ROOT).jobs
    then = [name for name, objectives in facts["algorithms"].items() if "median" in objectives]
    assert [run.competitor.name for run in job.runs] == then


def test_a_selection_prints_the_same_json_and_saves_a_proof(study, capsys):
    flags = "-k 3 --features age,income --at-least sex=F:2 --gap 0 --proof again --json"
    assert main(["select", "people.csv", *flags.split()]) == 0
    now, then = json.loads(capsys.readouterr().out), json.loads(Path("selection.json").read_text())
    assert then.keys() <= now.keys() and now["cost"] == pytest.approx(then["cost"])
    assert all(
        old.items() <= new.items() for old, new in zip(then["chosen"], now["chosen"], strict=True)
    )
    assert main(["verify", "saved/median/instance", "again/answer"]) == 0


def test_the_library_saves_an_instance_that_the_released_answer_fits(study):
    problem = Problem.load("saved/matrix/instance")
    problem.save("instance")
    solve(problem, gap=0, certificate=True).save("answer")
    assert json.loads(Path("instance/instance.json").read_text())["format_version"] == 1
    assert main(["verify", "instance", "answer"]) == 0
    assert main(["verify", "instance", "saved/matrix/answer"]) == 0
