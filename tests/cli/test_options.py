"""Metrics, weights, candidates, shares, quota files and one seat for each household."""

import io
import json
import logging
import sys
import threading
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.metrics.pairwise import haversine_distances

from faircenter import Solution
from faircenter.cli import outcome, progress, search

N = 14


def pool(seed):
    rng = np.random.default_rng(seed)
    points = rng.uniform(5, 60, (N, 2)).round(2)
    sizes, women = rng.integers(1, 30, N), np.arange(N) % 2 == 0
    homes, willing = rng.permutation(N) // 3, rng.permutation(N) < 11
    lines = ["a,b,size,sex,home,willing"] + [
        f"{a},{b},{size},{'MF'[int(woman)]},{home},{'yes' if yes else 'no'}"
        for (a, b), size, woman, home, yes in zip(points, sizes, women, homes, willing, strict=True)
    ]
    return "\n".join(lines), points, sizes, women, homes, willing


def true_distances(points, metric):
    if metric == "haversine":
        return 6371.0088 * haversine_distances(np.radians(points))
    return cdist(points, points, {"manhattan": "cityblock"}.get(metric, metric))


@pytest.mark.parametrize("objective", ["median", "means", "center"])
@pytest.mark.parametrize(
    ("seed", "metric"), list(enumerate(["euclidean", "manhattan", "cosine", "haversine"]))
)
def test_all_options_together_agree_with_enumeration(fs_json, monkeypatch, seed, metric, objective):
    monkeypatch.setattr(search, "_AT_ONCE", 0 if objective != "means" else 99)
    text, points, sizes, women, homes, willing = pool(seed)
    costs = true_distances(points, metric) ** (2 if objective == "means" else 1) * sizes
    total = np.max if objective == "center" else np.sum
    choices = {
        c: total(costs[list(c)].min(axis=0)) for c in combinations(np.flatnonzero(willing), 4)
    }
    fair = {
        c: v
        for c, v in choices.items()
        if women[list(c)].sum() >= 3 and len(set(homes[list(c)])) == 4
    }
    result = fs_json(
        f"pool.csv -k 4 --gap 0 --features a,b --scale none --metric {metric} --weights size "
        f"--objective {objective} --candidates willing=yes --one-per home --at-least sex=F:60%",
        pool=text,
    )
    rows = tuple(row["index"] for row in result["chosen"])
    assert [fair[rows], result["cost"], result["lower_bound"]] == pytest.approx(
        [min(fair.values())] * 3, rel=1e-4
    )
    assert result["price_of_fairness"]["free_cost"] == pytest.approx(
        min(choices.values()), rel=1e-4
    )
    assert sum(row["weight"] for row in result["chosen"]) == sizes.sum()
    nearest = np.array(rows)[costs[list(rows)].argmin(axis=0)] + 2
    assert [row["center_row"] for row in result["assignments"]] == nearest.tolist()


def test_columns_with_another_job_are_no_features(fs_json):
    line = "pool.csv -k 2 --weights size --one-per home --candidates willing=yes"
    result = fs_json(line, pool=pool(0)[0])
    assert [entry["column"] for entry in result["features"]] == ["a", "b", "sex"]


def test_one_per_makes_quotas_only_of_values_that_bind(fs_json, monkeypatch):
    """The best rows of two far clusters share a home, among a thousand homes."""
    spread = np.linspace(-1, 1, 1001)
    lines = [f"{x + shift:.4f},h{i}" for shift in (0, 100) for i, x in enumerate(spread)]
    widths, solve = [], outcome.solve

    def recording(problem, *arguments, **keywords):
        widths.append(problem.t)
        return solve(problem, *arguments, **keywords)

    monkeypatch.setattr(outcome, "solve", recording)
    result = fs_json("t.csv -k 2 --scale none --one-per home", t="\n".join(["x,home", *lines]))
    assert len({row["values"]["home"] for row in result["chosen"]}) == 2
    assert result["lower_bound"] <= 1002.002 <= result["cost"] + 1e-6 < 1003
    assert max(widths) <= 3


PANEL = "x,sex,age\n1,F,young\n2,F,old\n3,M,old\n4,M,old\n9,M,young\n"


@pytest.mark.parametrize(
    "header", ["column,value", "category,name", "feature,value", "Category,Feature"]
)
def test_quota_file(fs_json, header):
    quotas = f"{header},min,max,min_flex\nsex,F,2,2,0\n,M,,50%,0\nsex,X,0,1,0\nage,young,2,,0\n"
    result = fs_json("pool.csv -k 3 --quotas quotas.csv", pool=PANEL, quotas=quotas)
    assert [row["values"]["x"] for row in result["chosen"]] == ["1", "2", "9"]
    limits = [(q["group"], q["at_least"], q["at_most"]) for q in result["quotas"]]
    assert limits == [("sex=F", 2, 2), ("sex=M", 0, 1), ("sex=X", 0, 1), ("age=young", 2, None)]
    assert "the quota file has no row for 'old' in age (3 rows)" in result["notes"]


