"""--max-distance, --individually-fair and --fair-to against enumeration."""

import json
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from faircenter.cli import main

RNG = np.random.default_rng(38)
SPOTS = (RNG.normal(size=(12, 2)) * np.repeat([3, 30], [8, 4])[:, None]).round(1)
DISTANCES = np.linalg.norm(SPOTS[:, None] - SPOTS, axis=2)
PEOPLE = pd.DataFrame(SPOTS, columns=["x", "y"]).assign(
    id=[f"p{row}" for row in range(12)],
    side=list("aaabaaaabbab"),
    home=[f"h{row // 2}" for row in range(12)],
    w=[3, 1, 2, 5, 1, 0, 4, 2, 1, 1, 2, 1],
)
MATRIX = pd.DataFrame(DISTANCES, PEOPLE.id, PEOPLE.id.tolist()).to_csv()
FILES = {"t": PEOPLE.to_csv(index=False), "m": MATRIX}
BY_FEATURES = "t.csv --features x,y --scale none"
SIDES = [(PEOPLE.side == side).to_numpy() for side in "ab"]


def radii(k, weights):
    return np.sort(DISTANCES.repeat(weights, axis=1))[:, -(-weights.sum() // k) - 1]


def optimum(k, farthest=np.inf, alpha=None, social=False, weighted=False, allowed=None):
    weights = PEOPLE.w.to_numpy() if weighted else np.ones(12, int)
    reach = np.minimum(farthest, alpha * radii(k, weights) if alpha else np.inf)
    costs = []
    for rows in filter(allowed, combinations(range(12), k)):
        nearest = DISTANCES[list(rows)].min(axis=0)
        if (nearest <= reach * (1 + 1e-9))[weights > 0].all():
            means = [np.average(nearest[side], weights=weights[side]) for side in SIDES]
            costs.append(max(means) if social else nearest @ weights)
    return min(costs, default=None)


RULES = {
    "": None,
    "--keep id=p2": lambda rows: 2 in rows,
    "--one-per home": lambda rows: len({row // 2 for row in rows}) == len(rows),
    "--at-least side=a:3": lambda rows: SIDES[0][list(rows)].sum() >= 3,
    "--candidates 'w>=1'": lambda rows: 5 not in rows,
}
DEMANDS = {
    "--max-distance 30": {"farthest": 30},
    "--individually-fair 1.1 --weights w": {"alpha": 1.1, "weighted": True},
    "--fair-to side --weights w": {"social": True, "weighted": True},
    "--max-distance 40 --individually-fair 1.3 --fair-to side": {
        "farthest": 40,
        "alpha": 1.3,
        "social": True,
    },
}


@pytest.mark.parametrize("source", [BY_FEATURES, "t.csv --distances m.csv"])
@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("demand", DEMANDS)
def test_each_k_of_a_range_has_the_optimum_or_none(fs, source, rule, demand):
    optima = [optimum(k, allowed=RULES[rule], **DEMANDS[demand]) for k in (3, 4, 5)]
    code, out, err = fs(f"{source} -k 3..5 --gap 0 --json {rule} {demand}", **FILES)
    assert code == (0 if any(optima) else 3), err
    if any(optima):
        assert [entry["cost"] for entry in json.loads(out)["by_k"]] == pytest.approx(optima)


def test_the_figures_and_the_proof_are_those_of_the_answer(fs, fs_json):
    line = f"{BY_FEATURES} -k 4 --gap 0 --max-distance 40 --individually-fair 1.3 --fair-to side"
    result = fs_json(f"{line} --proof proof", **FILES)
    nearest = DISTANCES[[row["index"] for row in result["chosen"]]].min(axis=0)
    ratios = nearest / radii(4, np.ones(12, int))
    assert result["max_distance"]["worst"] == pytest.approx(nearest.max())
    worst = {"limit": 1.3, "worst": pytest.approx(ratios.max()), "row": ratios.argmax() + 2}
    assert result["individually_fair"] == worst
    means = {group["group"]: group["mean_distance"] for group in result["fair_to"]}
    assert means == pytest.approx(
        {"side=a": nearest[SIDES[0]].mean(), "side=b": nearest[SIDES[1]].mean()}
    )
    price = result["price_of_fairness"]
    assert [price["low"], price["high"]] == pytest.approx([nearest.sum() / optimum(4)] * 2, 1e-5)
    assert main(["verify", "proof/instance", "proof/answer"]) == 0
    assert {"reach.csv", "client_groups.csv"} <= {
        it.name for it in Path("proof/instance").iterdir()
    }
    text = fs(line)[1]
    assert f"{means['side=b']:.6g}" in text and f"fair radius: {ratios.max():.4g}" in text


def test_the_units_of_a_scaled_distance_are_told(fs):
    warning = "is not in the columns' own units"
    assert warning in fs("t.csv --features x,y -k 4 --max-distance 9", **FILES)[1]
    assert warning in fs("t.csv --features x,y -k 4 --max-distance 0.001")[2]
    assert warning not in fs(f"{BY_FEATURES} -k 4 --max-distance 99")[1]


def test_spellings_gaps_and_weightless_values_of_a_column(fs_json):
    table = "x,band,w\n0,1,1\n1,1.0,1\n2,10,1\n3, 2,1\n4,,1\n5,7,0\n"
    result = fs_json("t.csv -k 2 --features x --weights w --fair-to BAND", t=table)
    groups = [(group["group"], group["members"]) for group in result["fair_to"]]
    assert groups == [("band=1", 2), ("band=2", 1), ("band=10", 1)]
    assert "no value in 1 row" in str(result["notes"]) and "no weight at 7" in str(result["notes"])
    result = fs_json("t.csv -k 1 --fair-to team", t="x,team\n0,red\n1,Red.\n3,blue\n")
    assert [group["members"] for group in result["fair_to"]] == [1, 2]


LINE = "name,x,side\nAnn,0,l\nBo,1,l\nCy,10,r\nDi,11,r\nEd,50,r\n"


@pytest.mark.parametrize(
    ("options", "code", "message"),
    [
        ("--max-distance 9 --candidates 'x<20'", 3, "row 6 (Ed) cannot be served within 9"),
        ("--max-distance 2", 3, "with -k 2, no choice serves every row within 2; the closest"),
        ("--max-distance 12 --at-least side=l:2", 3, "within 12. In conflict:\n  side=l: at least"),
        ("--max-distance 99 --at-least side=l:3", 3, "within 99 may ask for more"),
        ("--max-distance=-1", 2, "not a number from 0"),
        ("--max-distance 5km", 2, "with no unit"),
        ("--individually-fair nan", 2, "not a positive number"),
        ("--fair-to sied", 2, "the nearest: 'side'"),
        ("--fair-to side --objective center", 2, "--fair-to cannot apply"),
        ("--fair-to side --algorithm ls0", 2, "ls0 cannot honour --fair-to"),
        ("--individually-fair 2 --algorithm ls0", 2, "ls0 cannot honour --max-distance or"),
    ],
)
def test_refusals(fs, options, code, message):
    found, _, err = fs(f"t.csv -k 2 --features x --scale none {options}", t=LINE)
    assert found == code and message in err, err


def test_fair_radii_need_distances_between_the_clients(fs):
    pairs = "site,client,d\nA,x,1\nA,y,2\nB,x,3\nB,y,1\n"
    code, _, err = fs("p.csv --distance-columns site,client,d -k 1 --individually-fair 2", p=pairs)
    assert code == 2 and "from sites to clients" in err
