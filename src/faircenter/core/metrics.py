"""The metrics over coordinates. Each is a rising function of a norm between embedded rows."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from faircenter.core.checks import reject_first
from faircenter.solver.kernels.curves import ARC, PLAIN, ROOT

EARTH_RADIUS_KM = 6371.0088


def _as_given(what: str, rows: np.ndarray) -> np.ndarray:
    return rows


def _directions(what: str, rows: np.ndarray) -> np.ndarray:
    largest = np.maximum(rows.max(axis=1), -rows.min(axis=1))
    if not largest.all():
        raise ValueError(
            f"{what}[{largest.argmin()}] is all zeros, so it has no direction and no cosine "
            "distance; leave it out or choose another metric"
        )
    units = rows / largest[:, None]  # or the squares of a tiny row would vanish
    units /= np.sqrt(np.einsum("ij,ij->i", units, units))[:, None]
    return units


def _places(what: str, rows: np.ndarray) -> np.ndarray:
    if rows.shape[1] != 2:
        raise ValueError(
            f"haversine needs two columns, latitude and longitude, but {what} has {rows.shape[1]}"
        )
    expected = "in degrees: a latitude from -90 to 90, then a longitude from -360 to 360"
    reject_first(what, rows, np.abs(rows) > [90, 360], expected)
    latitude, longitude = rows.T
    # One place gets one vector, on the date line and at the poles too.
    turn = np.radians(longitude - 360 * np.floor((longitude + 180) / 360))
    ring = np.sin(np.radians(90 - np.abs(latitude)))
    return np.column_stack([ring * np.cos(turn), ring * np.sin(turn), np.sin(np.radians(latitude))])


@dataclass(frozen=True)
class Metric:
    """distance = factor · curve(Σ |difference|^order), between rows that `embed` has checked.

    triangle: whether the distance obeys the triangle inequality.
    """

    order: int
    curve: int
    factor: float = 1.0
    embed: Callable[[str, np.ndarray], np.ndarray] = _as_given
    triangle: bool = True


POINT_METRICS = {
    "euclidean": Metric(2, ROOT),
    "manhattan": Metric(1, PLAIN),
    "cosine": Metric(2, PLAIN, 0.5, _directions, triangle=False),
    "haversine": Metric(2, ARC, EARTH_RADIUS_KM, _places),
}
