"""Rows of cells from CSV, TSV and their kin."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from faircenter.tables.errors import DatasetError
from faircenter.tables.options import ReadOptions
from faircenter.tables.reading.grid import Grid, collect

# A tie goes to the earlier one: commas also turn up in names and numbers.
_SEPARATORS = "\t;|,"
_SAMPLE_CHARACTERS = 500_000
_SAMPLE_ROWS = 200


def read_delimited(text: str, options: ReadOptions) -> Grid:
    if re.match(r"\s*(<[!?a-zA-Z]|\[\s*\{|\{\s*\")", text):
        raise DatasetError("this is HTML, XML or JSON, not a table; save it as CSV or .xlsx")
    if len(re.findall("[\x01-\x08\x0e-\x19]", text[:2000])) > 20:
        raise DatasetError("this is not a text file or a workbook; save it as CSV or .xlsx")
    declared = re.match(r'"?sep=(.)"?[ ,;]*(?=[\r\n])', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() :]
    separator = _named(options.separator) or (declared[1] if declared else _sniff(text))
    try:
        rows = collect(_records(text, separator, strict=True))
    except csv.Error:
        rows = collect(_one_line_records(text, separator))
    if separator == " ":  # Spaces at the end of a line start no cell.
        rows = [(number, cells if cells[-1] else cells[:-1]) for number, cells in rows]
    return Grid(rows, separator)


def _named(separator: str | None) -> str | None:
    if separator is None:
        return None
    character = {"tab": "\t", "\\t": "\t", "space": " "}.get(separator, separator)
    if len(character) != 1 or character in '"\r\n':
        raise DatasetError(f"the separator must be one character, tab or space, not {separator!r}")
    return character


def _records(text: str, separator: str, *, strict: bool = False) -> Iterator[list[str]]:
    # StringIO would take four bytes for each character.
    data = io.BytesIO(text.encode("utf-8", "surrogatepass"))
    lines = io.TextIOWrapper(data, "utf-8", "surrogatepass", newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _one_line_records(text: str, separator: str) -> Iterator[list[str]]:
    """Forgive stray quotes, unless one would swallow the lines after it."""
    number = 0
    try:
        for record in _records(text, separator):
            if any("\n" in cell or "\r" in cell for cell in record):
                break
            number += 1
            yield record
        else:
            return
    except csv.Error:
        pass
    raise DatasetError(
        f'line {number + 1} opens a quote (") that is not closed properly, or has a cell of more '
        f"than {csv.field_size_limit():,} characters"
    )


def _sniff(text: str) -> str:
    """The separator that splits the most rows into the same number of cells."""
    sample = text[:_SAMPLE_CHARACTERS]
    scores = {separator: _agreement(sample, separator) for separator in _SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    if scores[best] == 0 and _agreement(sample, " ") > 0.9:
        return " "
    return " " if _are_spaced_numbers(sample) else best if scores[best] else ","


def _are_spaced_numbers(sample: str) -> bool:
    """Below R's short header or NumPy's comments, however few rows follow and whatever they say."""
    lines = [line for line in sample.splitlines()[:_SAMPLE_ROWS] if line.strip()]
    body = "\n".join(line for line in lines[1:] if not line.startswith("#"))
    if not body or re.search(f"[{_SEPARATORS}]", body) or _agreement(body, " ") < 1:
        return False
    first, header = (next(_records(text.strip(), " ")) for text in (body, lines[0]))
    has_number = any(re.fullmatch(r"[-+]?\d[-+.\de]*", cell) for cell in first)
    return has_number and (lines[0].startswith("#") or 1 < len(header) == len(first) - 1)


def _agreement(sample: str, separator: str) -> float:
    try:
        widths = [len(row) for row in islice(_records(sample, separator), _SAMPLE_ROWS) if row]
    except csv.Error:
        widths = [line.count(separator) + 1 for line in sample.splitlines()[:_SAMPLE_ROWS] if line]
    counts = Counter(width for width in widths if width > 1)
    return max(counts.values()) / len(widths) if counts else 0.0
