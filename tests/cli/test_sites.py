"""Sites in a table of their own, compared with the main table by features."""

import re
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist
from sklearn.metrics.pairwise import haversine_distances

RNG = np.random.default_rng(1)


def table(n):
    return pd.DataFrame(
        {
            "id": range(1, n + 1),
            "size": RNG.uniform(1, 9, n).round(2),
            "rent": RNG.uniform(500, 3000, n).round(1),
            "kind": RNG.choice(["flat", "house"], n),
            "built": pd.Timestamp("2000-01-13") + pd.to_timedelta(RNG.integers(0, 9000, n), "D"),
        }
    )


HOMES, SITES = table(12).assign(people=range(12, 0, -1)), table(12).assign(free=list("yn") * 6)
SITES["rent"] += 1000


def best(costs, k, weights=1, allowed=lambda rows: True):
    choices = filter(allowed, combinations(range(len(costs)), k))
    return min((costs[list(rows)].min(axis=0) * weights).sum() for rows in choices)


def scaled_together():
    both = pd.concat([SITES, HOMES])
    numbers = np.column_stack([both["size"], both.rent, (both.built - both.built.min()).dt.days])
    points = np.column_stack([numbers / numbers.std(axis=0), pd.get_dummies(both.kind)])
    return cdist(points[:12], points[12:])


SAVED = {
    "alike": lambda path: SITES.to_csv(path, index=False),
    "other order": lambda path: SITES.iloc[:, ::-1].rename(columns=str.upper).to_csv(path),
    "other locale": lambda path: SITES.to_csv(path, sep=";", decimal=",", date_format="%d/%m/%Y"),
    "workbook": lambda path: SITES.to_excel(path, engine="openpyxl", index=False),
}


@pytest.mark.parametrize("way", SAVED)
def test_features_are_matched_by_name_and_scaled_together(fs_json, way):
    SAVED[way]("sites")
    line = "homes.csv --sites sites -k 3 --gap 0 --weights people --candidates free=y"
    result = fs_json(f"{line} --at-least kind=flat:2", homes=HOMES.to_csv(index=False))

    def allowed(rows):
        chosen = SITES.iloc[list(rows)]
        return (chosen.free == "y").all() and (chosen.kind == "flat").sum() >= 2

    assert result["cost"] == pytest.approx(best(scaled_together(), 3, HOMES.people, allowed))
    assert [it["column"] for it in result["features"]] == ["size", "rent", "kind", "built"]
    assert allowed([row["index"] for row in result["chosen"]])


@pytest.mark.parametrize(
    "header_and_row", ["lon,lat\n{1},{0}", "Latitude,Longitude\n{0},{1}", "wkt\nPOINT ({1} {0})"]
)
def test_places_need_not_share_their_names(fs_json, header_and_row):
    places = np.random.default_rng(0).uniform([46, 6], [48, 10], (15, 2)).round(4)
    header, row = header_and_row.split("\n")
    sites = "\n".join([header, *(row.format(*place) for place in places[:5])])
    homes = pd.DataFrame(places[5:], columns=["lat", "lon"]).assign(age=range(10, 90, 8))
    result = fs_json("h.csv --sites s.csv -k 2 --gap 0", h=homes.to_csv(index=False), s=sites)
    costs = 6371.0088 * haversine_distances(np.radians(places[:5]), np.radians(places[5:]))
    assert result["cost"] == pytest.approx(best(costs, 2))
    assert result["left_out"] == [{"column": "age", "reason": "not among the sites' columns"}]


def test_a_feature_may_vary_among_the_sites_alone(fs_json):
    files = {"h": "x,y\n0,5\n2,5\n", "s": "x,y\n1,50\n4,5\n"}
    assert fs_json("h.csv --sites s.csv -k 1 --scale none", **files)["cost"] == 6


def test_a_site_without_a_place_is_skipped(fs_json):
    files = {"h": "lat,lon\n46,7\n47,8\n", "s": "name,town,lat,lon\nA,X,,\nB,Y,46,7\nC,Z,10,7\n"}
    result = fs_json("h.csv --sites s.csv -k 1", **files)
    assert result["chosen"][0]["row"] == 3
    assert "the sites: skipped 1 row without a place: 2" in result["notes"]


def test_options_about_a_column_reach_the_table_that_has_it(fs_json):
    files = {"h": "x\n1\n2\n", "s": "x,grade\n1,low\n9,high\n"}
    line = "h.csv --sites s.csv -k 1 --order 'grade=low<high' --at-least 'grade>low:1'"
    assert fs_json(line, **files)["chosen"][0]["values"]["grade"] == "high"


def test_an_encoding_is_not_forced_on_a_unicode_file(fs_json):
    Path("h.csv").write_bytes("x,town\n1,Łódź\n2,Łódź\n".encode("cp1250"))
    result = fs_json("h.csv --sites s.csv -k 1 --encoding cp1250", s="x,town\n1,Łódź\n1,Bern\n")
    assert result["chosen"][0]["values"]["town"] == "Łódź"


@pytest.mark.parametrize(
    ("options", "sites", "message"),
    [
        ("--features x,rent", "x,rnet\n1,2\n", "the sites: there is no column 'rent'.*'rnet'"),
        ("", "a,b\n1,2\n", r"x \(not among the sites' columns\)"),
        ("", "x\n1\n2\nca. 3\n", "the sites: .*row 4 has 'ca. 3'.*--missing"),
        ("", "rent\n5 €\n", "the sites: .*in €, but in the main table numbers in chf"),
        ("", "1,2\n3,5\n", "s.csv: found no header.*change the file itself"),
        ("-k 2", "x\n1\n", "the sites: k is 2"),
        ("-o s.csv", "x\n1\n", "would overwrite the input"),
        ("--vectors v.npy", "x\n1\n", "--vectors has none for --sites"),
    ],
)
def test_refusal_names_its_cause(fs, options, sites, message):
    homes = "x,rent\n1,5 CHF\n2,7 CHF\n"
    code, out, err = fs(f"h.csv --sites s.csv -k 1 {options}", h=homes, s=sites)
    assert (code, out) == (2, "") and re.search(message, err), err


@pytest.mark.parametrize(("homes", "sites"), [("", "5"), ("5", ""), ("", "")])
def test_a_column_that_either_table_leaves_empty_is_no_feature(fs, fs_json, homes, sites):
    files = {"h": f"x,y\n1,{homes}\n2,{homes}\n", "s": f"x,y\n1,{sites}\n2,{sites}\n"}
    (left_out,) = fs_json("h.csv --sites s.csv -k 1", **files)["left_out"]
    assert left_out["column"] == "y" and left_out["reason"].startswith("empty")
    code, _, err = fs("h.csv --sites s.csv -k 1 --features x,y")
    assert code == 2 and "column 'y' is empty" in err


@pytest.mark.parametrize("features", ["size", "size,rent", "built,rent", "size,rent,kind"])
def test_plot_shows_the_sites(fs, features):
    line = f"h.csv --sites s.csv -k 2 --features {features} --objective center --plot map.svg"
    assert fs(line, h=HOMES.to_csv(), s=SITES.to_csv())[0] == 0
    assert "2 of 12 sites chosen for 12 rows" in Path("map.svg").read_text(encoding="utf-8")
