"""Header rows made of numbers, such as wavelengths or hours, which could pass for records."""

import math
from itertools import groupby

import numpy as np

from faircenter.tables.parsing.numbers import MARKS, parse_number
from faircenter.tables.reading.grid import Row

_SAMPLE = 50
# So many values of a record are hardly ever evenly spaced by chance.
_EVEN_BY_DESIGN = 5


def is_axis(rows: list[Row], place: int) -> bool:
    """Whether this row's numbers run along a scale, in a way that sets it apart from the rest."""
    cells, below = rows[place][1], [cells for _, cells in rows[place + 1 :][:_SAMPLE]]
    numbered = [i for i, cell in enumerate(cells) if not np.isnan(_number(cell))]
    names, steps = _numbers(cells, numbered), np.diff(_numbers(cells, numbered))
    counts = names.tolist() == list(range(len(names)))
    if counts and numbered and not cells[0]:  # What pandas writes, with its index.
        return True
    if len(names) < 3 or len(below) < 3 or not ((steps > 0).all() or (steps < 0).all()):
        return False
    values = np.array([_numbers(other, numbered) for other in below])
    if np.isnan(values).all(axis=0).any():
        return False
    if _is_even(names) and not any(map(_is_even, values)):
        return len(names) >= _EVEN_BY_DESIGN or _whole_over_fractions(names, values)
    low, high = np.nanmin(values), np.nanmax(values)
    return bool((np.maximum(names - high, low - names) > high - low).all())


def is_lower_level(rows: list[Row], place: int) -> bool:
    """Whether this row tells apart the columns that share a name above, and holds nothing else."""
    if not 0 < place < len(rows) - 2:
        return False
    upper, lower = rows[place - 1][1], rows[place][1]
    if not (numbered := numbered_columns(upper, rows[place:][: _SAMPLE + 1])):
        return False
    names, last = _spread(upper, lower), rows[place:][: _SAMPLE + 1][-1][1]
    # pandas puts the name of the level above its index.
    names_level = math.isnan(_number(lower[0])) and not math.isnan(_number(last[0]))
    return all(lower[i] in ("", names[i]) for i in {*range(names_level, len(lower))} - {*numbered})


def numbered_columns(upper: list[str], rows: list[Row]) -> list[int]:
    """The columns that share names in `upper`, if the first row numbers them as no other does."""
    if len(rows) < 3 or any(not np.isnan(_number(cell)) for cell in upper):
        return []
    lower, *below = (cells for _, cells in rows)
    names = _spread(upper, lower)
    runs = [list(run) for _, run in groupby(range(len(lower)), names.__getitem__)]
    spans = [run for run in runs if len(run) > 1 and names[run[0]]]
    spanned = [i for span in spans for i in span]
    labels = _numbers(lower, spanned)
    if not spans or np.isnan(labels).any():
        return []
    if any(len({lower[i] for i in span}) < len(span) for span in spans):
        return []

    def repeats(cells: list[str]) -> bool:
        return len({tuple(_numbers(cells, span).tolist()) for span in spans}) == 1 < len(spans)

    if repeats(lower) and not any(map(repeats, below)):
        return spanned
    rising = all((np.diff(_numbers(lower, span)) > 0).all() for span in spans)
    values = np.array([_numbers(cells, spanned) for cells in below])
    return spanned if rising and len(spans) > 1 and _whole_over_fractions(labels, values) else []


def _spread(upper: list[str], lower: list[str]) -> list[str]:
    """A merged cell has its name in its first column alone; this gives it to the others too."""
    names = upper + [""] * (len(lower) - len(upper))
    for i in range(1, len(lower)):
        names[i] = names[i] or (names[i - 1] if lower[i] else "")
    return names


def _is_even(values: np.ndarray) -> bool:
    steps = np.diff(values)
    return bool(steps[0] and np.allclose(steps, steps[0], rtol=1e-6, atol=0))


def _whole_over_fractions(names: np.ndarray, values: np.ndarray) -> bool:
    return bool((names % 1 == 0).all() and (values % 1 > 0).any(axis=1).all())


def _numbers(cells: list[str], places: list[int]) -> np.ndarray:
    return np.array([_number(cells[i]) if i < len(cells) else np.nan for i in places])


def _number(cell: str) -> float:
    point = parse_number(cell, MARKS[0])[0]
    return parse_number(cell, MARKS[1])[0] if np.isnan(point) else point