@pytest.mark.parametrize(
    ("options", "quotas", "code", "message"),
    [
        ("--quotas q.csv", "a,b,min,max\nsex,F,1,2\n", 2, "needs the columns"),
        ("--quotas q.csv", "category,name,min,mx\nsex,F,1,2\n", 2, "needs the columns"),
        ("--quotas q.csv", "category,name,min,max\nsex,F,2,1\n", 2, "row 2: min is 2"),
        ("--quotas q.csv", "category,name,min,max\nsex,F,0.4,1\n", 2, "a share like 40%"),
        ("--quotas q.csv", "category,name,min,max\nsex,Female,1,2\n", 2, "no row has 'Female'"),
        ("--quotas q.csv -o q.csv", "", 2, "would overwrite the input"),
        ("--at-least sex=F:120%", "", 2, "more than all the seats"),
        ("--at-least sex=F:50% --at-most sex=F:50%", "", 3, "at least 2 and at most 1"),
        ("--at-most sex=F:0 --at-most age=old:1", "", 3, "by 1 seat:"),
        ("--candidates sex=F", "", 2, "has only 2 rows"),
        ("--candidates x>1 --at-least sex=F:2", "", 3, "from 1 candidate"),
        ("--one-per sex", "", 3, "no more than 2 seats"),
        ("--one-per x --algorithm ls0", "", 2, "cannot honour --one-per"),
        ("--weights sex", "", 2, "weights must be numbers"),
        ("--weights x --missing 9", "", 2, "row 6 has '9'"),
        ("--metric haversine", "", 2, "one place alone"),
        ("--skip-rows 4-2", "", 2, "range of rows"),
        ("--skip-rows 2,70", "", 2, "cannot skip row 70"),
        ("--order age=young<older", "", 2, "lacks 'old'"),
    ],
)
def test_refusal_names_its_cause(fs, options, quotas, code, message):
    result = fs(f"pool.csv -k 3 {options}", pool=PANEL, q=quotas)
    assert result[:2] == (code, "") and message in result[2]


def test_center_objective_is_worded_and_drawn(fs):
    text = "lat,lon\n0,179\n0,-179\n0,-178\n0,-172\n"
    out = fs("t.csv -k 1 --objective center --plot map.svg", t=text)[1]
    assert "Cost: 667.17 km (the largest great-circle distance from a row" in out
    assert "Served worst: row 5" in out
    assert "largest distance: 667.17 km" in Path("map.svg").read_text(encoding="utf-8")


def interrupt_after(monkeypatch, finished, centers):
    """Let `finished` searches end; the next reports these centres and meets Ctrl-C."""
    solve, calls = outcome.solve, []

    def interrupted(problem, name, progress, **options):
        calls.append(name)
        if len(calls) <= finished:
            return solve(problem, name, progress=progress, **options)
        if centers:
            progress(Solution(np.array(centers), problem.cost(centers), 0.5))
        raise KeyboardInterrupt

    monkeypatch.setattr(outcome, "solve", interrupted)


def test_ctrl_c_prints_and_writes_the_best_so_far(fs, monkeypatch):
    interrupt_after(monkeypatch, 0, [0, 1])
    code, out, _ = fs("t.csv -k 2 --at-least sex=F:1 --json -o out.csv", t=PANEL)
    result = json.loads(out)
    assert (code, result["cut_short"], result["lower_bound"]) == (130, True, 0.5)
    assert Path("out.csv").read_text().split() == PANEL.split()[:3]


def test_ctrl_c_never_seats_a_value_twice(fs, monkeypatch):
    interrupt_after(monkeypatch, 0, [0, 1])
    monkeypatch.setattr(search, "_AT_ONCE", 0)
    rows = json.loads(fs("t.csv -k 2 --one-per sex --json", t=PANEL)[1])["chosen"]
    assert sorted(row["values"]["sex"] for row in rows) == ["F", "M"]


def test_ctrl_c_in_the_second_search_keeps_the_first_answer(fs, monkeypatch):
    interrupt_after(monkeypatch, 1, None)
    code, out, _ = fs("t.csv -k 2 --at-least sex=F:2", t=PANEL)
    assert code == 130 and "Cost:" in out and "Price" not in out and "Ctrl-C" in out


def test_long_search_shows_cost_bound_and_gap(fs, monkeypatch):
    shown, solve = threading.Event(), outcome.solve

    class Log(io.StringIO):
        def flush(self):
            if "cost 8, bound 6, gap 25.00%" in self.getvalue():
                shown.set()

    def slow(problem, name, progress, **options):
        progress(Solution(np.array([0, 1]), 8.0, 6.0))
        shown.wait(30)
        return solve(problem, name, progress=progress, **options)

    monkeypatch.setattr(outcome, "solve", slow)
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(progress, "_MOVED_INTERVAL", 0.01)
    monkeypatch.setattr(sys, "stderr", Log())
    assert fs("t.csv -k 2", t=PANEL)[0] == 0 and shown.is_set()


def test_verbose_shows_the_solvers_log_in_place_of_progress(fs, monkeypatch):
    solve, log = outcome.solve, logging.getLogger("faircenter.solver")

    def logging_solve(*arguments, **options):
        log.info("step %d", 7)
        log.debug("detail")
        return solve(*arguments, **options)

    monkeypatch.setattr(outcome, "solve", logging_solve)
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    _, out, err = fs("t.csv -k 2 --verbose --json", t=PANEL)
    assert err.splitlines().count("step 7") == 1 and json.loads(out)["k"] == 2
    assert "detail" not in err and "rows: " not in err
    assert "step 7" not in fs("t.csv -k 2")[2]
