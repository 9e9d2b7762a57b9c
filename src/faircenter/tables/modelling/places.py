"""Places on the globe: a latitude and a longitude, in two columns or in one cell."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from faircenter.core.metrics import EARTH_RADIUS_KM
from faircenter.tables.errors import Caution, DatasetError
from faircenter.tables.parsing.columns import Columns, factorize
from faircenter.tables.parsing.numbers import plain_numbers
from faircenter.tables.text import fold, words

_LATITUDE = re.compile(
    r"(?:\b|(?<=intpt)|(?<=gps)|(?<=geo))lat(?![a-z])|latt?itu\w*?d\w?(?![a-z])|breitengrad"
    r"|широта|纬度|緯度|위도"
)
_LONGITUDE = re.compile(
    r"(?:\b|(?<=intpt)|(?<=gps)|(?<=geo))(?:lon|long|lng)(?![a-z])|longt?itu\w*?d\w?(?![a-z])"
    r"|längengrad|долгота|经度|経度|경도"
)
_ORNAMENT = re.compile(r"\b(n|e|s|w|north|east|south|west|x|y)\b")
# A change or an error in latitude is no latitude, and neither is a lateral acceleration.
_DERIVED = re.compile(
    r"\b(d|delta|diff\w*|change|shift|offset|err\w*|sd|std\w*|var\w*|acc\w*|uncert\w*|range|span"
    r"|res\w*tion|speed|vel\w*|force|g|slip|dist\w*|rad|radians?|sin|cos|norm\w*|scaled|z)\b"
)
_PLACE_NAME = re.compile(r"coord|koord|location|position|gps|geo|lat ?l|lon\w* ?lat|place|point")
_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([nsew]?) ?([-+−]?){_PART} ?(?:[°od]|deg)?(?:[ :]?(?<=\D){_PART} ?['′]?"
    rf"""(?:[ :]?(?<=\D){_PART} ?(?:"|''|′′|”)?)?)? ?([nsew]?)"""
)
_WELL_KNOWN = re.compile(r"(?:srid=4326;)?point ?z? ?\( ?(\S+) (\S+?)(?: \S+)? ?\)")
# Form tools add the altitude and the accuracy.
_WITH_ALTITUDE = re.compile(r"(-?\d+\.\d+) (-?\d+\.\d+) -?[\d.]+ [\d.]+")
_BETWEEN = (";", ", ", "/", r"(?<=[ns]),? ?(?=[-\d])", ",", " ")
_SAMPLE = 100


@dataclass(frozen=True, eq=False)
class Place:
    """`degrees` has each row's latitude and longitude, both NaN where either is missing."""

    columns: tuple[int, ...]
    name: str
    degrees: np.ndarray

    @property
    def gaps(self) -> np.ndarray:
        return np.isnan(self.degrees[:, 0])


def find_places(columns: Columns, among: Sequence[int]) -> list[Place]:
    among = [at for at in among if not columns.are_labels(at)]
    found = [_from_pair(columns, *pair) for pair in _named_pairs(columns.table.names, among)]
    found += [_from_cells(columns, at) for at in among if _holds_pairs(columns, at)]
    return [place for place in found if place and not place.gaps.all()]


def place_of(columns: Columns, latitude: int, longitude: int) -> Place:
    """The place in two columns that the user vouches for."""
    degrees = np.column_stack([_angles(columns, latitude), _angles(columns, longitude)])
    return _checked(columns, (latitude, longitude), degrees)


def on_sphere(degrees: np.ndarray) -> np.ndarray:
    """Kilometres east, north and up from the middle of the places, which is where gaps go."""
    latitude, longitude = np.radians(degrees).T
    ring = np.cos(latitude)
    points = np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])
    x, y, z = middle = np.nanmean(points, axis=0)
    around, above = math.atan2(y, x), math.atan2(z, math.hypot(x, y))
    east = np.array([-math.sin(around), math.cos(around), 0])
    up = np.array([*(math.cos(above) * np.array([east[1], -east[0]])), math.sin(above)])
    return (
        EARTH_RADIUS_KM
        * np.nan_to_num(points - middle)
        @ np.array([east, np.cross(up, east), up]).T
    )


def _named_pairs(names: list[str], among: Sequence[int]) -> Iterator[tuple[int, int]]:
    """Columns whose names differ in the coordinate alone, as pickup_lat and pickup_lon do."""
    sides: list[dict[str, int]] = [{}, {}]
    for at in among:
        name = words(names[at])
        for side, pattern in zip(sides, (_LATITUDE, _LONGITUDE), strict=True):
            if pattern.search(name) and not _DERIVED.search(name):
                side.setdefault(words(_ORNAMENT.sub("", pattern.sub("", name))), at)
    return ((at, sides[1][rest]) for rest, at in sides[0].items() if rest in sides[1])


