"""Rows of cells from Excel's .xlsx and .xls files."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

from faircenter.tables.errors import DatasetError, listing, suggest
from faircenter.tables.options import ReadOptions
from faircenter.tables.reading.formats import cell_text
from faircenter.tables.reading.grid import Grid, Row, check_length, collect, filled
from faircenter.tables.reading.strict import as_transitional, is_strict
from faircenter.tables.text import fold

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"
_PREVIEW_ROWS = 100
_MAX_UNPACKED_BYTES = 300_000_000

# A merged cell's column, first row and last row, all counted from 0.
_Merge = tuple[int, int, int]


@dataclass(frozen=True)
class _Sheet:
    hidden: bool
    rows: Callable[[], Iterator[list[str]]]
    merges: Callable[[], list[_Merge]]


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def read_workbook(
    data: bytes, options: ReadOptions, wanted: Collection[str], notes: list[str]
) -> Grid:
    try:
        with warnings.catch_warnings():
            # openpyxl warns about styles and extensions, which hold no values.
            warnings.simplefilter("ignore")
            sheets = _xlsx_sheets(data) if data.startswith(_ZIP) else _xls_sheets(data)
            name = _choose_sheet(sheets, options, wanted)
            rows = collect(_fill_down(sheets[name].merges(), sheets[name].rows()))
    except (DatasetError, ImportError, MemoryError):
        raise
    except Exception as error:  # A damaged file can make either library raise anything.
        raise DatasetError(
            f"cannot open the workbook, which may be damaged or have a password ({error}); "
            "save it again as .xlsx or CSV"
        ) from None
    if len(sheets) > 1 and options.sheet is None:
        notes.append(f"read the sheet {name!r}; for another, use {options.spell('sheet', 'NAME')}")
    return Grid(rows)


def _fill_down(merges: list[_Merge], rows: Iterator[list[str]]) -> Iterator[list[str]]:
    """A cell merged over several rows holds for each, but is stored in the first alone."""
    starting: dict[int, list[_Merge]] = {}
    for merge in merges:
        starting.setdefault(merge[1], []).append(merge)
    running: dict[int, tuple[int, str]] = {}
    for index, cells in enumerate(rows):
        running = {column: run for column, run in running.items() if index <= run[0]}
        if any(cells):
            for column, (_, text) in running.items():
                cells += [""] * (column + 1 - len(cells))
                cells[column] = text
        for column, _, last in starting.get(index, ()):
            running[column] = (last, cells[column] if column < len(cells) else "")
        yield cells


def _choose_sheet(sheets: dict[str, _Sheet], options: ReadOptions, wanted: Collection[str]) -> str:
    if options.sheet is not None:
        for name in sheets:
            if fold(name) == fold(options.sheet):
                return name
        raise DatasetError(f"there is no sheet {options.sheet!r}; {suggest(options.sheet, sheets)}")
    shown = [name for name in sheets if not sheets[name].hidden]
    previews = {name: collect(islice(sheets[name].rows(), _PREVIEW_ROWS)) for name in shown}
    scores = {name: _likelihood(rows, wanted) for name, rows in previews.items()}
    best = [name for name in shown if scores[name] == max(scores.values())]
    if len(best) > 1 and previews[best[0]]:
        raise DatasetError(
            f"several sheets could be the table: {listing([repr(name) for name in best])}; "
            f"choose one, as in {options.spell('sheet', best[0])}"
        )
    return best[0]


def _likelihood(rows: list[Row], wanted: Collection[str]) -> tuple[bool, int, bool]:
    """Is it shaped like a table, how many wanted columns head it, and is anything there?"""
    wide = [cells for _, cells in rows if filled(cells) > 1]
    named = max((len(set(map(fold, cells)).intersection(wanted)) for cells in wide), default=0)
    return len(wide) > 2, named, bool(rows)


def _xlsx_sheets(data: bytes) -> dict[str, _Sheet]:
    import openpyxl

    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = archive.infolist()
    if not any(part.filename.endswith("workbook.xml") for part in parts):
        raise DatasetError(
            "this is a zip archive or another kind of document, not an Excel workbook; "
            "unpack it, or save it as .xlsx or CSV"
        )
    if sum(part.file_size for part in parts) > _MAX_UNPACKED_BYTES:
        raise DatasetError(
            f"the workbook unpacks to more than the limit of {_MAX_UNPACKED_BYTES // 10**6} MB; "
            "save the sheet as CSV"
        )
    if is_strict(archive):
        data = as_transitional(archive)
    sheets = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets
    return {
        sheet.title: _Sheet(
            sheet.sheet_state != "visible",
            partial(_xlsx_rows, sheet),
            partial(_xlsx_merges, archive, sheet),
        )
        for sheet in sheets
    }


def _xlsx_merges(archive: zipfile.ZipFile, sheet: Any) -> list[_Merge]:
    """Read from the XML, since openpyxl's streaming reader leaves merges out."""
    from openpyxl.utils import range_boundaries

    xml = archive.read(sheet._worksheet_path)
    # Counting rows that end in a value refuses a huge sheet long before parsing it would.
    check_length(xml.count(b"</v></c></row>") + xml.count(b"</is></c></row>") - _PREVIEW_ROWS)
    ranges = re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml)
    corners = (range_boundaries(text.decode()) for text in ranges)
    return [(left - 1, top - 1, bottom - 1) for left, top, _, bottom in corners]


def _xlsx_rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # Some writers declare a smaller range than they fill.
    for cells in sheet.iter_rows():
        yield [cell_text(cell.value, _xlsx_format(cell)) for cell in cells]


def _xlsx_format(cell: Any) -> str:
    try:
        return cell.number_format or ""
    except IndexError:  # Some writers refer to styles that they leave out.
        return ""


def _xls_sheets(data: bytes) -> dict[str, _Sheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), formatting_info=True)
    return {
        sheet.name: _Sheet(
            bool(sheet.visibility),
            partial(_xls_rows, sheet, book),
            partial(_xls_merges, sheet),
        )
        for sheet in book.sheets()
    }


def _xls_merges(sheet: Any) -> list[_Merge]:
    return [(left, top, bottom - 1) for top, bottom, left, _ in sheet.merged_cells]


def _xls_rows(sheet: Any, book: Any) -> Iterator[list[str]]:
    import xlrd

    convert: dict[int, Callable[[Any], object]] = {
        xlrd.XL_CELL_DATE: lambda value: xlrd.xldate_as_datetime(value, book.datemode),
        xlrd.XL_CELL_BOOLEAN: bool,
        xlrd.XL_CELL_ERROR: xlrd.error_text_from_code.get,
    }
    known = {key: entry.format_str or "" for key, entry in book.format_map.items()}
    formats = {style.xf_index: known.get(style.format_key, "") for style in book.xf_list}
    for cells in sheet.get_rows():
        yield [
            cell_text(
                convert[cell.ctype](cell.value) if cell.ctype in convert else cell.value,
                formats.get(cell.xf_index, ""),
            )
            for cell in cells
        ]
