"""Finding the same label in two places, however each program has spelt it."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from faircenter.tables.text import fold

_NUMBER = re.compile(r"x?0*(\d+?)(?:[.,](\d*?)0*)?")


def _bare(label: str) -> str:
    """What is left after a spreadsheet (007 becomes 7) or R (X7, New.York) has rewritten it."""
    key = fold(label).lstrip("'")
    if number := _NUMBER.fullmatch(key):
        return f"{number[1]}.{number[2] or ''}"
    return re.sub(r"[\W_]+", " ", key).strip()


_SPELLINGS: tuple[Callable[[str], str], ...] = (str, fold, _bare)


def positions(cells: Sequence[str], labels: Sequence[str]) -> np.ndarray:
    """For each cell its place among the labels, or -1. A label that occurs twice matches none."""
    found = dict.fromkeys(cells, -1)
    for spelling in _SPELLINGS:
        if not (unmatched := [cell for cell, place in found.items() if place < 0]):
            break
        places: dict[str, int] = {}
        for place, key in enumerate(map(spelling, labels)):
            places[key] = -1 if key in places or not key else place
        # A looser spelling must not claim a label that a cell has already matched more closely.
        taken = set(found.values()) if spelling is _bare else ()
        for cell in unmatched:
            if (place := places.get(spelling(cell), -1)) not in taken:
                found[cell] = place
    return np.fromiter(map(found.__getitem__, cells), np.intp, len(cells))
