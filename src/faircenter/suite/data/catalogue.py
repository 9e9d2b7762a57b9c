"""From a name in a config to the datasets that it stands for."""

from collections.abc import Mapping
from pathlib import Path

from faircenter.core.checks import check_name
from faircenter.suite.data.schema import member_names
from faircenter.suite.data.spec import DatasetSpec, load_specs
from faircenter.tables.errors import DatasetError


def datasets_named(entry: str, files: Mapping[str, Path]) -> list[DatasetSpec]:
    """All datasets of a file, named by its path or its stem in `files`, or one of a family."""
    if entry.endswith((".yaml", ".yml")):
        return load_specs(Path(entry).expanduser())
    if entry in files:
        return load_specs(files[entry])
    members = {path: member_names(path) for path in files.values()}
    check_name("dataset", entry, [*files, *(name for it in members.values() for name in it)])
    family, *others = (path for path, names in members.items() if entry in names)
    if others:
        raise DatasetError(f"{family} and {others[0]} both have a member {entry!r}; rename one")
    return load_specs(family, entry)
