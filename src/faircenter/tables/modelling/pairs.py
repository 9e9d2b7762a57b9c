"""Distances as a file gives them, in a matrix or in a long table, before they meet any table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from faircenter.core.matrices import is_similarity, rounding_noise
from faircenter.tables.errors import Caution, DatasetError, listing
from faircenter.tables.options import MAX_ARRAY_ENTRIES
from faircenter.tables.parsing.columns import factorize
from faircenter.tables.parsing.labels import positions
from faircenter.tables.parsing.matrix import distances_in, numeric_columns, square_columns
from faircenter.tables.parsing.numbers import is_number
from faircenter.tables.parsing.table import Table
from faircenter.tables.text import fold_all


@dataclass(frozen=True, eq=False)
class Pairs:
    """Sites by clients, NaN for a pair without a distance. A side without labels has None.

    names: what the file calls the two sides. square: row i and column i are one place.
    """

    values: np.ndarray
    sites: Sequence[str] | None = None
    clients: Sequence[str] | None = None
    names: tuple[str, str] = ("", "")
    square: bool = False
    notes: list[str] = field(default_factory=list)

    def transposed(self) -> "Pairs":
        names = self.names[::-1]
        return Pairs(self.values.T, self.clients, self.sites, names, self.square, self.notes)


def check_size(sites: int, clients: int) -> None:
    if sites * clients > MAX_ARRAY_ENTRIES:
        raise DatasetError(
            f"{sites:,} sites by {clients:,} clients are past the limit of "
            f"{MAX_ARRAY_ENTRIES:,} pairs"
        )


def of_array(values: np.ndarray) -> Pairs:
    """Both NaN and inf mark a pair without a distance."""
    values[values == np.inf] = np.nan
    if (negative := values < -rounding_noise(np.nanmax(values, initial=0))).any():
        row, column = np.argwhere(negative)[0]
        raise DatasetError(
            f"a distance must be 0 or more, but the array has {values[row, column]:g} at "
            f"[{row}, {column}]; for a pair that cannot be used, put inf"
        )
    return Pairs(np.maximum(values, 0, out=values))


def of_matrix(table: Table) -> Iterator[Pairs]:
    """Each way in which the table's columns divide into labels and distances."""
    header = None if table.options.header_row == 0 else table.names
    numeric = numeric_columns(table)
    if square := square_columns(table):
        notes = list(table.notes)
        pairs = as_square(Pairs(distances_in(replace(table, notes=notes), square), notes=notes))
        others = [at for at in range(len(table.names)) if at not in set(square)]
        labels = [(table.cells[at], table.names[at]) for at in others]
        for cells, name in labels + ([([header[at] for at in square], "")] if header else []):
            yield replace(pairs, sites=cells, clients=cells, names=(name, name))
        if not header and not others:
            yield pairs
    if not numeric:
        raise DatasetError("it has no columns of numbers")
    texts = [at for at in range(len(table.names)) if at not in set(numeric)]
    first = table.cells[0]
    # A first column of numbers holds labels if a header says so, or if it just counts the rows.
    counts = any(first == tuple(map(str, range(at, at + len(first)))) for at in (0, 1))
    could_label = counts or bool(header and not is_number(header[0]))
    label_columns: Sequence[int | None] = texts or ((0, None) if could_label else (None,))
    for label in label_columns:
        if places := [at for at in numeric if at != label]:
            notes = list(table.notes)
            yield Pairs(
                distances_in(replace(table, notes=notes), places),
                None if label is None else table.cells[label],
                [header[at] for at in places] if header else None,
                ("" if label is None else table.names[label], ""),
                notes=notes,
            )


