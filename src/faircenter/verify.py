"""Read a saved instance. This file imports nothing of faircenter; docs/proofs.md has the format."""

import json
import math
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

FORMAT_VERSION = 1
MAX_JSON_BYTES = 2**28
MAX_NUMBERS = 2**29  # in one table: 4 GiB as float64
MAX_BYTES_PER_NUMBER = 64

OBJECTIVES = ("median", "means", "center")
METRICS = ("euclidean", "manhattan", "cosine", "haversine", "precomputed")


class BadInput(ValueError):
    """A file is missing, damaged or past a limit."""


def require(condition: Any, message: str) -> None:
    if not condition:
        raise BadInput(message)


def file_in(folder: Path, name: str, max_bytes: int) -> Path:
    path = folder / name
    require(path.is_file(), f"there is no file {path}")
    require(path.resolve().parent == folder.resolve(), f"{path} leads out of its folder")
    require(path.stat().st_size <= max_bytes, f"{path} is past its limit of {max_bytes:,} bytes")
    return path


def read_json(folder: Path, name: str) -> dict[str, Any]:
    path = file_in(folder, name, MAX_JSON_BYTES)
    try:
        content = json.loads(path.read_bytes())
    except (ValueError, RecursionError) as error:
        raise BadInput(f"{path} is damaged: {error}") from None
    require(isinstance(content, dict), f"{path} must hold a JSON object")
    version = content.get("format_version", 1)
    require(
        version == FORMAT_VERSION,
        f"{path} has the format {version!r:.20}, but this faircenter reads {FORMAT_VERSION}",
    )
    return content


def read_table(folder: Path, files: Any, table: str, *shape: int) -> np.ndarray:
    """A table of float64 without NaN, from the file that `files` names for it."""
    name = files.get(table) if isinstance(files, dict) else None
    require(name in (f"{table}.csv", f"{table}.npy"), f"files must name {table}.csv or {table}.npy")
    count = math.prod(shape)
    require(count <= MAX_NUMBERS, f"{name} is past the limit of {MAX_NUMBERS:,} numbers")
    path = file_in(folder, str(name), 4096 + MAX_BYTES_PER_NUMBER * count)
    array: np.ndarray
    try:
        with warnings.catch_warnings(action="ignore"):
            if path.suffix == ".npy":  # mapping never unpickles, and reads nothing yet
                array = np.lib.format.open_memmap(path, mode="r")
            else:
                array = np.loadtxt(
                    path, delimiter=",", comments=None, ndmin=2, encoding="utf-8-sig"
                )
    except Exception as error:  # NumPy raises many kinds for a damaged header
        raise BadInput(f"{path} is damaged: {error!s:.200}") from None
    require(array.dtype.kind in "biuf", f"{path} must hold real numbers")
    require(array.shape == shape, f"{path} must have the shape {shape}, not {array.shape}")
    numbers = np.array(array, np.float64, order="C")
    require(not np.isnan(numbers).any(), f"{path} holds NaN")
    return numbers


def whole(value: Any, what: str, low: int, high: int = 2**31) -> int:
    valid = type(value) is int and low <= value <= high
    require(valid, f"{what} must be a whole number from {low} to {high}, not {value!r:.40}")
    return int(value)


def wholes(values: Any, what: str, high: int = 2**31) -> np.ndarray:
    require(isinstance(values, list), f"{what} must be a list")
    return np.array([whole(it, f"each of {what}", 0, high) for it in values], np.int64)


@dataclass(frozen=True)
class Instance:
    """`points` are the facilities or, under "precomputed", their distances to the clients."""

    k: int
    objective: str
    metric: str
    points: np.ndarray
    clients: np.ndarray | None
    weights: np.ndarray
    groups: np.ndarray
    group_names: list[Any]
    at_least: np.ndarray
    at_most: np.ndarray | None


def read_instance(folder: Path) -> Instance:
    head = read_json(folder, "instance.json")
    objective, metric, files = (head.get(it, "") for it in ("objective", "metric", "files"))
    require(objective in OBJECTIVES, f"objective must be one of {', '.join(OBJECTIVES)}")
    require(metric in METRICS, f"metric must be one of {', '.join(METRICS)}")
    n, m = (whole(head.get(it), it, 1, MAX_NUMBERS) for it in ("facilities", "clients"))
    k = whole(head.get("k"), "k", 1, n)
    at_least = wholes(head.get("at_least", []), "at_least")
    at_most = None if head.get("at_most") is None else wholes(head["at_most"], "at_most")
    t = len(at_least)
    names = head.get("group_names", list(range(t)))
    require(at_most is None or len(at_most) == t, f"at_most must have {t} entries, like at_least")
    require(isinstance(names, list) and len(names) == t, f"group_names must have {t} entries")

    clients = None
    if metric == "precomputed":
        points = read_table(folder, files, "distances", n, m)
        require(points.min() >= 0, "a distance is negative")
    else:
        d = whole(head.get("dimensions"), "dimensions", 1)
        points = read_table(folder, files, "points", n, d)
        clients = read_table(folder, files, "clients", m, d) if "clients" in files else points
        require(len(clients) == m, "clients must equal facilities, unless files names their table")
        require(np.isfinite(points).all() and np.isfinite(clients).all(), "a point is infinite")
    weights = read_table(folder, files, "weights", m, 1)[:, 0] if "weights" in files else np.ones(m)
    require(weights.min() >= 0 and weights.max() < np.inf, "a weight is negative or infinite")
    groups = read_table(folder, files, "groups", n, t) if t else np.zeros((n, 0))
    require(((groups == 0) | (groups == 1)).all(), "the table of groups must hold only 0 and 1")
    require(t or "groups" not in files, "at_least must have an entry for each group")
    return Instance(
        k, objective, metric, points, clients, weights, groups == 1, names, at_least, at_most
    )
