"""Headers of more than one row, as survey tools and merged cells leave them."""

import re
from collections import Counter
from itertools import zip_longest

from faircenter.tables.parsing.dates import is_date
from faircenter.tables.parsing.numbers import is_number
from faircenter.tables.parsing.orders import is_no_answer
from faircenter.tables.reading.grid import Row, filled
from faircenter.tables.text import fold, is_gap

_SAMPLE = 200
_MOST_ROWS = 3
# What stands below a question that has a single column.
_FILLER = re.compile(r"(open[- ]ended )?response")
_IMPORT_CODE = re.compile(r"""\{\s*["']ImportId["']\s*:""")


def is_value(cell: str) -> bool:
    return is_number(cell) or is_date(cell)


def is_filler_row(rows: list[Row], place: int) -> bool:
    """Whether this row says "Response" below the questions of the row above, as no record does."""
    if not 0 < place < len(rows) - 1:
        return False
    upper, lower = rows[place - 1][1], rows[place][1]
    fillers = [i for i, cell in enumerate(lower) if _FILLER.fullmatch(fold(cell))]
    below = rows[place + 1 : place + _SAMPLE]
    return (
        bool(fillers)
        and (lower[0] in ("", upper[0]) or len(fillers) > 1)
        and not any(map(is_value, upper))
        and all(any(upper[i : i + 1]) and lower[i] not in _column(below, i) for i in fillers)
    )


def is_split(rows: list[Row], place: int) -> bool:
    """Whether this row and the next are one header: each names columns that the other does not."""
    if not 0 <= place < len(rows) - 2 or rows[place + 1][0] != rows[place][0] + 1:
        return False
    pairs = list(zip_longest(rows[place][1], rows[place + 1][1], fillvalue=""))
    below = rows[place + 2 : place + _SAMPLE]
    only_upper = [i for i, (upper, lower) in enumerate(pairs) if upper and not lower]
    only_lower = [i for i, (upper, lower) in enumerate(pairs) if lower and not upper]
    if not only_lower or only_lower[0] == 0:  # An index leaves the first name out.
        return False
    if any(is_value(upper) or (is_value(lower) and not _is_year(lower)) for upper, lower in pairs):
        return False
    if not any(len(_column(below, i)) == len(below) for i in only_upper):
        return False
    spans = [i for i in only_lower if pairs[i - 1][1] not in ("", pairs[i][1])]
    # The column of a tick box holds its label or nothing.
    if any(set(_column(below, i)) == {pairs[i][1]} for i in spans):
        return True
    title = all(upper for upper, _ in pairs[: filled(rows[place][1])]) and len(only_upper) < 2
    return not title and any(pairs[i][1] not in _column(below, i) for i in spans)


def _is_year(cell: str) -> bool:
    return bool(re.fullmatch(r"(19|20)\d\d", cell))


def joined_names(upper: list[str], lower: list[str], prefer_lower: bool) -> list[str]:
    """The lower name where an upper one spans several columns; both where that is not enough."""
    width = max(len(upper), len(lower))
    upper = upper + [""] * (width - len(upper))
    lower = ["" if _FILLER.fullmatch(fold(cell)) else cell for cell in lower]
    lower += [""] * (width + 1 - len(lower))
    names, spanning, uses = [], "", Counter([*upper, *lower])
    for i, (above, below) in enumerate(zip(upper, lower, strict=False)):
        spanning = above or spanning
        spans = not above or (lower[i + 1] and not upper[i + 1])
        if not below or below == above or not (spans or prefer_lower):
            names.append(above)
        elif spanning and (uses[below] > 1 or is_value(below)):
            names.append(f"{spanning} - {below}")
        else:
            names.append(below)
    return names


def import_rows(rows: list[Row]) -> int:
    """How many rows below the header lead up to a survey tool's row of import codes."""
    for place, (_, cells) in enumerate(rows[:_MOST_ROWS]):
        if 2 * sum(bool(_IMPORT_CODE.match(cell)) for cell in cells) > filled(cells):
            return place + 1
    return 0


def label_signs(header: list[str], rows: list[Row]) -> tuple[int, int]:
    """How many clear and how many faint signs say that the first row describes its columns.

    A record gives itself away by a number, or by a cell that other rows have too.
    """
    cells, clear, faint = rows[0][1], set(), 0
    for i, cell in enumerate(cells):
        column, key = _column(rows[1:_SAMPLE], i), fold(cell)
        if is_gap(key) or is_no_answer(key) or key == "none" or not column:
            continue
        if is_value(cell) or key in map(fold, column):
            return 0, 0
        restates = _letters(cell) == _letters("".join(header[i : i + 1])) != ""
        asks = "?" in cell and " " in cell and not any("?" in other for other in column)
        over_numbers = 2 * sum(map(is_value, column)) > len(column) and not key[0].isdigit()
        if restates or asks or over_numbers:
            clear.add(key)
        elif 3 * len(set(column)) <= len(column):
            faint += 1
    return len(clear), faint


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", fold(text))


def _column(rows: list[Row], i: int) -> list[str]:
    return [cells[i] for _, cells in rows if any(cells[i : i + 1])]