def as_square(pairs: Pairs) -> Pairs:
    """Between the same places on both sides: a triangle is mirrored, a blank diagonal is 0."""
    values, notes = pairs.values, list(pairs.notes)
    diagonal = np.nan_to_num(values.diagonal())
    np.fill_diagonal(values, diagonal)
    above = ~np.tri(len(values), dtype=bool)
    empty = [not (side[above] > 0).any() for side in (values, values.T)]
    if empty[0] != empty[1]:
        if diagonal.any():
            raise DatasetError("the triangle has no diagonal of zeros; save it with one")
        full = values.T if empty[0] else values
        values = np.where(above, full, full.T)
        notes.append("the matrix is a triangle, so each distance holds both ways")
    elif is_similarity(np.nan_to_num(values)):
        raise DatasetError(
            "each row's largest entry is on the diagonal, as in a matrix of similarities; "
            "distances are needed, such as 1 - similarity"
        )
    elif diagonal.any():
        notes.append(Caution("some places are not at distance 0 from themselves"))
    return replace(pairs, values=values, square=True, notes=notes)


def of_long_table(table: Table, names: Sequence[str]) -> tuple[Pairs, np.ndarray]:
    """The pairs of a table with one row for each, and those rows' codes: sites above clients."""
    site, client, distance = map(table.find, names)
    distances = distances_in(table, [distance])[:, 0]
    for at in site, client:
        if "" in table.cells[at]:
            number = table.row_numbers[table.cells[at].index("")]
            raise DatasetError(f"row {number} has no label in column {table.names[at]!r}")
    # Case and spacing count only if they tell two pairs apart.
    for spelling in fold_all, list:
        codes = np.array([factorize(spelling(table.cells[at]))[0] for at in (site, client)])
        check_size(*(codes.max(axis=1) + 1).tolist())
        values = np.full(codes.max(axis=1) + 1, np.nan)
        values[*codes] = distances
        differs = ~np.isclose(values[*codes], distances, rtol=0, atol=0, equal_nan=True)
        if not differs.any():
            break
    else:
        twice = np.flatnonzero((codes == codes[:, [differs.argmax()]]).all(axis=0))
        raise DatasetError(
            f"rows {listing([table.row_numbers[i] for i in twice])} give different distances "
            f"from {table.cells[site][twice[0]]!r} to {table.cells[client][twice[0]]!r}"
        )
    sites, clients = (
        [table.cells[at][row] for row in np.unique(side, return_index=True)[1]]
        for at, side in zip((site, client), codes, strict=True)
    )
    sides = table.names[site], table.names[client]
    return _whole(Pairs(values, sites, clients, sides, notes=list(table.notes))), codes


def _whole(pairs: Pairs) -> Pairs:
    """A list of every pair of some places, one way or both, as a square matrix."""
    assert pairs.sites is not None and pairs.clients is not None
    rows = positions(pairs.sites, pairs.clients)
    extra = np.flatnonzero(rows < 0)
    # Listed one way, the first place is never a client and the last is never a site.
    if len(extra) > 1 or len(extra) == len(rows) or _apart_from_itself(pairs, rows):
        return pairs
    if len(pairs.sites) < len(pairs.clients) - 1:
        return pairs
    labels = [*pairs.clients, *(pairs.sites[row] for row in extra.tolist())]
    rows[extra] = len(pairs.clients)
    values = np.full((len(labels), len(labels)), np.nan)
    values[rows, : len(pairs.clients)] = pairs.values
    np.fill_diagonal(values, 0)
    given = ~np.isnan(values)
    if given.all():
        return replace(pairs, values=values, sites=labels, clients=labels, square=True)
    if not ((given != given.T) | np.eye(len(labels), dtype=bool)).all():
        return pairs
    notes = [*pairs.notes, "each pair is listed one way, so its distance holds both ways"]
    return Pairs(np.fmin(values, values.T), labels, labels, pairs.names, True, notes)


def shares_places(pairs: Pairs) -> bool:
    """Whether each site is the client with its label, and not just numbered like it."""
    if pairs.square:
        return True
    if pairs.sites is None or pairs.clients is None:
        return False
    columns = positions(pairs.sites, pairs.clients)
    return bool(columns.min() >= 0) and not _apart_from_itself(pairs, columns)


def _apart_from_itself(pairs: Pairs, columns: np.ndarray) -> bool:
    """Whether a site has a distance to the client of its own label, which is in `columns`."""
    rows = np.flatnonzero(columns >= 0)
    return bool((pairs.values[rows, columns[rows]] > 0).any())
