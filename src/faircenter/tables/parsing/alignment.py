"""Lining a text file's header up with its rows, so that no value gets its neighbour's name."""

import re
from collections import Counter
from itertools import pairwise, takewhile

from faircenter.tables.errors import Caution, DatasetError, listing
from faircenter.tables.options import ReadOptions
from faircenter.tables.parsing.numbers import is_number
from faircenter.tables.reading.grid import Row, filled
from faircenter.tables.text import fold, is_gap

_SAMPLE = 200


def uncommented(rows: list[Row], separator: str | None, notes: list[str]) -> list[Row]:
    """Without the # that NumPy and gnuplot put before the header, and without their remarks.

    A # that heads a column of its own, or starts a name like "# of rooms", stays.
    """
    count = len(list(takewhile(lambda row: row[1][0].startswith("#"), rows)))
    if not 0 < count < len(rows):
        return rows
    (number, cells), body = rows[count - 1], [row for row in rows if not row[1][0].startswith("#")]
    below = [cells for _, cells in body[:_SAMPLE]]
    first, width = cells[0].lstrip("# "), max(map(filled, below))
    names = [first, *cells[1:]] if first else cells[1:]
    if separator == " " or filled(cells) == 1:  # NumPy leaves the names' separator to the user.
        names = names if filled(names) > 1 else re.split(r"[\s,;]+", first or "".join(names))
        names = [name.rstrip(",;") for name in names]
    if filled(names) != width or len(names) > max(map(len, below)):
        return rows
    if first and (first.startswith("of ") or "#" in "".join(names) or not _all_numbers(below)):
        return rows
    if not first and (separator != " " or not any(map(is_number, below[0]))):
        return rows
    if remarks := [other for other, cells in rows if cells[0][:1] == "#" and other != number]:
        notes.append(f"skipped row{'s' * (len(remarks) > 1)} {listing(remarks)}: comments")
    return [(number, names), *body]


def _all_numbers(rows: list[list[str]]) -> bool:
    return all(is_number(cell) or is_gap(fold(cell)) for cells in rows for cell in cells)


def with_row_names(
    header: list[str], rows: list[Row], separator: str, notes: list[str]
) -> list[str]:
    """The header, with an empty first name if it leaves out that of the row names, as R does."""
    named = _last_named(header)
    if not named or any(len(cells) != len(header) + 1 for _, cells in rows):
        return header
    # A separator at the end of every line leaves an empty cell, which does not count.
    if max(_last_named(cells) for _, cells in rows) != named + 1:
        return header
    labels = [cells[0] for _, cells in rows]
    if len(set(labels)) < len(labels) or not all(labels):
        return header
    if all(map(is_number, labels)):
        whole = all(map(str.isdecimal, labels))
        # A decimal comma without quotes also gives every row a cell too many.
        rising = whole and named > 1 and all(a < b for a, b in pairwise(map(float, labels)))
        if not (rising if separator == "," else whole):
            return header
    elif named == 1 and not is_number(rows[0][1][1]):  # One column of full names.
        return header
    notes.append("the header is one name short, so the first column holds the rows' names")
    return ["", *header]


def check_widths(names: list[str], rows: list[Row], options: ReadOptions) -> None:
    """A row with a cell too many has its values under the wrong names."""
    width = len(names) or Counter(len(cells) for _, cells in rows).most_common(1)[0][0]
    named = _last_named(names) or width
    for number, cells in rows:
        if len(cells) > width and any(cells[named:]):
            raise DatasetError(
                f"row {number} has {len(cells)} cells for {width} columns. Put quotes around a "
                f"cell that holds the separator, or, if the separator was mistaken, name it, as in "
                f"{options.spell('separator', ';')}"
            )


def note_short_rows(names: list[str], rows: list[Row], separator: str, notes: list[str]) -> None:
    lengths = Counter(len(cells) for _, cells in rows)
    named = _last_named(names) or len(names) or lengths.most_common(1)[0][0]
    if max(lengths) < named:
        doubt = f"the header has {named} names, but no row has more than {max(lengths)} cells"
        if separator == " ":
            raise DatasetError(
                f"{doubt}, so the names ({listing(names)}) may not be over their values. Put "
                "quotes around a name with a space in it, or take out what is no name"
            )
        notes.append(Caution(f"{doubt}; the last columns count as empty, so check the names"))
    elif short := [number for number, cells in rows if len(cells) < named]:
        notes.append(
            f"rows with too few cells, whose last columns count as empty: {listing(short)}"
        )


def _last_named(names: list[str]) -> int:
    return max((i + 1 for i, name in enumerate(names) if name), default=0)
