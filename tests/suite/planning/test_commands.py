"""The commands of outside programs: what is refused before any job, and what a key holds."""

from pathlib import Path

import pytest
from workdir import curve

from faircenter.suite.planning.config_files import read_as_written, read_yaml


@pytest.fixture(autouse=True)
def files(workdir):
    for name in ("mine", "script.sh", "settings.txt"):
        Path(name).write_text("#!/bin/sh\n")
    Path("mine").chmod(0o755)


def key_of(workdir, **variant):
    workdir.preset(curve(["entrant"]), variants={"entrant": variant})
    return workdir.suite().jobs[0].runs[0].key


@pytest.mark.parametrize(
    ("variant", "message"),
    [
        ({"command": "./mine {instance}"}, "must be a list of the program and its arguments"),
        ({"command": []}, "must be a list of the program"),
        ({"command": ["./mine", ["a"]]}, "must be one word"),
        ({"command": ["./mine {instance}"]}, "each argument as an item of its own"),
        ({"command": ["./absent"]}, "no program './absent' in /"),
        ({"command": ["absent-anywhere"]}, "on the PATH"),
        ({"command": ["mine"]}, "write ./mine"),
        ({"command": ["./script.sh"]}, "chmod"),
        ({"command": ["./mine", "{second}"]}, "'second'; choose from: instance, seed, seconds"),
        ({"command": ["./mine", "a\0"]}, "NUL"),
        ({"command": ["./mine"], "options": {"a": 1}}, "takes no options"),
        ({"command": ["./mine"], "algorithm": "ls0"}, "either `algorithm` or `command`"),
        ({"kind": "free"}, "either `algorithm` or `command`"),
    ],
)
def test_a_wrong_command_is_refused(workdir, variant, message):
    with pytest.raises(ValueError, match=message):
        key_of(workdir, **variant)


@pytest.mark.parametrize(
    ("command", "edited"),
    [
        (["./mine"], "mine"),
        (["sh", "script.sh"], "script.sh"),
        (["./mine", "--settings", "settings.txt", "x" * 5000], "settings.txt"),
    ],
)
def test_the_key_follows_the_bytes_of_each_file_in_the_command(workdir, command, edited):
    first = key_of(workdir, command=command)
    Path(edited).write_text("#!/bin/sh\ntrue\n")
    assert key_of(workdir, command=command) != first
    Path(edited).write_text("#!/bin/sh\n")
    assert key_of(workdir, command=command) == first != key_of(workdir, command=[*command, "-x"])


def test_the_key_follows_a_program_on_the_path(workdir, monkeypatch):
    monkeypatch.setenv("PATH", str(workdir.path))
    first = key_of(workdir, command=["mine"])
    Path("mine").write_text("#!/bin/sh\ntrue\n")
    assert key_of(workdir, command=["mine"]) != first


def test_the_words_stay_as_they_are_spelt():
    variants = "{mine: {command: [./mine, 010, 1.10, 1e-3, no, null, {seed}, '{threads}']}}"
    words = ["./mine", "010", "1.10", "1e-3", "no", "null", "{seed}", "{threads}"]
    Path("config.yaml").write_text(f"variants: {variants}")
    assert read_yaml(Path("config.yaml"))["variants"]["mine"]["command"] == words
    for sources in (([Path("config.yaml")], []), ([], [f"variants={variants}"])):
        config = {"variants": {"mine": {"command": ["as Snakemake read it"]}}}
        read_as_written(config, *sources)
        assert config["variants"]["mine"]["command"] == words
