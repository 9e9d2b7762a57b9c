"""A range of k."""

import json
import re
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

from faircenter.cli import outcome

X = np.array([0, 1, 3, 10, 11, 20, 24, 40])
TABLE = "x,sex\n" + "".join(f"{x},{'FM'[i > 3]}\n" for i, x in enumerate(X))
LINE = "t.csv --features x --scale none --gap 0"


def optimum(k, women):
    choices = (rows for rows in combinations(range(8), k) if sum(i < 4 for i in rows) >= women)
    return min(np.abs(X[list(rows), None] - X).min(axis=0).sum() for rows in choices)


def test_each_k_has_its_optimum_and_its_own_share_of_seats(fs_json):
    by_k = fs_json(f"{LINE} -k 1..6 --at-least sex=F:60%", t=TABLE)["by_k"]
    women = [1, 2, 2, 3, 3, 4]
    assert [it["quotas"][0]["at_least"] for it in by_k] == women
    assert [it["cost"] for it in by_k] == list(map(optimum, range(1, 7), women))
    assert [it["lower_bound"] for it in by_k] == pytest.approx([it["cost"] for it in by_k])
    assert [(it["k"], len(it["chosen"])) for it in by_k] == [(k, k) for k in range(1, 7)]


def test_an_impossible_k_does_not_stop_the_others(fs, fs_json):
    line = f"{LINE} -k 2..4 --at-least sex=F:3"
    code, out, _ = fs(f"{line} --plot curve.svg", t=TABLE)
    three, four = optimum(3, 3), optimum(4, 3)
    assert code == 0 and re.search(rf"2 +impossible\n +3 +{three} .*\n +4 +{four} ", out)
    assert f"{four / three - 1:+.1%}" in out and "smallest k that would do is 3" in out
    assert "no choice is possible" in Path("curve.svg").read_text(encoding="utf-8")
    first = fs_json(line)["by_k"][0]
    assert first["cost"] is None and "sex=F: at least 3" in first["error"]


def test_shares_in_a_quota_file_may_cross_at_any_k(fs_json):
    quotas = "column,value,min,max\nsex,F,50%,50%\nsex,M,0,\n"
    by_k = fs_json(f"{LINE} -k 2..5 --quotas q.csv", t=TABLE, q=quotas)["by_k"]
    assert [it["cost"] is None for it in by_k] == [False, True, False, True]


@pytest.mark.parametrize(
    ("options", "code", "message"),
    [
        ("-k 1..2 --at-least sex=F:3", 3, "no k from 1 to 2 has an answer"),
        ("-k 2..9", 2, "only 8 rows"),
        ("-k 3..2", 2, "rising range"),
        ("-k 0..2", 2, "1 or more"),
        ("-k 2-5", 2, "two dots"),
        ("-k 2..3 -o out.csv", 2, "--output needs one k"),
    ],
)
def test_refusal_names_its_cause(fs, options, code, message):
    result = fs(f"{LINE} {options}", t=TABLE)
    assert result[:2] == (code, "") and message in result[2]


def test_the_time_limit_is_for_the_whole_range_and_ctrl_c_keeps_what_is_done(fs, monkeypatch):
    solve, limits = outcome.solve, []

    def recording(problem, name, **options):
        limits.append(options["time_limit"])
        if problem.k == 3:
            raise KeyboardInterrupt
        return solve(problem, name, **options)

    monkeypatch.setattr(outcome, "solve", recording)
    code, out, _ = fs(f"{LINE} -k 1..4 --time-limit 12000 --json", t=TABLE)
    assert limits == pytest.approx([3000, 4000, 6000], rel=0.05)
    assert code == 130 and [it["k"] for it in json.loads(out)["by_k"]] == [1, 2]
