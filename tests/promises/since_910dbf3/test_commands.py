"""The first promise, for scripts: the flags, config keys and targets of commit 910dbf3."""

import json
import re
import subprocess
import sys

import pytest
from workdir import ROOT

from faircenter.cli import main
from faircenter.suite.peers.table import PEERS
from faircenter.suite.suite import Suite

FLAGS = """
    -k 3 --at-least age>=50:30% --quotas quotas.csv --one-per region --candidates age>=25
    --weights height --features age,income,volunteer --metric manhattan --scale none
    --skip-rows 3 --order volunteer=no<yes --gap 0 --json
"""


def test_every_flag_is_still_offered(facts, capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["select", "--help"])
    assert set(facts["flags"]) <= set(re.findall(r"--?[a-z][a-z-]*", capsys.readouterr().out))


@pytest.mark.parametrize(("objective", "cost"), [("median", 259690.62), ("center", 22998.5)])
def test_the_new_flags_give_the_optimum_of_the_release(study, capsys, objective, cost):
    assert main(["select", "people.csv", *FLAGS.split(), "--objective", objective]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["cost"] == pytest.approx(cost)
    assert (answer["metric"], answer["interrupted"]) == ("manhattan", False)
    assert len({it["values"]["region"] for it in answer["chosen"] if it["weight"] > 0}) == 3


def test_every_preset_keeps_its_targets(study, facts):
    for preset, targets in facts["targets"].items():
        assert set(targets) <= set(Suite({"preset": preset, "hardware": "desktop"}, ROOT).items)


def test_every_peer_keeps_its_options(facts):
    assert all(set(options) <= set(PEERS[name].options) for name, options in facts["peers"].items())


def test_every_family_and_dataset_can_still_be_named(study, facts):
    for family, members in facts["families"].items():
        sweep = {"mine": {"datasets": [family], "algorithms": ["ls0"]}}
        suite = Suite({"preset": "blank", "hardware": "desktop", "experiments": sweep}, ROOT)
        assert list(suite.settings.datasets) == members


def test_a_sweep_is_a_target_with_five_files(study):
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "shapes", "--dry-run"]
    command += ["--cores", "1", "--config", "preset=study", "hardware=small"]
    done = subprocess.run(command, capture_output=True, text=True)
    shown = done.stdout + done.stderr
    assert done.returncode == 0, shown
    ends = ("csv", "md", "tex", "pdf", "png")
    assert all(f"figures/study/small/shapes.{end}" in shown for end in ends)
