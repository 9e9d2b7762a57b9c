"""The labels of pandas objects and dicts, matched to groups, rows and features."""

import re
import warnings
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

Names = tuple[Hashable, ...]

_LATITUDE = re.compile(r"(?<![a-z])lat(itude)?(?![a-z])")
_LONGITUDE = re.compile(r"(?<![a-z])(lon|lng|long(itude)?)(?![a-z])")


def names_of_groups(groups: Any, given: Iterable[Hashable] | None, t: int) -> Names:
    """The names given, or else a DataFrame's columns, or else the column numbers."""
    names = tuple(getattr(groups, "columns", range(t)) if given is None else given)
    if len(names) != t:
        raise ValueError(f"group_names has {len(names)} entries for {t} groups")
    return names


def in_group_order(what: str, seats: Any, names: Names, default: int) -> Any:
    """Seats by name, in a dict or a Series, as a list; any other kind is returned as it is."""
    if not hasattr(seats, "keys"):
        return seats
    keys = tuple(seats.keys())
    unknown = [key for key in keys if key not in names]
    if not isinstance(seats, Mapping):
        if keys == names or (_numbered(keys) and (unknown or len(keys) != len(names))):
            return seats
        if len(unknown) == len(keys) == len(names):
            if not _numbered(names):
                message = f"no label of {what} names a group, so it is read by position"
                warnings.warn(f"{message}; the groups are {list(names)}", stacklevel=4)
            return seats
    if unknown:
        raise ValueError(f"{what} names {unknown[0]!r}, but the groups are {list(names)}")
    for key in keys:
        if keys.count(key) > 1 or names.count(key) > 1:
            raise ValueError(f"{what} cannot be matched by name: {key!r} is there twice")
    by_name = dict(seats.items())
    return [by_name.get(name, default) for name in names]


def memberships_of(groups: Any) -> tuple[Any, Any]:
    """The samples-by-groups matrix, and the names of its columns if they come from labels."""
    array = np.asarray(groups)
    if array.ndim != 1:
        return groups, None
    import pandas as pd

    codes, labels = pd.factorize(array, sort=True)  # a missing label is in no group
    return codes[:, None] == np.arange(len(labels)), labels.tolist()


def by_label(seats: Any) -> Any:
    """A Series as a dict, to be read by its labels even if they are 0, 1, 2."""
    return dict(seats.items()) if hasattr(seats, "keys") else seats


def warn_if_reordered(what: str, table: Any, other: str, labels: Any) -> None:
    """Rows are matched by position, which is seldom meant if `table` has `labels` shuffled."""
    index: Any = getattr(table, "index", None)
    if not (hasattr(index, "equals") and hasattr(labels, "equals")):
        return
    if len(index) == len(labels) and not index.equals(labels) and set(index) == set(labels):
        warnings.warn(
            f"{what} and {other} have the same labels in another order, but rows are matched by "
            f"position; reindex {what} to match by label, or pass an array",
            stacklevel=3,
        )


def warn_if_columns_reordered(what: str, matrix: Any) -> None:
    """In a square frame of distances, row i and column i are usually meant to be one place."""
    rows, columns = getattr(matrix, "index", None), getattr(matrix, "columns", None)
    if rows is not None and columns is not None and _is_shuffle(list(columns), list(rows)):
        warnings.warn(
            f"the rows and the columns of {what} have the same labels in another order, but are "
            f"taken by position; to match them by label, pass {what}[{what}.index]",
            stacklevel=3,
        )


def is_longitude_first(frame: Any) -> bool:
    return _is_named(frame, _LONGITUDE, _LATITUDE)


def _is_named(frame: Any, first: re.Pattern[str], second: re.Pattern[str]) -> bool:
    names = [
        re.sub("(?<=[a-z])(?=[A-Z])", " ", str(name)).lower()
        for name in getattr(frame, "columns", ())
    ]
    return len(names) == 2 and bool(first.search(names[0]) and second.search(names[1]))


def matched_features(points: Any, clients: Any, metric: str) -> tuple[Any, Any]:
    """Frames with their columns in one order, which for haversine has the latitude first."""
    frames = [it for it in (points, clients) if hasattr(it, "columns")]
    if metric == "haversine" and any(map(is_longitude_first, frames)):
        points, clients = (
            it[list(it.columns)[::-1]] if is_longitude_first(it) else it for it in (points, clients)
        )
        if not all(it is None or _is_named(it, _LATITUDE, _LONGITUDE) for it in (points, clients)):
            warnings.warn(
                "one of points and clients names its longitude first and is read by name, but "
                "the other as latitude, then longitude",
                stacklevel=3,
            )
    if len(frames) < 2:
        return points, clients
    ours, theirs = list(points.columns), list(clients.columns)
    if _is_shuffle(theirs, ours) and len(set(ours)) == len(ours):
        return points, clients[ours]
    if len(ours) == len(theirs) and any(
        name != other and name in theirs for name, other in zip(ours, theirs, strict=True)
    ):
        warnings.warn(
            f"points has the columns {ours} and clients has {theirs}; they are matched by "
            "position, as not all names agree",
            stacklevel=3,
        )
    return points, clients


def _is_shuffle(labels: list[Hashable], others: list[Hashable]) -> bool:
    return len(labels) == len(others) and labels != others and set(labels) == set(others)


def _numbered(labels: Names) -> bool:
    return labels == tuple(range(len(labels)))
