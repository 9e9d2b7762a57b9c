"""Features that can be read in a second way. Each note names the option for that reading."""

import re

import numpy as np

from faircenter.tables.errors import Caution, DatasetError, counted, listing
from faircenter.tables.modelling.places import Place
from faircenter.tables.modelling.roles import is_categorical, labels_all_differ, spread
from faircenter.tables.options import ReadOptions
from faircenter.tables.parsing.columns import Column, Columns
from faircenter.tables.parsing.lists import possible_code_list
from faircenter.tables.parsing.orders import is_no_answer, off_scale
from faircenter.tables.parsing.table import Table
from faircenter.tables.parsing.units import mixed_spans
from faircenter.tables.text import words

# Fewer rows may rise by chance.
_RISING_ROWS = 10
_LISTED_ROWS = 20
# A few steps of float32, as a share of the value.
_FAINT = 5e-7
_BAND = re.compile(
    r"\D?[\d.,]+k? ?(-|–|to|\+|or|and) ?.{0,12}|([<>]=?|under|over|less than|more than) ?\D?\d.*"
)
_MAP_AXES = [
    re.compile(rf"(point |coord\w* |utm )?({axis})( ?coord\w*)?")
    for axis in ("x|easting", "y|northing")
]
_MARKER = re.compile(r"-?9{2,}[789]?|-9")


def note_doubts(columns: Columns, at: int, named: bool) -> None:
    column, options = columns[at], columns.table.options
    if columns.are_labels(at) or column.listed or column.levels:
        return
    if is_categorical(column):
        doubts = [_unordered(column, options)]
        answers = {key for key in column.filled_keys if not is_no_answer(key)}
        if len(answers) > 2 and all(map(_BAND.fullmatch, answers)):
            order = options.spell("order", f"{column.name}=a<b<c")
            columns.table.note(f"the bands in {column.name} have no order, unless given by {order}")
    else:
        doubts = [list_doubt(column, options), _marker(column, options), _faint(column, options)]
        doubts.append(_counter(column, options) if at == 0 and not named else None)
    for doubt in filter(None, doubts):
        columns.table.note(Caution(doubt))


def check_labels_repeat(columns: Columns, at: int) -> None:
    """Refuse labels that all differ, and warn of those that nearly do."""
    column, spell = columns[at], columns.table.options.spell
    if columns.are_labels(at) or column.listed or not is_categorical(column):
        return
    if labels_all_differ(column):
        raise DatasetError(
            f"column {column.name!r} tells no rows apart: its cells, like "
            f"{column.filled[0][:40]!r}, are read as labels and all differ, so all rows would be "
            "equally far apart. Leave it out, "
            f"turn it into numbers, or insist with {spell('categories', column.name)}"
        )
    if column.distinct > max(0.8 * column.present, _RISING_ROWS):
        doubt = f"nearly all labels in {column.name} differ, so it says little about who is alike"
        columns.table.note(Caution(doubt))


def _faint(column: Column, options: ReadOptions) -> str | None:
    if column.kind != "numbers" or spread(column) > _FAINT:
        return None
    return (
        f"{column.name} varies only from its seventh digit on, yet counts as a feature; if that "
        f"is rounding, use {options.spell('ignore', column.name)}"
    )


def list_doubt(column: Column, options: ReadOptions) -> str | None:
    if column.mark != "," or options.decimal or not (text := possible_code_list(column.filled)):
        return None
    return (
        f"read {text!r} in {column.name} as one number; if it lists codes, use `{column.name} has "
        f"{text.partition(',')[2]}` in a group or {options.spell('categories', column.name)}, "
        f"and if not, {options.spell('decimal', ',')}"
    )


def _unordered(column: Column, options: ReadOptions) -> str | None:
    advice = f"if they have an order, give it with {options.spell('order', f'{column.name}=a<b<c')}"
    if column.distinct > 2 and (units := mixed_spans(column.filled_keys)):
        return f"{column.name} mixes {listing(units)}, so its cells count as labels; {advice}"
    strays = np.flatnonzero(column.strays & (column.kind == "numbers"))
    if len(strays) and all(is_no_answer(column.keys[code]) for code in strays):
        text = column.texts[strays[0]]
        return (
            f"{text!r} makes labels of the numbers in {column.name}; to compare numbers, use "
            + options.spell("missing", text)
        )
    if unknown := off_scale(set(column.filled_keys)):
        return (
            f"{column.name} counts as unordered labels, as no known scale has "
            f"{listing(list(map(repr, unknown)))}; {advice}"
        )
    return None


def _marker(column: Column, options: ReadOptions) -> str | None:
    """A run of nines that lies far beyond all other values usually stands for "no answer"."""
    if column.kind != "numbers" or len(values := np.unique(column.numbers[~column.gaps])) < 4:
        return None
    for value, rest in ((values[-1], values[:-1]), (values[0], values[1:])):
        text = f"{value:.15g}"
        if _MARKER.fullmatch(text) and np.abs(rest - value).min() > 2 * np.ptp(rest):
            return (
                f"{text} in {column.name} counts as a measurement; if it marks a missing value, "
                f"use {options.spell('missing', text)}"
            )
    return None


def _counter(column: Column, options: ReadOptions) -> str | None:
    values = column.numbers[column.codes]
    if column.kind != "numbers" or len(values) < _RISING_ROWS or (values % 1 != 0).any():
        return None
    if not (np.diff(values) > 0).all():
        return None
    return (
        f"{column.name} rises with every row and counts as a measurement; if it is an identifier, "
        f"use {options.spell('ignore', column.name)}"
    )


def note_map_axes(table: Table, used: list[tuple[str, str]]) -> None:
    scaled, spell = [name for name, how in used if how == "standardized"], table.options.spell
    x, y = ([name for name in scaled if axis.fullmatch(words(name))] for axis in _MAP_AXES)
    # In small letters and among other features, x and y are rarely a map's.
    if len(x) == len(y) == 1 and (len(used) == 2 or x[0] != "x"):
        table.note(
            Caution(
                f"{x[0]} and {y[0]} were scaled apart; for a map in metres use "
                f"{spell('scale', 'none')}, and for degrees {spell('metric', 'haversine')} with "
                f"{spell('features', f'{y[0]},{x[0]}')}"
            )
        )


def note_null_island(table: Table, place: Place) -> None:
    """Geocoders write 0, 0 for an address that they cannot find."""
    if numbers := [table.row_numbers[i] for i in np.flatnonzero((place.degrees == 0).all(axis=1))]:
        advice = table.options.spell("skip_rows", ",".join(map(str, numbers[:_LISTED_ROWS])))
        table.note(
            Caution(
                f"{place.name}: 0, 0 counts as a place in the Atlantic, in "
                f"{counted(len(numbers), 'row')}; if it marks a missing place, empty those cells "
                f"or use {advice}"
            )
        )
