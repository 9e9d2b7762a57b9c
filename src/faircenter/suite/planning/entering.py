"""The key `enter`: run one algorithm on the leaderboard, against the committed runs of the rest."""

import shlex
from itertools import takewhile
from pathlib import Path
from typing import Any

from faircenter.suite.report.items import LEADERBOARD, reference_records

_RECORDS = Path(reference_records(LEADERBOARD, "desktop"))


def with_entrant(config: dict[str, Any], root: Path) -> dict[str, Any]:
    """The config with the keys that `enter` stands for. `root` holds the Snakefile."""
    if "enter" not in config:
        return config
    if config["preset"] != LEADERBOARD:
        raise ValueError(f"`enter` needs preset={LEADERBOARD}; elsewhere, use `add_algorithms`")
    if clashing := sorted(config.keys() & {"algorithms", "add_algorithms"}):
        raise ValueError(f"`enter` says which algorithm runs, so leave out `{clashing[0]}`")
    name, variants = config["enter"].strip(), config.get("variants", {})
    if name not in variants and (" " in name or "/" in name):
        command = _words_of(name)
        name = _name_of(command)
        if name in variants:
            raise ValueError(
                f"enter: the program would be named {name}, like a variant; rename one"
            )
        variants = variants | {name: {"command": command}}
    # As with `redraw`, a copy in the working directory hides the checkout's.
    records = _RECORDS if _RECORDS.is_file() else root / _RECORDS
    if not records.is_file():
        raise ValueError(f"enter: there is no {records}; `add_algorithms` runs the others too")
    return config | {
        "variants": variants,
        "algorithms": [name],
        "add_algorithms": [name],
        "include_runs": [str(records), *config.get("include_runs", [])],
    }


def _words_of(command: str) -> list[str]:
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise ValueError(f"enter: cannot split {command!r} into words: {error}") from None
    if not any("{instance}" in word for word in words[1:]):
        raise ValueError(
            "enter: give a function as module:function, or a program with its arguments, as in "
            f"'./mine {{instance}} {{seed}} {{seconds}}', not {command!r}"
        )
    return words


def _name_of(command: list[str]) -> str:
    """That of the program, or of the script after an interpreter: `python3 -u mine.py` is mine."""
    program, *arguments = takewhile(lambda word: "{" not in word or word is command[0], command)
    return Path(next((word for word in arguments if Path(word).is_file()), program)).stem
