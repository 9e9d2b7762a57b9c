"""The options of our algorithms and of the peers, checked before any job."""

from collections.abc import Callable
from functools import partial
from typing import Any

from faircenter.algorithms.table import ALGORITHMS
from faircenter.core.checks import check_integer, check_name, check_number
from faircenter.suite.peers.table import PEERS
from faircenter.suite.planning.config_files import typed

WITH_PLAIN_FORM = (
    *("es", "dp", "lp", "ls0", "es+ls1", "lp+ls1", "fpt-3"),
    *(name for name, algorithm in ALGORITHMS.items() if algorithm.kind == "bicriteria"),
)

# Other options are checked against the algorithm, which costs the Snakefile an import of numba.
_KNOWN = {
    ("ls0", "swap_size"),
    ("certified", "gap"),
    ("milp", "gap"),
    ("fpt-3", "beam"),
    ("fpt-submodular", "beam"),
    ("fpt-3", "exhaustive"),
    ("fpt-submodular", "exhaustive"),
    *((algorithm, "starts") for algorithm in ("ls0", "es+ls1", "lp+ls1")),
    *((algorithm, "starts") for algorithm in ALGORITHMS if algorithm.startswith("thejaswi-")),
    ("lp", "attempts"),
    ("mahabadi", "spacing"),
    *((algorithm, "plain") for algorithm in WITH_PLAIN_FORM),
}


def _check_choice(what: str, value: object, valid: tuple[object, ...]) -> None:
    if value not in valid:
        names = ", ".join(str(it).lower() for it in valid if it is not None)
        raise ValueError(f"{what} must be one of {names}, not {value!r}")


def _check_flag(what: str, value: object) -> None:
    if not isinstance(value, bool):
        raise ValueError(f"{what} must be true or false, not {value!r}")


def _check_penalty(what: str, value: object) -> None:
    if value is not None:
        check_number(what, value, low=0)


def _check_rows(what: str, value: object) -> None:
    if not isinstance(value, list | tuple) or not all(type(it) is int and it >= 0 for it in value):
        raise ValueError(f"{what} must be a list of row numbers, not {value!r}")


# The algorithms' own checks run only inside a job. A test holds these against them.
_CHECKS: dict[str, Callable[[str, Any], object]] = {
    "starts": partial(check_integer, minimum=1),
    "start": _check_rows,
    "swap_size": partial(check_integer, minimum=1),
    "gap": partial(check_number, low=0, high=1),
    "epsilon": partial(check_number, low=0.01, high=1),
    "bins": partial(_check_choice, valid=("geometric", "scikit-gstat")),
    "beam": _check_flag,
    "exhaustive": _check_flag,
    "plain": _check_flag,
    "penalty": _check_penalty,
    "alpha": partial(check_number, low=1, high=1e6),
    "spacing": partial(check_number, low=2, high=1e6),
    "attempts": partial(check_integer, minimum=1),
    "batch_factor": partial(check_integer, minimum=1),
    "shuffle": partial(_check_choice, valid=(True, False)),
    # pbp-pmedian would take any other word for `full`.
    "engine": partial(_check_choice, valid=("benders", "expand", "full", None)),
}


def checked_options(algorithm: str, options: dict[str, Any], objective: str) -> dict[str, Any]:
    """None of them takes a numeral as text, so a number in quotes is read as the number."""
    options = typed(options)
    for option, value in options.items():
        if algorithm in PEERS:
            check_name(f"option of {algorithm}", option, PEERS[algorithm].options)
        elif (algorithm, option) not in _KNOWN:
            valid = ALGORITHMS[algorithm].options(objective) if algorithm in ALGORITHMS else []
            check_name(f"option of {algorithm}", option, valid)
        if check := _CHECKS.get(option):
            check(f"the option {option} of {algorithm}", value)
    if options.get("plain") and "attempts" in options:
        raise ValueError(
            f"plain {algorithm} makes the authors' attempts, so it takes no `attempts`"
        )
    return options
