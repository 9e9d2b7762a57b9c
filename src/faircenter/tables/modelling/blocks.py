"""The coordinates that one feature gives to the points.

Two random rows differ by 2 in the square of a standardized number or place, and so do two
different categories: each feature weighs about the same.
"""

import numpy as np

from faircenter.tables.errors import DatasetError, counted
from faircenter.tables.modelling.places import Place, on_sphere
from faircenter.tables.modelling.roles import is_categorical
from faircenter.tables.parsing.columns import Column, Columns
from faircenter.tables.parsing.table import Table
from faircenter.tables.parsing.times import start_of_day


def of_column(columns: Columns, column: Column, scaled: bool) -> tuple[np.ndarray, str]:
    """Rows by coordinates, and the name of what was done."""
    if column.listed:
        return _multi_hot(column), "lists"
    if is_categorical(column):
        return _one_hot(column), "one-hot"
    if column.doubt and not scaled:
        raise DatasetError(column.doubt)
    values = columns.values(column)
    if column.kind == "times":
        values = _past_midnight(columns.table, column, values)
    if scaled:
        values /= np.nanmax(np.abs(values))  # Keeps the squares of huge values finite.
    _fill(columns.table, column, values)
    if scaled:
        values = (values - values.mean()) / (values.std() or 1.0)
    return values[:, None], "ordered" if column.levels else "standardized" if scaled else "unscaled"


def of_place(table: Table, place: Place, scaled: bool) -> np.ndarray:
    """All three axes share one scale, which keeps the shape of the globe."""
    if place.gaps.any():
        table.notes.append(
            f"filled {counted(place.gaps.sum(), 'missing value')} in {place.name} "
            "with the mean place"
        )
    points = on_sphere(place.degrees)
    return points / (np.sqrt(points.var(axis=0).sum()) or 1.0) if scaled else points


def of_vector(table: Table, name: str, vectors: np.ndarray, scaled: bool) -> np.ndarray:
    """As with a place, all coordinates share one scale, which keeps the distances in proportion."""
    missing = np.isnan(vectors[:, :1])
    if missing.any():
        table.notes.append(
            f"filled {counted(missing.sum(), 'missing value')} in {name} with the mean vector"
        )
        vectors = np.where(missing, np.nanmean(vectors, axis=0), vectors)
    if not scaled:
        return vectors
    centred = vectors - vectors.mean(axis=0)
    centred /= np.abs(centred).max()  # Keeps the squares of huge values finite.
    return centred / np.sqrt(np.einsum("ij,ij->", centred, centred) / len(centred))


def _one_hot(column: Column) -> np.ndarray:
    labels = [
        "" if gap else key if np.isnan(number) else repr(number)
        for key, gap, number in zip(column.keys, column.gaps, column.numbers, strict=True)
    ]
    # In order of appearance, so that respelling a label moves nothing.
    places = {label: place for place, label in enumerate(dict.fromkeys(labels))}
    codes = np.array([places[label] for label in labels])[column.codes]
    return codes[:, None] == np.arange(len(places))


def _multi_hot(column: Column) -> np.ndarray:
    labels = dict.fromkeys(item for items in column.items for item in items)
    return np.array([[label in items for label in labels] for items in column.items])[column.codes]


def _fill(table: Table, column: Column, values: np.ndarray) -> None:
    gaps = np.isnan(values)
    if gaps.any():
        values[gaps] = np.nanmedian(values)
        what = "missing answer" if column.levels else "missing value"
        table.notes.append(f"filled {counted(gaps.sum(), what)} in {column.name} with its median")


def _past_midnight(table: Table, column: Column, minutes: np.ndarray) -> np.ndarray:
    start = start_of_day(minutes, column.texts)
    if start:
        table.notes.append(
            f"{column.name} runs through midnight, so its day starts at "
            f"{start // 60:02.0f}:{start % 60 // 1:02.0f}"
        )
    return np.where(minutes < start, minutes + 24 * 60, minutes) if start else minutes
