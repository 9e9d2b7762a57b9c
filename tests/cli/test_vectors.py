"""Vectors in an array or in a cell, however they were saved."""

import io
import json
import re
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

# Eighths, which every type and every way of printing keeps exactly.
VECTORS = np.random.default_rng(0).integers(-40, 40, (12, 20)) / 8 * np.repeat([1, 4], 10)
DOCUMENTS = pd.DataFrame({"title": [f"doc {i}" for i in range(12)], "lang": ["en", "fr"] * 6})


def best(costs, k, allowed=lambda rows: True):
    choices = filter(allowed, combinations(range(len(costs)), k))
    return min(costs[list(rows)].min(axis=0).sum() for rows in choices)


def as_bytes(array, save=np.save):
    file = io.BytesIO()
    save(file, array)
    return file.getvalue()


ARRAYS = {
    "float64": as_bytes(VECTORS),
    "float16": as_bytes(VECTORS.astype(np.float16)),
    "big-endian": as_bytes(VECTORS.astype(">f4")),
    "by columns": as_bytes(np.asfortranarray(VECTORS)),
    "spare axis": as_bytes(VECTORS[:, None]),
    "npz": as_bytes(VECTORS, np.savez_compressed),
}
CELLS = {
    "list": lambda row: json.dumps(row.tolist()),
    "numpy": str,
    "repr": lambda row: repr(row.astype(np.float32)),
    "scalars": lambda row: str(list(row)),
    "tuple": lambda row: str(tuple(row.tolist())),
    "postgres": lambda row: "{" + ",".join(map(str, row)) + "}",
    "spaces": lambda row: " ".join(f"{value:e}" for value in row),
    "decimal commas": lambda row: "; ".join(map(str, row)).replace(".", ","),
}


@pytest.mark.parametrize("way", [*ARRAYS, *CELLS])
@pytest.mark.parametrize("metric", ["euclidean", "cosine"])
def test_vectors_are_compared_as_they_are(fs_json, way, metric):
    costs, line = cdist(VECTORS, VECTORS, metric), f"-k 3 --gap 0 --metric {metric}"
    if way in ARRAYS:
        Path("array").write_bytes(ARRAYS[way])
        assert fs_json(f"array {line}")["cost"] == pytest.approx(best(costs, 3))
        table, line = DOCUMENTS, f"{line} --vectors array"
    else:
        table, line = DOCUMENTS.assign(e=list(map(CELLS[way], VECTORS))), f"{line} --features e"
    result = fs_json(f"t.csv {line} --at-least lang=fr:3", t=table.to_csv(index=False))
    assert result["cost"] == pytest.approx(best(costs, 3, lambda rows: all(i % 2 for i in rows)))


def test_among_other_features_a_vector_weighs_as_one(fs_json):
    np.save("v.npy", VECTORS)
    result = fs_json("t.csv --vectors v.npy --features lang -k 3 --gap 0", t=DOCUMENTS.to_csv())
    points = np.hstack([VECTORS / VECTORS.var(axis=0).sum() ** 0.5, pd.get_dummies(DOCUMENTS.lang)])
    assert result["cost"] == pytest.approx(best(cdist(points, points), 3))


def test_arrays_as_clients_and_sites(fs, fs_json):
    np.save("a.npy", VECTORS[:7])
    np.save("b.npy", VECTORS[7:])
    np.save("c.npy", VECTORS[7:, :3])
    result = fs_json("a.npy --sites b.npy -k 2 --gap 0 --plot map.png")
    assert result["cost"] == pytest.approx(best(cdist(VECTORS[7:], VECTORS[:7]), 2))
    assert "20 numbers for each row, but here 3" in fs("a.npy --sites c.npy -k 2")[2]


def test_a_row_without_a_vector_is_skipped(fs_json):
    np.save("v.npy", np.vstack([np.full(20, np.nan), VECTORS[1:]]))
    table = DOCUMENTS.assign(e=["", *map(CELLS["list"], VECTORS[1:])]).to_csv(index=False)
    for option in "--vectors v.npy", "--features e":
        result = fs_json(f"t.csv {option} -k 2 --gap 0", t=table)
        assert result["cost"] == pytest.approx(best(cdist(VECTORS[1:], VECTORS[1:]), 2))
        assert result["notes"] == ["skipped 1 row without a vector: 2"]


class Planted:
    def __reduce__(self):
        return Path.touch, (Path("unpickled"),)


def header_alone(shape):
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    return as_bytes(header, np.lib.format.write_array_header_1_0)


BAD_ARRAYS = {
    "never unpickled": as_bytes(np.array([Planted()] * 12)),
    "holds complex": as_bytes(VECTORS * 1j),
    r"shape is \(12, 4, 5\)": as_bytes(VECTORS.reshape(12, 4, 5)),
    r"shape is \(0, 20\)": as_bytes(VECTORS[:0]),
    "has 11 rows, but the table has 12": as_bytes(VECTORS[1:]),
    "transposing": as_bytes(VECTORS.T),
    r"inf at \[0, 0\]": as_bytes(VECTORS + np.diag([np.inf] * 20)[:12]),
    "cut short": as_bytes(VECTORS)[:-8],
    "damaged": as_bytes(VECTORS)[:20],
    "limit of 100,000,000 numbers": header_alone((10**6, 10**3)),
    r"several arrays \(a, b\)": as_bytes(VECTORS, lambda file, it: np.savez(file, a=it, b=it)),
    "not a .npy file": b"1,2\n3,4\n",
}


@pytest.mark.parametrize("message", BAD_ARRAYS)
def test_bad_array_is_refused(fs, message):
    Path("v.npy").write_bytes(BAD_ARRAYS[message])
    code, out, err = fs("t.csv --vectors v.npy -k 2", t=DOCUMENTS.to_csv())
    assert (code, out) == (2, "") and re.search(f"v.npy.*{message}", err), err
    assert not Path("unpickled").exists()


@pytest.mark.parametrize(
    ("cell", "message"), [("[1.5, 2]", "2 numbers"), ("[1.5 ... 2.5]", r"'\[1.5 ... 2.5\]'")]
)
def test_a_broken_vector_is_named(fs, cell, message):
    table = DOCUMENTS.assign(e=[*map(CELLS["list"], VECTORS[1:]), cell]).to_csv()
    code, _, err = fs("t.csv --features e -k 2", t=table)
    assert code == 2 and re.search(f"vectors of 20 numbers, but row 13 has {message}", err)


@pytest.mark.parametrize(
    "cells",
    [
        ("[1, 2]", "[2, 3]"),
        ("1,234,567.5", "2,000.25"),
        ("01 23 45 67 89", "01 23 45 67 80"),
        ("(0.5, 1.5]", "(1.5, 2.5]"),
    ],
)
@pytest.mark.parametrize("option", ["", "--features e"])
def test_lookalikes_are_no_vectors(fs_json, cells, option):
    result = fs_json(f"t.csv -k 2 {option}", t=DOCUMENTS.assign(e=cells * 6).to_csv())
    assert result["features"][-1]["column"] == "e" and "vector" not in str(result["features"])
