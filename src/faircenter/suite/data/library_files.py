"""The files of public libraries of instances: OR-Library, TSPLIB, BIRCH and Kochetov's."""

import math
from pathlib import Path

import numpy as np

from faircenter.tables.errors import DatasetError
from faircenter.tables.options import MAX_BYTES, ReadOptions
from faircenter.tables.text import decode

# A run holds the matrix as float64: 1.8 GB at this size.
MAX_MATRIX_ROWS = 15_000

_DIMENSION_OF = {"EUC_2D": 2, "CEIL_2D": 2, "EUC_3D": 3}

Line = tuple[int, str]


def read_orlib(path: Path) -> np.ndarray:
    """Shortest paths, from `n m p` and m undirected edges `i j cost`. The last repeat counts."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import shortest_path

    head, *lines = _lines(path)
    n, m, _ = _numbers(head, 3, "vertices, edges and p")
    if not n.is_integer() or n < 1 or m != len(lines):
        raise DatasetError(
            f"it announces {n:g} vertices and {m:g} edges, but has {len(lines)} edges"
        )
    _check_matrix(int(n))
    edges = dict(_edge(line, int(n)) for line in lines)
    ends = np.array(list(edges), np.int32).reshape(-1, 2)
    graph = csr_array((list(edges.values()), (ends[:, 0], ends[:, 1])), shape=(int(n), int(n)))
    distances = shortest_path(graph, directed=False)
    if len(apart := np.flatnonzero(np.isinf(distances[0]))):
        raise DatasetError(f"no path leads from vertex 1 to vertex {apart[0] + 1}")
    return distances


def read_tsplib(path: Path) -> np.ndarray:
    """The coordinates, in the file's order."""
    lines = _lines(path)
    words = [text.upper().strip(" :") for _, text in lines]
    pairs = (word.partition(":") for word in words if ":" in word)
    keys = {key.strip(): value.strip() for key, _, value in pairs}
    kind = keys.get("EDGE_WEIGHT_TYPE", "missing")
    if kind not in _DIMENSION_OF or "NODE_COORD_SECTION" not in words:
        raise DatasetError(
            f"its EDGE_WEIGHT_TYPE is {kind}; it needs one of {', '.join(_DIMENSION_OF)}, "
            "and a NODE_COORD_SECTION"
        )
    start = words.index("NODE_COORD_SECTION") + 1
    ends = (i for i in range(start, len(words)) if words[i].endswith(("EOF", "_SECTION")))
    nodes = lines[start : next(ends, None)]
    if not nodes or keys.get("DIMENSION") != str(len(nodes)):
        raise DatasetError(
            f"its DIMENSION is {keys.get('DIMENSION', 'missing')}, but it has {len(nodes)} nodes"
        )
    width = 1 + _DIMENSION_OF[kind]
    return np.array([_numbers(node, width, "a node and its coordinates")[1:] for node in nodes])


def read_birch(path: Path) -> np.ndarray:
    """The first n points after `n d`, which may stand on two lines. Some files hold more."""
    lines = _lines(path)
    head = 1 if len(lines[0][1].split()) > 1 else 2
    n, d = _counts((lines[0][0], " ".join(text for _, text in lines[:head])), "points and axes")
    if len(rows := lines[head : head + n]) < n:
        raise DatasetError(f"it announces {n} points, but has {len(rows)}")
    return np.array([_numbers(row, d, "a point") for row in rows])


def read_kochetov(path: Path) -> np.ndarray:
    """Facilities by clients. Line 3 is `n p`, and from line 5 each is `facility client cost`.

    A pair that is absent cannot be used.
    """
    lines = _lines(path)
    if len(lines) < 5:
        raise DatasetError("it needs four lines of heading, and then the costs")
    n, _ = _counts(lines[2], "points and p")
    _check_matrix(n)
    costs = np.full((n, n), np.inf)
    for line in lines[4:]:
        pair, cost = _pair(line, n)
        costs[pair] = cost
    return costs


def rounded_down(points: np.ndarray) -> np.ndarray:
    """The matrix of Euclidean distances, each rounded down, as p-median papers take TSPLIB."""
    from scipy.spatial.distance import cdist

    _check_matrix(len(points))
    distances = cdist(points, points)
    return np.floor(distances, out=distances)


def _lines(path: Path) -> list[Line]:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise DatasetError(f"cannot read it: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise DatasetError(f"past the limit of {MAX_BYTES // 10**6} MB")
    if data.startswith(b"\x1f\x8b"):
        raise DatasetError("it is packed with gzip; unpack it")
    # Only ASCII matters here, so a comment in any code page may pass; UTF-16 shows by its NULs.
    options = ReadOptions(encoding=None if b"\x00" in data else "latin-1")
    text = decode(data.removeprefix(b"\xef\xbb\xbf"), options, [])
    lines = [(number, line.strip()) for number, line in enumerate(text.splitlines(), 1)]
    if not any(line for _, line in lines):
        raise DatasetError("the file is empty")
    return [(number, line) for number, line in lines if line]


def _numbers(line: Line, count: int, meaning: str) -> list[float]:
    number, text = line
    try:
        values = [float(word) for word in text.split()]
    except ValueError:
        values = []
    if len(values) != count or not all(map(math.isfinite, values)):
        raise DatasetError(f"line {number} must be {count} numbers ({meaning}), not {text[:60]!r}")
    return values


def _counts(line: Line, meaning: str) -> list[int]:
    values = _numbers(line, 2, meaning)
    if not all(it.is_integer() and it >= 1 for it in values):
        raise DatasetError(f"line {line[0]} needs whole numbers from 1 ({meaning})")
    return [int(it) for it in values]


def _edge(line: Line, n: int) -> tuple[tuple[int, int], float]:
    ends, cost = _pair(line, n)
    return (min(ends), max(ends)), cost


def _pair(line: Line, n: int) -> tuple[tuple[int, int], float]:
    *ends, cost = _numbers(line, 3, "two vertices and a cost")
    if cost < 0 or not all(end.is_integer() and 1 <= end <= n for end in ends):
        raise DatasetError(f"line {line[0]} needs vertices from 1 to {n} and a cost of 0 or more")
    return (int(ends[0]) - 1, int(ends[1]) - 1), cost


def _check_matrix(n: int) -> None:
    if n > MAX_MATRIX_ROWS:
        raise DatasetError(f"a matrix of {n:,} rows is past the limit of {MAX_MATRIX_ROWS:,}")


READERS = {
    "orlib": read_orlib,
    "tsplib": read_tsplib,
    "birch": read_birch,
    "kochetov": read_kochetov,
}