def _from_pair(columns: Columns, latitude: int, longitude: int) -> Place | None:
    pair = (latitude, longitude)
    heads = [[_angle(text) for text in _sample(columns, at)] for at in pair]
    if any(2 * np.isnan(head).sum() >= len(head) for head in heads):
        return None
    if max(np.nanmedian(np.abs(head)) for head in heads) <= 360:
        return place_of(columns, *pair)
    names, spell = [columns.table.names[at] for at in pair], columns.table.options.spell
    columns.table.notes.append(
        Caution(
            f"{' and '.join(names)} are too large for degrees, so each counts as a number of its "
            f"own; if they are map coordinates, {spell('scale', 'none')} keeps the map's shape"
        )
    )
    return None


def _sample(columns: Columns, at: int) -> list[str]:
    cells = columns.table.cells[at]
    spread = cells[:: len(cells) // _SAMPLE + 1]
    return [text for text in spread if not columns.is_blank(fold(text))]


def _angles(columns: Columns, at: int) -> np.ndarray:
    codes, texts = factorize(columns.table.cells[at])
    angles = None if columns.table.options.missing else plain_numbers(texts, ".")
    if angles is None:
        angles = np.array([math.nan if columns.is_blank(fold(t)) else _angle(t) for t in texts])
        _check_readable(columns, at, texts, angles)
    return angles[codes]


def _angle(text: str) -> float:
    """Degrees from -33.87, 33,87 S or 33°52'12"S. Without thousands, no mark is in doubt."""
    parts = _ANGLE.fullmatch(fold(text))
    if not parts:
        plain = plain_numbers([text], ".")
        return math.nan if plain is None else plain[0]
    before, sign, *amounts, after = parts.groups()
    size = sum(float(part.replace(",", ".")) / 60**i for i, part in enumerate(amounts) if part)
    return -size if sign in ("-", "−") or (before or after) in ("s", "w") else size


def _pair(text: str) -> tuple[float, float]:
    key = fold(text)
    if point := _WELL_KNOWN.fullmatch(key):
        return _angle(point[2]), _angle(point[1])
    if point := _WITH_ALTITUDE.fullmatch(key):
        return _angle(point[1]), _angle(point[2])
    for between in _BETWEEN:
        if len(halves := re.split(between, key.strip("()[] "))) == 2:
            first, second = map(_angle, halves)
            if not math.isnan(first + second):
                return first, second
    return math.nan, math.nan


def _holds_pairs(columns: Columns, at: int) -> bool:
    """Pairs of numbers can be anything, so the name or the many decimals must speak for a place."""
    texts = _sample(columns, at)
    named = _PLACE_NAME.search(words(columns.table.names[at]))
    marks = r"\d[.,]\d.*[ ,;].*\d[.,]\d" if named else r"\d\.\d{3}.*[ ,;].*\d\.\d{3}"
    likely = [text for text in texts if re.search(rf"{marks}|°.*°|(?i:point) ?\(", text)]
    inside = [pair for pair in map(_pair, likely) if np.abs(pair).max() <= 180]
    return 2 * len(inside) > len(texts)


def _from_cells(columns: Columns, at: int) -> Place:
    codes, texts = factorize(columns.table.cells[at])
    degrees = np.array([_pair("" if columns.is_blank(fold(text)) else text) for text in texts])
    _check_readable(columns, at, texts, degrees[:, 0])
    name = columns.table.names[at]
    if not any(re.search("[a-zA-Z]", text) for text in _sample(columns, at)):
        first, second = np.nanmax(np.abs(degrees), axis=0)
        if re.search(r"(lon|lng)\w* ?lat", words(name)) or first > 90 >= second:
            degrees = degrees[:, ::-1]
        elif second <= 90 and "lat" not in words(name):
            columns.table.notes.append(
                f"read {name} as latitude, then longitude; for the other order, call it lon_lat"
            )
    return _checked(columns, (at,), degrees[codes])


def _check_readable(columns: Columns, at: int, texts: list[str], angles: np.ndarray) -> None:
    table = columns.table
    for text in (texts[code] for code in np.flatnonzero(np.isnan(angles))):
        if not columns.is_blank(fold(text)):
            raise DatasetError(
                f"column {table.names[at]!r} holds coordinates, but row "
                f"{table.row_numbers[table.cells[at].index(text)]} has {text!r}. Correct that "
                f"cell, or count it as empty with {table.options.spell('missing', text)}"
            )


def _checked(columns: Columns, pair: tuple[int, ...], degrees: np.ndarray) -> Place:
    table, spell = columns.table, columns.table.options.spell
    name = " and ".join(table.names[at] for at in pair)
    if (outside := (np.abs(degrees) > (90, 360)).any(axis=1)).any():
        row = int(outside.argmax())
        raise DatasetError(
            f"{name}: row {table.row_numbers[row]} has latitude {degrees[row, 0]:g} and longitude "
            f"{degrees[row, 1]:g}, which is no place on the globe. Are the two swapped? Count a "
            f"marker as empty with {spell('missing', 'TEXT')}, or compare plain numbers with "
            f"{spell('metric', 'euclidean')} and {spell('scale', 'none')}"
        )
    degrees[np.isnan(degrees).any(axis=1)] = np.nan
    degrees[degrees[:, 1] > 180, 1] -= 360
    degrees[degrees[:, 1] < -180, 1] += 360
    return Place(pair, name, degrees)
