"""Text that is safe to print, in columns that line up."""

import re
import shutil
import unicodedata
from collections.abc import Sequence

_PIPED_WIDTH = 120
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """A cell's control characters must not drive the terminal."""
    return _CONTROL.sub(" ", text)


def line_width() -> int:
    return shutil.get_terminal_size((_PIPED_WIDTH, 0)).columns


def shorten(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 3] + "..."


def span(column: Sequence[str]) -> int:
    """The room that `aligned` gives a column."""
    return 2 + max(map(_width, column))


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    padded = (
        (cell + " " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True))
        for row in rows
    )
    return [("  " + "  ".join(cells)).rstrip() for cells in padded]


def _width(text: str) -> int:
    """Terminal cells: two for an East Asian character, none for a combining accent."""
    visible = [character for character in text if not unicodedata.combining(character)]
    return sum(1 + (unicodedata.east_asian_width(character) in "WF") for character in visible)
