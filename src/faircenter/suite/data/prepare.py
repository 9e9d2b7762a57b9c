"""From a dataset's description to its points and groups."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from faircenter.suite.data.download import fetch
from faircenter.suite.data.encode_paper import encode_paper
from faircenter.suite.data.library_files import READERS, rounded_down
from faircenter.suite.data.prepared import Dataset
from faircenter.suite.data.recipes import draw_groups, draw_points
from faircenter.suite.data.spec import DatasetSpec
from faircenter.tables.errors import DatasetError
from faircenter.tables.modelling.demands import MAX_VALUES, values_of
from faircenter.tables.modelling.seats import Quota
from faircenter.tables.modelling.task import Brief, build_task
from faircenter.tables.parsing.columns import Columns
from faircenter.tables.parsing.table import Table, read_table
from faircenter.tables.reading.arrays import read_array
from faircenter.tables.reading.grid import StoredNumber


def prepare(spec: DatasetSpec, cache_dir: str | Path, mirror: str | Path | None = None) -> Dataset:
    places = Path(cache_dir), Path(mirror).expanduser() if mirror else None
    try:
        if spec.recipe:
            points = draw_points(spec.recipe)
            return _dataset(spec, points, draw_groups(spec.recipe, points, spec.k))
        if spec.source.format in READERS:
            return _from_library(spec, _file(spec, *places))
        dataset = _from_table(spec, *places)
        return _with_given_rows(dataset, spec.given_rows) if spec.given_rows else dataset
    except DatasetError as error:
        raise DatasetError(f"dataset {spec.name}: {error}") from None


def _dataset(spec: DatasetSpec, points: np.ndarray, groups: np.ndarray, **found: Any) -> Dataset:
    described = ("name", "group_names", "k", "at_least", "at_most", "credit", "metric")
    fields = {key: getattr(spec, key) for key in described}
    return Dataset(points=points, groups=groups, **fields | found)


def _file(spec: DatasetSpec, cache_dir: Path, mirror: Path | None) -> Path:
    source = spec.source
    if source.mirror_path and not source.url:
        folders = [cache_dir, mirror] if mirror else [cache_dir]
        copies = [folder for folder in folders if (folder / source.mirror_path).is_file()]
        if not copies:
            raise DatasetError(
                f"it has no public address. Put {source.mirror_path} in a folder, and name that "
                "with mirror=DIR"
            )
        mirror = copies[-1]
    return fetch(spec, cache_dir, mirror)


def _from_library(spec: DatasetSpec, path: Path) -> Dataset:
    try:
        points = READERS[spec.source.format](path)
    except DatasetError as error:
        raise DatasetError(f"{path}: {error}") from None
    if spec.k > len(points):
        raise DatasetError(f"k is {spec.k}, but the file has only {len(points)} rows")
    groups = np.zeros((len(points), 0), bool)
    return _dataset(spec, rounded_down(points) if spec.distances else points, groups)


def _from_table(spec: DatasetSpec, cache_dir: Path, mirror: Path | None) -> Dataset:
    brief = _brief(spec)
    if spec.source.sklearn:
        table = _diabetes_study(spec)
    elif spec.source.format == "npz":
        table = _labelled_points(spec, _file(spec, cache_dir, mirror))
    else:
        table = read_table(_file(spec, cache_dir, mirror), spec.read, brief.columns)
    if spec.first_rows:
        table = _head(table, spec.first_rows)
    encoder = encode_paper if spec.preparation == "paper" else None
    task = build_task(Columns(table), brief, encoder).spelled_out()
    table = task.table
    if encoder is None:
        table.notes.extend(f"{name}: {treatment}" for name, treatment in task.encoding.used)
        table.notes.extend(f"{name}: left out ({why})" for name, why in task.encoding.left_out)
    rows = slice(None) if task.candidates is None else task.candidates
    return _dataset(
        spec,
        task.points[rows],
        task.members[rows],
        group_names=(*spec.group_names, *(it.group for it in task.quotas[len(spec.groups) :])),
        at_least=task.at_least,
        at_most=task.at_most,
        clients=None if task.candidates is None else task.points,
        weights=task.weights,
        notes=tuple(table.notes),
        **_labels(task.columns),
    )


def _with_given_rows(dataset: Dataset, count: int) -> Dataset:
    """The first rows leave their groups for one of their own, which has a seat for each."""
    if count > len(dataset.points):
        raise DatasetError(
            f"given_rows is {count:,}, but it has {len(dataset.points):,} candidates"
        )
    given = np.arange(len(dataset.points)) < count
    return replace(
        dataset,
        groups=np.column_stack([dataset.groups & ~given[:, None], given]),
        group_names=(*dataset.group_names, "given"),
        at_least=(*dataset.at_least, count),
        at_most=dataset.at_most and (*dataset.at_most, count),
    )


def _labels(columns: Columns) -> dict[str, Any]:
    """The fields of a `Dataset` for the columns whose values could be groups of clients."""
    table, codes = columns.table, {}
    for place, name in enumerate(table.names):
        # Reading a column is slow, and a value seldom has more than a few spellings.
        if len(set(table.cells[place])) <= 4 * MAX_VALUES and table.names.count(name) == 1:
            with suppress(DatasetError):
                codes[name] = values_of(columns, place)[0]
    labels = np.column_stack(list(codes.values())) if codes else None
    return {"labels": labels, "label_names": tuple(codes)}


def _head(table: Table, rows: int) -> Table:
    """Cut before the features are scaled, so that the other rows have no say in the scale."""
    if rows > len(table):
        raise DatasetError(f"first_rows is {rows:,}, but the table has only {len(table):,} rows")
    cells = [column[:rows] for column in table.cells]
    return replace(table, cells=cells, row_numbers=table.row_numbers[:rows])


def _brief(spec: DatasetSpec) -> Brief:
    at_most = spec.at_most or [None] * len(spec.groups)
    quotas = tuple(map(Quota, spec.groups, spec.at_least, at_most))
    shared = ("k", "features", "ignore", "metric", "weights", "candidates", "one_per", "scale")
    return Brief(groups=quotas, keep=spec.keep, **{key: getattr(spec, key) for key in shared})


def _diabetes_study(spec: DatasetSpec) -> Table:
    from sklearn.datasets import load_diabetes

    study = load_diabetes(scaled=False)
    return _table_of(spec, [*study.feature_names, "progression"], study.data, study.target)


def _labelled_points(spec: DatasetSpec, path: Path) -> Table:
    try:
        points, labels = read_array(path, "x"), read_array(path, "y")
        if labels.shape != (len(points), 1):
            raise DatasetError(f"y must have one label for each of the {len(points):,} rows of x")
    except DatasetError as error:
        raise DatasetError(f"{path}: {error}") from None
    names = [f"x{axis + 1}" for axis in range(points.shape[1])]
    return _table_of(spec, [*names, "y"], points, labels)


def _table_of(spec: DatasetSpec, names: list[str], *blocks: np.ndarray) -> Table:
    values = np.column_stack(blocks)
    cells: list[tuple[str, ...]] = [
        tuple(map(StoredNumber, column)) for column in values.T.tolist()
    ]
    return Table(names, cells, list(range(1, len(values) + 1)), spec.read)
