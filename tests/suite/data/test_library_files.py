import pytest

from faircenter.suite.data import library_files
from faircenter.suite.data.spec import DatasetError

ORLIB = "source: {path: file, format: orlib}\nk: 1\n"
TSPLIB = "source: {path: file, format: tsplib}\nk: 1\n"
BIRCH = "source: {path: file, format: birch}\nk: 1\n"
KOCHETOV = "source: {path: file, format: kochetov}\nk: 1\n"
PAIRS = " Code 7\nDimension, Median\n 2 1\n Facility, Client, Cost\n 1 1 0\n 1 2 4\n 2 2 1\n"
GRAPH = " 4 5 1\n 1 2 1\n 2 3 4\n 1 3 20\n 3 4 0\n 2 1 300\n"
NODES = """\
NAME : three
COMMENT : from Zürich: EOF
DIMENSION: 3
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 3.0e+00 4
3 1.9 0
EOF
"""


def test_a_graph_gives_shortest_paths_with_the_last_of_a_repeated_edge(made):
    dataset = made(ORLIB, file=GRAPH)
    assert dataset.points.tolist() == [[0, 24, 20, 20], [24, 0, 4, 4], [20, 4, 0, 0], [20, 4, 0, 0]]
    assert (dataset.metric, dataset.points.dtype) == ("precomputed", float)


@pytest.mark.parametrize("cost", [0.5, 256, 70_000, 1e30])
def test_a_stored_matrix_loses_nothing(made, cost):
    assert made(ORLIB, file=f"2 1 1\n1 2 {cost}").points.tolist() == [[0, cost], [cost, 0]]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("end", ["EOF", "", "DEMAND_SECTION\n1 5"])
def test_tsplib_gives_coordinates(made, encoding, end):
    text = NODES.replace("\nEOF", f"\n{end}").replace("\n", "\r\n")
    assert made(TSPLIB, file=text.encode(encoding)).points.tolist() == [[0, 0], [3, 4], [1.9, 0]]


@pytest.mark.parametrize("head", ["2 3\n", "2\r\n3\r\n"])
def test_birch_gives_the_first_n_points(made, head):
    dataset = made(BIRCH, file=f"{head}0 1 2\n3 4 5.5\n6 7 8\n")
    assert dataset.points.tolist() == [[0, 1, 2], [3, 4, 5.5]]


def test_kochetov_gives_facilities_by_clients_and_inf_for_an_absent_pair(made):
    dataset = made(KOCHETOV, file=PAIRS)
    assert (dataset.metric, dataset.points.tolist()) == ("precomputed", [[0, 4], [float("inf"), 1]])


def test_tsplib_distances_are_rounded_down(made):
    dataset = made(TSPLIB + "distances: rounded-down", file=NODES)
    assert dataset.points.tolist() == [[0, 5, 1], [5, 0, 4], [1, 4, 0]]


@pytest.mark.parametrize(
    ("spec", "text", "message"),
    [
        (ORLIB, "", "empty"),
        (BIRCH, "3 2\n0 0\n1 1\n", "3 points, but has 2"),
        (BIRCH, "2 2\n0 0\n1\n", "line 3 must be 2 numbers"),
        (BIRCH, "0.5 2\n0 0\n", "whole numbers from 1"),
        (KOCHETOV, "2 1\n", "four lines of heading"),
        (KOCHETOV, PAIRS + "3 1 1", "line 8 needs vertices from 1 to 2"),
        (KOCHETOV, PAIRS.replace(" 2 1\n F", " 20000 1\n F"), "past the limit"),
        (ORLIB, GRAPH.replace(" 3 4 0\n", ""), "5 edges, but has 4"),
        (ORLIB, GRAPH.replace("3 4 0", "3 5 0"), "line 5 needs vertices from 1 to 4"),
        (ORLIB, GRAPH.replace("3 4 0", "3 4 -1"), "line 5 needs"),
        (ORLIB, GRAPH.replace("3 4 0", "3 3 0"), "no path .* vertex 4"),
        (ORLIB, NODES, "line 1 must be 3 numbers"),
        (ORLIB, "1000000 1 1\n1 2 3", "past the limit"),
        (TSPLIB, NODES.replace("EUC_2D", "GEO"), "is GEO; it needs one of EUC_2D"),
        (TSPLIB, NODES.replace("3 1.9 0\n", ""), "DIMENSION is 3, but it has 2"),
        (TSPLIB, NODES.replace("1.9", "1,9"), "line 8 must be 3 numbers"),
        (TSPLIB, NODES.replace("1.9", "nan"), "line 8 must be 3 numbers"),
        (TSPLIB, b"\x1f\x8b\x08", "unpack it"),
        (TSPLIB.replace("k: 1", "k: 4"), NODES, "only 3 rows"),
    ],
)
def test_a_wrong_file_is_explained(made, spec, text, message):
    with pytest.raises(DatasetError, match=f"dataset mine: .*{message}"):
        made(spec, file=text)


def test_a_matrix_past_the_limit_is_refused(made, monkeypatch):
    monkeypatch.setattr(library_files, "MAX_MATRIX_ROWS", 2)
    with pytest.raises(DatasetError, match="3 rows is past the limit"):
        made(TSPLIB + "distances: rounded-down", file=NODES)
