"""Sites in a table of their own: their features are matched by name and scaled with the rest."""

import math
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace

import numpy as np

from faircenter.tables.errors import DatasetError, about
from faircenter.tables.modelling.doubts import note_null_island
from faircenter.tables.modelling.encode import Encoding, encode_features
from faircenter.tables.modelling.features import ARRAY, choose_features, name_of, reads_places
from faircenter.tables.modelling.places import Place, find_places, place_of
from faircenter.tables.modelling.roles import is_categorical
from faircenter.tables.parsing.columns import Column, Columns
from faircenter.tables.parsing.table import Table
from faircenter.tables.parsing.vectors import read_vectors
from faircenter.tables.reading.grid import StoredNumber

SITES = "the sites"


def about_sites(sites: Columns | None) -> AbstractContextManager[None]:
    """Errors name the sites' table, if they have one of their own."""
    return about(SITES) if sites else nullcontext()


def encode_with_sites(
    clients: Columns,
    sites: Columns,
    features: Sequence[str],
    ignore: Sequence[str],
    *,
    metric: str | None,
    scale: str,
    reserved: Mapping[int, str],
) -> Encoding:
    """As `encode`. The main table says what each column is, and the sites must follow it."""
    table = clients.table
    called = enumerate(map(sites.table.called, table.names))
    twins = {at: found[0] for at, found in called if len(found) == 1}
    lacking = dict.fromkeys(_all(clients), "not among the sites' columns")
    for at in [*twins, *_only_place(clients, sites, ignore, metric, scale)]:
        lacking.pop(at, None)
    for at, twin in twins.items():
        if not (any(table.cells[at]) and any(sites.table.cells[twin])):
            lacking[at] = "empty among the sites" if any(table.cells[at]) else "empty"
    ignore = [name for name in ignore if table.called(name) or not sites.table.called(name)]
    ours = choose_features(clients, features, ignore, metric, scale, {**lacking, **reserved})
    with about(SITES):
        places = [_joint_place(place, table, sites) for place in ours.places]
        vectors = {at: _joint_vectors(it, at, table, sites) for at, it in ours.vectors.items()}
        twins = {at: sites.table.find(table.names[at]) for at in ours.others}
    joint = replace(ours, places=places, vectors=vectors)
    encoding = encode_features(_stacked(clients, sites, twins), joint, metric, scale)
    theirs = slice(len(table), None)
    return replace(
        encoding,
        points=encoding.points[: len(table)],
        sites=encoding.points[theirs],
        incomplete=None if encoding.incomplete is None else encoding.incomplete[theirs],
    )


def _only_place(
    clients: Columns, sites: Columns, ignore: Sequence[str], metric: str | None, scale: str
) -> tuple[int, ...]:
    """The columns of the main table's place, if each table has one: names need not agree then."""
    if not reads_places(metric, scale):
        return ()
    ignored = {at for name in ignore for at in clients.table.called(name)}
    ours = find_places(clients, [at for at in _all(clients) if at not in ignored])
    with about(SITES):
        return ours[0].columns if len(ours) == 1 == len(find_places(sites, _all(sites))) else ()


def _all(columns: Columns) -> range:
    return range(len(columns.table.names))


def _joint_place(place: Place, table: Table, sites: Columns) -> Place:
    names = [table.names[at] for at in place.columns]
    by_name = all(map(sites.table.called, names))
    found = [] if by_name else find_places(sites, _all(sites))
    if len(found) == 1:
        table.note(f"matched {place.name} with the sites' {found[0].name}")
    else:
        twins = list(map(sites.table.find, names))
        found = [place_of(sites, *twins)] if len(twins) == 2 else find_places(sites, twins)
    if not found:
        raise DatasetError(f"{place.name} holds no places, as it does in the main table")
    note_null_island(sites.table, found[0])
    return replace(place, degrees=np.vstack([place.degrees, found[0].degrees]))


def _joint_vectors(ours: np.ndarray, at: int, table: Table, sites: Columns) -> np.ndarray:
    name = name_of(table, at)
    theirs = sites.table.vectors if at == ARRAY else read_vectors(sites, sites.table.find(name))
    if theirs is None or theirs.shape[1] != ours.shape[1]:
        found = "none" if theirs is None else f"{theirs.shape[1]:,}"
        raise DatasetError(
            f"in the main table {name} has {ours.shape[1]:,} numbers for each row, but here {found}"
        )
    return np.vstack([ours, theirs])


def _stacked(clients: Columns, sites: Columns, twins: dict[int, int]) -> Columns:
    """The main table with the sites below it. Only the columns in `twins` have cells for both."""
    table = clients.table
    cells = [column + ("",) * len(sites.table) for column in table.cells]
    for at, twin in twins.items():
        if sites.holds_lists(twin):
            clients.read_as_lists(at)
        elif clients.holds_lists(at):
            sites.read_as_lists(twin)
        ours = clients[at]
        ours.check_filled()  # Or every client would get the sites' median.
        measured = ours.present and not ours.levels and not is_categorical(ours)
        with about(SITES):
            theirs = sites[twin]
            theirs.check_filled()
            if measured and (theirs.kind != ours.kind or len({ours.unit, theirs.unit} - {""}) > 1):
                raise DatasetError(
                    f"column {theirs.name!r} holds {_content(theirs)}, but in the main table "
                    + _content(ours)
                )
            plain = measured and ours.kind != "times" and not (ours.doubt and theirs.doubt)
            below = _plain(sites, theirs) if plain else sites.table.cells[twin]
        cells[at] = (_plain(clients, ours) if plain else table.cells[at]) + below
    numbers = table.row_numbers + sites.table.row_numbers
    return clients.like(replace(table, cells=cells, row_numbers=numbers, vectors=None))


def _content(column: Column) -> str:
    return f"{column.kind} in {column.unit}" if column.unit else column.kind


def _plain(columns: Columns, column: Column) -> tuple[str, ...]:
    """The values as bare numbers, since each file has its own decimal mark and form of dates."""
    if column.doubt:
        raise DatasetError(column.doubt)
    values = columns.values(column).tolist()
    return tuple("" if math.isnan(value) else StoredNumber(value) for value in values)
