"""A table as CSV and as Markdown."""

import csv
import io
import re

from faircenter.report.tables.model import Cell, Table
from faircenter.spreadsheet import FORMULA_STARTS

_MARKDOWN_SYNTAX = re.compile(r"([\\`*_\[\]|~$#])")


def to_csv(table: Table) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_spreadsheet_text(column.key) for column in table.columns)
    writer.writerows([_csv_cell(cell) for cell in row] for row in table.rows)
    return text.getvalue()


def to_markdown(table: Table) -> str:
    header = [markdown_text(f"{column.group} {column.title}") for column in table.columns]
    rule = [":--" if column.left else "--:" for column in table.columns]
    body = [[markdown_text(cell.text) for cell in row] for row in table.rows]
    grid = "\n".join(f"| {' | '.join(row)} |" for row in [header, rule, *body])
    caption = f"**{table.heading}.** {markdown_text(table.caption)}"
    return "\n\n".join([caption, grid, *map(markdown_text, table.footnotes)]) + "\n"


def markdown_text(text: str) -> str:
    one_line = _MARKDOWN_SYNTAX.sub(r"\\\1", " ".join(text.split()))
    return one_line.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _csv_cell(cell: Cell) -> str:
    content = cell.text if cell.plain is None else cell.plain
    return _spreadsheet_text(content) if isinstance(content, str) else f"{content:.12g}"


def _spreadsheet_text(text: str) -> str:
    one_line = " ".join(text.split())
    return f"'{one_line}" if one_line.startswith(FORMULA_STARTS) else one_line
