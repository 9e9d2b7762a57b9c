"""Which of a table's columns are features, and which of them hold places or vectors."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from faircenter.tables.errors import DatasetError
from faircenter.tables.modelling.doubts import note_null_island
from faircenter.tables.modelling.places import Place, find_places, place_of
from faircenter.tables.modelling.roles import is_unnamed_index, why_unsuitable, why_useless
from faircenter.tables.parsing.columns import Columns
from faircenter.tables.parsing.table import Table
from faircenter.tables.parsing.vectors import read_vectors

# In place of a column's position, for the array that came with a table.
ARRAY = -1


@dataclass(frozen=True, eq=False)
class Features:
    """Columns by their positions.

    vectors: rows by coordinates, NaN for a row without one. others: one value in each cell.
    left_out: the reason for each column that is no feature. named: the user chose them.
    """

    places: list[Place]
    vectors: dict[int, np.ndarray]
    others: list[int]
    left_out: dict[int, str]
    named: bool


def name_of(table: Table, at: int) -> str:
    return "the array" if at == ARRAY else table.names[at]


def reads_places(metric: str | None, scale: str) -> bool:
    """Unscaled and under another metric, a latitude and a longitude are plain numbers."""
    return metric in (None, "haversine") or scale != "none"


def chosen_places(table: Table, features: Sequence[str], ignore: Sequence[str]) -> list[int]:
    named = sorted(set(map(table.find, features))) if features else range(len(table.names))
    ignored = set(map(table.find, ignore))
    places = [place for place in named if place not in ignored]
    if not places:
        raise DatasetError("every column is ignored")
    return places


def choose_features(
    columns: Columns,
    features: Sequence[str],
    ignore: Sequence[str],
    metric: str | None,
    scale: str,
    reserved: Mapping[int, str],
) -> Features:
    """The named columns, or else the table's array, or else all that say something about a row.

    reserved: columns that have another job, and which; they are features only if named.
    """
    table = columns.table
    vectors = {} if table.vectors is None else {ARRAY: table.vectors}
    if vectors and not features:
        return Features([], vectors, [], {}, named=False)
    chosen = chosen_places(table, features, ignore)
    reasons = {at: reserved[at] for at in chosen if at in reserved and not features}
    free = [at for at in chosen if at not in reasons]
    found_places = find_places(columns, free) if reads_places(metric, scale) else []
    places = _distinct_places(found_places, reasons)
    if metric == "haversine" and not places and len(set(features)) == len(free) == 2:
        places = [place_of(columns, *(at for at in map(table.find, features) if at in free))]
    for place in places:
        note_null_island(table, place)
    placed = {at for place in places for at in place.columns}
    others = []
    for at in free:
        if at in placed or at in reasons:
            continue
        if (found := _vectors(columns, at, bool(features))) is not None:
            vectors[at] = found
        elif features:
            columns[at].check_filled()
            others.append(at)
        elif why := _why_unsuitable(columns, at):
            reasons[at] = why
        else:
            others.append(at)
    return Features(places, vectors, others, reasons, bool(features))


def _vectors(columns: Columns, at: int, named: bool) -> np.ndarray | None:
    """Lists of uneven length stop the run only if the user has asked for them."""
    try:
        return read_vectors(columns, at, named)
    except DatasetError as error:
        if named:
            raise
        columns.table.note(f"not read as vectors: {error}")
        return None


def _why_unsuitable(columns: Columns, at: int) -> str | None:
    column = columns[at]
    if why_useless(column):
        return None  # That is settled later, as it may vary among the sites.
    return "identifier" if is_unnamed_index(column, columns.table.names) else why_unsuitable(column)


def _distinct_places(places: list[Place], reasons: dict[int, str]) -> list[Place]:
    """Exports often give one place twice: in two columns, and again in one."""
    kept: list[Place] = []
    for place in places:
        twin = next((k for k in kept if not (np.abs(k.degrees - place.degrees) > 0.01).any()), None)
        if twin and len(place.columns) == 1 and not (twin.gaps & ~place.gaps).any():
            reasons |= dict.fromkeys(place.columns, f"the same place as {twin.name}")
        else:
            kept.append(place)
    return kept
