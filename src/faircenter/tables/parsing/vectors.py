"""Cells that hold a whole vector: an embedding, a string of bits, or a point on a plane."""

import re
from collections import Counter

import numpy as np

from faircenter.tables.errors import DatasetError, counted
from faircenter.tables.options import MAX_ARRAY_ENTRIES, MAX_UNASKED_CATEGORIES
from faircenter.tables.parsing.columns import Columns, factorize
from faircenter.tables.text import fold

_SAMPLE = 30
# More digits than a spreadsheet keeps of a number.
_BITS = re.compile(r"'?([01]{16,})")
_POINT = re.compile(r"(?:srid=\d+;)?point ?z? ?\((.*)\)", re.IGNORECASE)
_BRACKETS = re.compile(r"(?:array|tensor|c)?[\[({]+([^\[({\])}]*)[\])}]+(?:,\s*dtype=.*)?")
_SCALAR = re.compile(r"np\.\w+\(([^)]*)\)")
_NUMBERS = re.compile(r"[-+\d.eE,;|\s]+")
# Fewer whole numbers are more often a list of codes, a date or a phone number.
_FEWEST_WHOLE = 8


def read_vectors(columns: Columns, at: int, named: bool = True) -> np.ndarray | None:
    """Rows by coordinates, NaN for an empty cell. None if most cells are no vectors.

    named: the user has asked for this feature. If not, cells that could be labels stay labels.
    """
    table, cells = columns.table, columns.table.cells[at]
    # The start of a cell tells whether it is blank, and folding all of a long one takes time.
    filled = (cell for cell in cells if not columns.is_blank(fold(cell[:100])))
    sample = [cell for _, cell in zip(range(_SAMPLE), filled, strict=False)]
    lengths = Counter(len(_coordinates(cell)) for cell in sample if _is_vector(cell, named))
    if columns.are_labels(at) or 2 * lengths.total() <= len(sample):
        return None
    codes, texts = factorize(cells)
    if not named and len(texts) <= min(MAX_UNASKED_CATEGORIES, len(cells) / 2):
        return None
    length = lengths.most_common(1)[0][0]
    if length * len(cells) > MAX_ARRAY_ENTRIES:
        raise DatasetError(
            f"the vectors in column {table.names[at]!r} are past the limit of "
            f"{MAX_ARRAY_ENTRIES:,} numbers; use a sample of the rows"
        )
    vectors = np.full((len(texts), length), np.nan)
    for code, text in enumerate(texts):
        if len(vector := _coordinates(text)) == length:
            vectors[code] = vector
        elif not columns.is_blank(fold(text)):
            number = str(table.row_numbers[cells.index(text)])
            found = counted(len(vector), "number") if len(vector) else repr(text[:40])
            raise DatasetError(
                f"column {table.names[at]!r} holds vectors of {length:,} numbers, but row {number} "
                f"has {found}. Correct that cell, or use {table.options.spell('skip_rows', number)}"
            )
    return vectors[codes]


def _is_vector(cell: str, named: bool) -> bool:
    vector = _coordinates(cell)
    if _POINT.fullmatch(cell) or _BITS.fullmatch(cell):
        return len(vector) > 1
    if len(vector) >= _FEWEST_WHOLE and (named or "." in cell or _BRACKETS.fullmatch(cell)):
        return True
    if _BRACKETS.fullmatch(cell):
        interval = cell[0] + cell[-1] in ("(]", "[)")  # As pandas and R name their bins.
        return len(vector) > 1 and "." in cell and not interval
    return len(vector) > 2 and cell.count(".") == len(vector)  # 1,234,567.5 is one number.


def _coordinates(cell: str) -> np.ndarray:
    """The cell's finite numbers, or none if it holds anything else."""
    if bits := _BITS.fullmatch(cell):
        return np.frombuffer(bits[1].encode(), np.uint8) - float(ord("0"))
    cell = _SCALAR.sub(r"\1", cell) if "np." in cell else cell
    wrapped = _POINT.fullmatch(cell) or (cell[-1:] in ")]}" and _BRACKETS.fullmatch(cell))
    inner = wrapped[1] if wrapped else cell
    if not _NUMBERS.fullmatch(inner):
        return np.zeros(0)
    # Between semicolons, a comma is a decimal mark.
    inner = inner.replace(",", "." if ";" in inner else " ").replace(";", " ").replace("|", " ")
    try:
        vector = np.array(inner.split(), float)
    except ValueError:
        return np.zeros(0)
    return vector if np.isfinite(vector).all() else np.zeros(0)
