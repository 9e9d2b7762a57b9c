"""The preparation for a user's table: standardized numbers and one-hot categories.

Two random rows differ by 2 in the square of a standardized number, and so do two different
categories: each column of the table weighs about the same.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from faircenter.data.columns import Column, Columns
from faircenter.data.errors import DatasetError, counted, listing
from faircenter.data.table import Table

MAX_CATEGORIES = 1_000
MAX_ENTRIES = 50_000_000

_MAX_UNASKED_CATEGORIES = 50
_FEW = 10
_CODE_NAME = re.compile(r"(.* )?(id|uuid|key|code|zip|postcode|zipcode|plz)|id .*")
_IDENTIFIER_NAME = re.compile(
    r"(.* )?(no|nr|nbr|number|name|surname|firstname|lastname|e ?mail|phone|telephone|mobile)"
    r"|index|row|unnamed \d+|"
)


@dataclass(frozen=True, eq=False)
class Encoding:
    """The points, and for each column that was used its name and what was done with it."""

    points: np.ndarray
    used: list[tuple[str, str]]
    left_out: list[tuple[str, str]]


def chosen_places(table: Table, features: Sequence[str], ignore: Sequence[str]) -> list[int]:
    named = sorted(set(map(table.find, features))) if features else range(len(table.names))
    ignored = set(map(table.find, ignore))
    places = [place for place in named if place not in ignored]
    if not places:
        raise DatasetError("every column is ignored")
    return places


def encode(columns: Columns, features: Sequence[str] = (), ignore: Sequence[str] = ()) -> Encoding:
    """Encode the named columns, or else all that say something about a row."""
    table = columns.table
    blocks, used, left_out = [], [], []
    entries = 0
    for place in chosen_places(table, features, ignore):
        column = columns[place]
        if features and not column.present:
            raise DatasetError(
                f"column {column.name!r} is empty (if it holds formulas, open and save the file "
                "in a spreadsheet, which stores their results)"
            )
        if reason := _why_useless(column) or (None if features else _why_unsuitable(column)):
            left_out.append((column.name, reason))
            continue
        categorical = _is_categorical(column)
        entries += len(table) * (column.distinct if categorical else 1)
        _check_size(table, column, categorical, entries)
        blocks.append(_one_hot(column) if categorical else _standardize(columns, column))
        used.append((column.name, "one-hot" if categorical else "standardized"))
    if not blocks:
        reasons = listing([f"{name} ({reason})" for name, reason in left_out])
        usable = any(reason not in ("empty", "constant") for _, reason in left_out)
        advice = f". Name some with {table.options.spell('features', 'NAME')}" if usable else ""
        raise DatasetError(f"no column is left to measure distances with: {reasons}{advice}")
    return Encoding(np.hstack(blocks, dtype=float), used, left_out)


def _why_useless(column: Column) -> str | None:
    if not column.present:
        return "empty"
    if column.kind == "text" or column.strays.any():
        # A column with a tick in some rows and nothing in the others has two categories.
        constant = column.distinct == 1 and not column.gaps.any()
    else:
        constant = np.nanmin(column.numbers) == np.nanmax(column.numbers)
    return "constant" if constant else None


def _why_unsuitable(column: Column) -> str | None:
    if is_identifier(column):
        return "identifier"
    if _is_categorical(column) and column.distinct > _MAX_UNASKED_CATEGORIES:
        return f"{column.distinct:,} different labels"
    return None


def is_identifier(column: Column) -> bool:
    name, distinct, present = _words(column.name), column.distinct, column.present
    if (_CODE_NAME.fullmatch(name) or _IDENTIFIER_NAME.fullmatch(name)) and 2 * distinct > present:
        return column.kind == "text" or not (column.numbers % 1 > 0).any()
    if column.kind == "text":
        return distinct == present > 2 or distinct > max(0.8 * present, _FEW)
    if column.kind == "dates" or distinct < present or present < 5:
        return False
    digits = [text for text in column.texts if text.isdecimal()]
    first, last = np.nanmin(column.numbers), np.nanmax(column.numbers)
    # In a short table, a run of whole numbers may well be measurements.
    counts_rows = last - first == present - 1 and present >= (_FEW if first in (0, 1) else 50)
    long_codes = len(set(map(len, digits))) == 1 and len(digits[0]) > 8
    return len(digits) == present and bool(counts_rows or long_codes or _zero_padded(column))


def _is_categorical(column: Column) -> bool:
    if column.kind != "numbers":
        return column.kind == "text"
    if column.strays.any():
        return _has_labels(column)
    return bool(_CODE_NAME.fullmatch(_words(column.name)))


def _has_labels(column: Column) -> bool:
    """1, 2, "more" is a scale and 250, V57 are codes, but a word among measurements is a slip."""
    if column.distinct <= _FEW:
        return bool(column.strays[column.codes].sum() > max(1, 0.05 * column.present))
    strays = compress(column.keys, column.strays)
    return sum(bool(re.fullmatch(r"[a-z]+\d\S*", key)) for key in strays) > 3


def _zero_padded(column: Column) -> bool:
    return any(re.fullmatch(r"0\d+", text) for text in column.texts)


def _words(name: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()))


def _check_size(table: Table, column: Column, categorical: bool, entries: int) -> None:
    advice = f"choose fewer columns with {table.options.spell('features', 'NAME')}"
    if categorical and column.distinct > MAX_CATEGORIES:
        raise DatasetError(
            f"column {column.name!r} has {column.distinct:,} different labels, past the limit of "
            f"{MAX_CATEGORIES:,}; {advice}"
        )
    if entries > MAX_ENTRIES:
        raise DatasetError(
            f"encoded, the table is past the limit of {MAX_ENTRIES:,} numbers; {advice}"
        )


def _one_hot(column: Column) -> np.ndarray:
    labels = [
        "" if gap else key if np.isnan(number) else repr(number)
        for key, gap, number in zip(column.keys, column.gaps, column.numbers, strict=True)
    ]
    # In order of appearance, so that respelling a label moves nothing.
    places = {label: place for place, label in enumerate(dict.fromkeys(labels))}
    codes = np.array([places[label] for label in labels])[column.codes]
    return codes[:, None] == np.arange(len(places))


def _standardize(columns: Columns, column: Column) -> np.ndarray:
    values = columns.values(column)
    values /= np.nanmax(np.abs(values))  # Keeps the squares of huge values finite.
    gaps = np.isnan(values)
    if gaps.any():
        values[gaps] = np.nanmedian(values)
        columns.table.notes.append(
            f"filled {counted(gaps.sum(), 'gap')} in {column.name} with its median"
        )
    return ((values - values.mean()) / (values.std() or 1.0))[:, None]
