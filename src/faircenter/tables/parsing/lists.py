"""Cells that list several answers, as in `English;French` or `1,3`."""

import re
from collections.abc import Sequence

from faircenter.tables.parsing.numbers import is_number
from faircenter.tables.text import fold

_SEPARATOR = re.compile(r"[;,|/\r\n、，；]| (?:&|and) |(?<=\w) ?\+ ?(?=\w)", re.IGNORECASE)
_CODES = re.compile(r"\d{1,2}(( ?[;,|] ?| )\d{1,2})*")
# Form tools that separate answers by spaces write each as one lower-case word.
_WORDS = re.compile(r"[a-z\d_ ]*")


def split(text: str, at_spaces: bool = False) -> list[str]:
    """The items of a cell, as they are compared."""
    if text[:1] + text[-1:] in ("[]", "{}"):
        text = text[1:-1]
    pieces = text.split() if at_spaces else _SEPARATOR.split(text)
    return [item for piece in pieces if (item := fold(piece).strip("'\""))]


def are_spaced(texts: Sequence[str]) -> bool:
    """Whether spaces separate the items: most words of the longer cells also stand alone."""
    if not all(map(_WORDS.fullmatch, texts)):
        return False
    cells = [set(text.split()) for text in texts]
    alone = {word for cell in cells if len(cell) == 1 for word in cell}
    together = {word for cell in cells if len(cell) > 1 for word in cell}
    return 2 * len(together & alone) > len(together)


def holds(items: list[str], wanted: list[str]) -> bool:
    """An answer with a comma of its own is a run of several items."""
    starts = range(len(items) - len(wanted) + 1)
    return bool(wanted) and any(items[at : at + len(wanted)] == wanted for at in starts)


def are_code_lists(texts: Sequence[str]) -> bool:
    """Small whole numbers, some alone and some listed in a way that no number is written."""
    return (
        all(map(_CODES.fullmatch, texts))
        and any(map(str.isdecimal, texts))
        and not all(map(is_number, texts))
    )


def possible_code_list(texts: Sequence[str]) -> str | None:
    """A cell like 1,3, if all such cells join rising numbers that other cells hold alone."""
    if not all(map(_CODES.fullmatch, texts)):
        return None
    joined = [text for text in texts if "," in text]
    pairs = [text.partition(",")[::2] for text in joined]
    if not all(first.isdecimal() and last.isdecimal() for first, last in pairs):
        return None
    rising = all(int(first) < int(last) for first, last in pairs)
    known = any(first in texts and last in texts for first, last in pairs)
    return joined[0] if rising and known else None
