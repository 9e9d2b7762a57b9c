"""Where on a plot's two axes each row and each site lies."""

from dataclasses import dataclass, replace

import numpy as np

from faircenter.cli.request import Request
from faircenter.core.matrices import largest_finite
from faircenter.tables.errors import DatasetError
from faircenter.tables.modelling.places import find_places
from faircenter.tables.parsing.columns import Columns

_GLOBE = ("longitude", "latitude")
# More sites hardly move a map that is fitted to their distances.
_LANDMARKS = 300


@dataclass(frozen=True, eq=False)
class Plane:
    """The coordinates, rows by two. to_scale: a step along either axis is equally long."""

    clients: np.ndarray
    sites: np.ndarray
    titles: tuple[str, ...]
    to_scale: bool = False

    @property
    def is_globe(self) -> bool:
        return self.titles == _GLOBE and not self.to_scale


def plane_of(request: Request) -> Plane:
    """A place or up to two numbers as they are; anything else by its principal components."""
    task, encoding = request.task, request.encoding
    if encoding.metric == "precomputed":
        return _of_places(request) or _of_distances(request)
    tables = [task.columns, *filter(None, [task.separate_sites])]
    points = task.points if encoding.sites is None else np.vstack([task.points, encoding.sites])
    if encoding.metric == "haversine":
        return _on_globe(request, points)
    names, hows = zip(*encoding.used, strict=True)
    if hows == ("vector",) and points.shape[1] == 2:
        return _split(request, points, (f"{names[0]}: x", f"{names[0]}: y"), to_scale=True)
    once = all(len(it.table.called(name)) == 1 for it in tables for name in names[:2])
    if points.shape[1] == len(names) <= 2 and once:
        axes = [_own_scale(tables, *used, points[:, i]) for i, used in enumerate(encoding.used)]
    else:
        axes = _principal_components(points, encoding.metric)
    numbers = np.concatenate([it.table.row_numbers for it in tables])
    values, titles = zip(*[*axes, (numbers, "row")][:2], strict=True)
    return _split(request, np.column_stack(values), titles, hows == ("unscaled",) * 2)


def _split(request: Request, spots: np.ndarray, titles: tuple[str, ...], to_scale: bool) -> Plane:
    """From the clients' coordinates, and below them any of sites that have their own table."""
    return Plane(spots[: len(request.table)], spots[-len(request.sites) :], titles, to_scale)


def _on_globe(request: Request, degrees: np.ndarray) -> Plane:
    """Longitudes go on past 180°, if that makes a much narrower map."""
    latitudes, longitudes = degrees.T
    if np.ptp(longitudes % 360) < 0.75 * np.ptp(longitudes):
        longitudes = longitudes % 360
    return _split(request, np.column_stack([longitudes, latitudes]), _GLOBE, to_scale=False)


def _own_scale(
    tables: list[Columns], name: str, how: str, scaled: np.ndarray
) -> tuple[np.ndarray, str]:
    columns = [it[it.table.find(name)] for it in tables]
    if any(column.kind != "numbers" or column.doubt or column.levels for column in columns):
        return scaled, f"{name} ({how})"
    values = np.concatenate(list(map(Columns.values, tables, columns)))
    return np.where(np.isnan(values), np.nanmedian(values), values), name


def _principal_components(points: np.ndarray, metric: str) -> list[tuple[np.ndarray, str]]:
    from sklearn.decomposition import PCA

    if metric == "cosine":  # Lengths do not count, so they must not shape the map.
        points = points / np.linalg.norm(points, axis=1, keepdims=True)
    pca = PCA(min(2, *points.shape), random_state=0)
    values = pca.fit_transform(points).T
    return [
        (values[i], f"principal component {i + 1} ({share:.0%} of the variance)")
        for i, share in enumerate(pca.explained_variance_ratio_)
    ]


def _of_places(request: Request) -> Plane | None:
    """Given distances are drawn on a real map, if every row and site has a place."""
    degrees = []
    for columns in request.task.columns, *filter(None, [request.task.separate_sites]):
        # In a copy, since notes on a place that is only drawn would mislead.
        columns = columns.like(replace(columns.table, notes=[]))
        try:
            places = find_places(columns, range(len(columns.table.names)))
        except DatasetError:
            return None
        if not places or places[0].gaps.any():
            return None
        degrees.append(places[0].degrees)
    return _on_globe(request, np.vstack(degrees))


def _of_distances(request: Request) -> Plane:
    """Classical multidimensional scaling. A site apart from the rows lies on its nearest one."""
    matrix, offered = request.task.points, request.encoding.offered
    far = 1.5 * largest_finite(matrix) or 1.0
    squares = np.minimum(matrix[:: len(matrix) // _LANDMARKS + 1] / far, 1) ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    _, strengths, directions = np.linalg.svd(squares, full_matrices=False)
    # The singular values of a sample of the sites are smaller than those of a square matrix.
    variances = strengths[:2] / 2 * np.sqrt(squares.shape[1] / len(squares))
    clients = np.zeros((squares.shape[1], 2))
    clients[:, : len(variances)] = far * directions[:2].T * np.sqrt(variances)
    sites = clients
    if request.task.separate_sites:
        sites = np.full((len(request.sites), 2), np.nan)
        sites[offered] = clients[matrix.argmin(axis=1)]
    titles = tuple(f"axis {i} of a map fitted to the distances" for i in (1, 2))
    return Plane(clients, sites, titles, to_scale=True)
