"""`select --proof` writes what `verify` confirms, and that is what was printed."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

from faircenter import Problem
from faircenter.cli import main, outcome, proof

EXAMPLES = Path(__file__).parents[2] / "examples"
PEOPLE = f"{EXAMPLES / 'people.csv'} -k 4 --features income,height"


def confirmed(result):
    """The saved problem, once the checker and the printed result both agree with its answer."""
    assert main(["verify", "p/instance", "p/answer"]) == 0
    answer = json.loads(Path("p/answer/answer.json").read_text())
    assert (answer["cost"], answer["lower_bound"]) == (result["cost"], result["lower_bound"])
    with Path("p/instance/rows.csv").open(encoding="utf-8-sig") as file:
        rows = [int(line["row"]) for line in csv.DictReader(file)]
    assert [rows[it] for it in answer["centers"]] == [it["row"] for it in result["chosen"]]
    return Problem.load("p/instance")


@pytest.mark.parametrize(
    ("line", "groups"),
    [
        (f"{PEOPLE} --at-least sex=F:3 --candidates volunteer=yes", ("sex=F",)),
        (f"{PEOPLE} --at-most sex=F:1 --objective center", ("sex=F",)),
        (f"{PEOPLE} --algorithm ls0", ()),
        (
            f"{EXAMPLES / 'villages.csv'} -k 3 --sites {EXAMPLES / 'depots.csv'} --weights people "
            f"--distances {EXAMPLES / 'roads.csv'} --distance-columns site,village,km",
            (),
        ),
    ],
    ids=["candidates", "center", "no bound", "distances"],
)
def test_the_proof_is_of_the_answer_that_is_printed_without_it(fs_json, line, groups):
    plain, result = fs_json(line), fs_json(f"{line} --proof p")
    assert result == plain and confirmed(result).group_names == groups


@pytest.mark.parametrize("cells", [0, proof._MOST_CELLS])
def test_one_per_is_in_the_instance_though_the_search_used_few_values(fs_json, monkeypatch, cells):
    monkeypatch.setattr(proof, "_MOST_CELLS", cells)
    # The two best rows share a household.
    places = np.concatenate([np.arange(-20, 21), np.arange(980, 1021)])
    rows = (f"{x},h{abs(x if x < 500 else x - 1000) * 2 + (x % 1000 > 500)}" for x in places)
    result = fs_json("t.csv -k 2 --one-per home --gap 0 --proof p", t="\n".join(["x,home", *rows]))
    problem = confirmed(result)
    assert result["gap"] < 1e-8 and set(problem.at_most) == {1}
    assert problem.t == 41 if cells else 1 < problem.t < 10


def test_after_ctrl_c_the_answer_is_saved_without_a_bound(fs, monkeypatch):
    def interrupted(problem, name, progress, **options):
        progress(solve(problem, name))
        raise KeyboardInterrupt

    solve = outcome.solve
    monkeypatch.setattr(outcome, "solve", interrupted)
    code, out, _ = fs(f"{PEOPLE} --proof p --json")
    result = json.loads(out)
    assert code == 130 and result["lower_bound"] is None and "no certificate" in result["notes"][-2]
    confirmed(result)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--proof other.csv", "cannot write in"),
        ("--proof t.csv", "could overwrite the input"),
        ("--proof p -o p/instance/points.csv", "could overwrite --output"),
        ("--proof p -k 1..2", "--proof needs one k"),
    ],
)
def test_a_folder_that_will_not_do_is_refused_before_the_search(fs, options, message):
    code, out, err = fs(f"t.csv -k 1 {options}", t="x\n1\n5\n", other="")
    assert (code, out) == (2, "") and message in err
