"""The preparation for a user's table: which columns are features, and the points that they make."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from faircenter.tables.errors import DatasetError, listing
from faircenter.tables.modelling import blocks
from faircenter.tables.modelling.doubts import note_doubts, note_map_axes, note_null_island
from faircenter.tables.modelling.places import Place, find_places, place_of
from faircenter.tables.modelling.roles import (
    is_categorical,
    is_unnamed_index,
    why_unsuitable,
    why_useless,
)
from faircenter.tables.parsing.columns import Columns
from faircenter.tables.parsing.table import Table

MAX_CATEGORIES = 1_000
MAX_ENTRIES = 50_000_000


@dataclass(frozen=True, eq=False)
class Encoding:
    """The points, and for each column that was used its name and what was done with it.

    Under the metric "haversine" the points are degrees, and NaN for a row without a place.
    """

    points: np.ndarray
    used: list[tuple[str, str]]
    left_out: list[tuple[str, str]]
    metric: str = "euclidean"


def chosen_places(table: Table, features: Sequence[str], ignore: Sequence[str]) -> list[int]:
    named = sorted(set(map(table.find, features))) if features else range(len(table.names))
    ignored = set(map(table.find, ignore))
    places = [place for place in named if place not in ignored]
    if not places:
        raise DatasetError("every column is ignored")
    return places


def encode(
    columns: Columns,
    features: Sequence[str] = (),
    ignore: Sequence[str] = (),
    *,
    metric: str | None = None,
    scale: str = "standard",
    reserved: Mapping[int, str] | None = None,
) -> Encoding:
    """Encode the named columns, or else all that say something about a row.

    reserved: columns that have another job, and which; they are features only if named.
    """
    table, scaled = columns.table, scale != "none"
    chosen = chosen_places(table, features, ignore)
    reasons = {} if features else dict(reserved or {})
    free = [at for at in chosen if at not in reasons]
    plain = metric not in (None, "haversine") and not scaled
    places = [] if plain else _distinct_places(find_places(columns, free), reasons)
    if metric == "haversine" and not places and len(set(features)) == len(free) == 2:
        places = [place_of(columns, *(at for at in map(table.find, features) if at in free))]
    placed = {at for place in places for at in place.columns}
    others = [at for at in free if at not in placed and at not in reasons]
    reasons |= {at: why for at in others if (why := _why_not(columns, at, bool(features)))}
    others = [at for at in others if at not in reasons]
    left_out = [(table.names[at], reasons[at]) for at in chosen if at in reasons]
    _check_some(table, bool(places or others), left_out)
    for place in places:
        note_null_island(table, place)
    if metric == "haversine" or (metric is None and len(places) == 1 and not others):
        return _on_the_globe(table, places, others, left_out)
    _check_size(columns, others, 3 * len(places))
    parts = {at: blocks.of_column(columns, columns[at], scaled) for at in others}
    treatments = {at: how for at, (_, how) in parts.items()} | dict.fromkeys(placed, "place")
    parts |= {place.columns[0]: (blocks.of_place(table, place, scaled), "") for place in places}
    used = [(table.names[at], treatments[at]) for at in sorted(treatments)]
    for at in others:
        note_doubts(columns, at, named=bool(features))
    note_map_axes(table, used)
    points = np.hstack([parts[at][0] for at in sorted(parts)], dtype=float)
    return Encoding(points, used, left_out, metric or "euclidean")


def _why_not(columns: Columns, at: int, named: bool) -> str | None:
    column = columns[at]
    if named:
        column.check_filled()
        return why_useless(column)
    index = "identifier" if is_unnamed_index(column, columns.table.names) else None
    return why_useless(column) or index or why_unsuitable(column)


def _distinct_places(places: list[Place], reasons: dict[int, str]) -> list[Place]:
    """Exports often give one place twice: in two columns, and again in one."""
    kept: list[Place] = []
    for place in places:
        twin = next((k for k in kept if not (np.abs(k.degrees - place.degrees) > 0.01).any()), None)
        if not np.ptp(place.degrees[~place.gaps], axis=0).any():
            reasons |= dict.fromkeys(place.columns, "constant")
        elif twin and len(place.columns) == 1 and not (twin.gaps & ~place.gaps).any():
            reasons |= dict.fromkeys(place.columns, f"the same place as {twin.name}")
        else:
            kept.append(place)
    return kept


def _on_the_globe(
    table: Table, places: list[Place], others: list[int], left_out: list[tuple[str, str]]
) -> Encoding:
    if len(places) != 1 or others:
        names = [place.name for place in places] + [table.names[at] for at in others]
        raise DatasetError(
            f"haversine compares rows by one place alone, but the features are {listing(names)}; "
            f"name the latitude, then the longitude, with {table.options.spell('features', 'A,B')}"
        )
    table.notes.append(f"distances are great-circle kilometres (haversine), by {places[0].name}")
    used = [(table.names[at], "place") for at in places[0].columns]
    return Encoding(places[0].degrees, used, left_out, "haversine")


def _check_some(table: Table, any_used: bool, left_out: list[tuple[str, str]]) -> None:
    if not any_used:
        reasons = listing([f"{name} ({reason})" for name, reason in left_out])
        usable = any(reason not in ("empty", "constant") for _, reason in left_out)
        advice = f". Name some with {table.options.spell('features', 'NAME')}" if usable else ""
        raise DatasetError(f"no column is left to measure distances with: {reasons}{advice}")


def _check_size(columns: Columns, chosen: list[int], width: int) -> None:
    advice = f"choose fewer columns with {columns.table.options.spell('features', 'NAME')}"
    for column in map(columns.__getitem__, chosen):
        labels = column.labels if is_categorical(column) else 1
        if labels > MAX_CATEGORIES:
            raise DatasetError(
                f"column {column.name!r} has {labels:,} different labels, past the limit of "
                f"{MAX_CATEGORIES:,}; {advice}"
            )
        width += labels
    if width * len(columns.table) > MAX_ENTRIES:
        raise DatasetError(
            f"encoded, the table is past the limit of {MAX_ENTRIES:,} numbers; {advice}"
        )
