"""Where a dataset comes from."""

import hashlib
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Any

from faircenter.tables.errors import DatasetError
from faircenter.tables.options import MAX_BYTES


@dataclass(frozen=True)
class Source:
    """A `path`, a `url`, `sklearn`, a `mirror_path` alone, or nothing for generated points.

    `sha256` is the file's, never an archive's. `former_sha256` is that of a copy with the same
    content in other bytes, which was pinned before and under which records are filed.
    """

    path: Path | None = None
    url: str | None = None
    sklearn: str | None = None
    fallback_url: str | None = None
    member: tuple[str, ...] = ()
    mirror_path: str | None = None
    sha256: str | None = None
    format: str = "table"
    former_sha256: str | None = None

    def accepts(self, checksum: str) -> bool:
        return self.sha256 is None or checksum in (self.sha256, self.former_sha256)

    def identity(self) -> object:
        """What tells this content from any other, as well as can be known without a download."""
        if self.path is not None:
            readable = self.path.is_file() and self.path.stat().st_size <= MAX_BYTES
            return [file_sha256(self.path) if readable else None, self.sha256]
        pin = self.former_sha256 or self.sha256
        return pin or [self.sklearn, self.url or self.mirror_path, self.member]


def file_sha256(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise DatasetError(f"cannot read {path}: {error.strerror}") from None


def local_path(folder: Path, text: str) -> Path:
    return (folder / Path(text).expanduser()).absolute()


def parse_source(folder: Path, keys: dict[str, Any]) -> Source:
    """`folder` holds the dataset file."""
    origins = keys.keys() & {"path", "sklearn"}
    if len(origins) + bool(keys.keys() & {"url", "mirror_path"}) != 1:
        raise DatasetError("source needs either a path or a url, or else a mirror_path alone")
    if "sklearn" in keys and "format" in keys:
        raise DatasetError("source, format does not apply to sklearn")
    # Read the Windows way, a path shows its root and its ".." with either kind of slash.
    inside = PureWindowsPath(keys.get("mirror_path", "file"))
    if inside.anchor or ".." in inside.parts or not inside.name:
        raise DatasetError("source, mirror_path must name a file inside the mirror")
    fields: dict[str, Any] = keys | {"member": tuple(keys.get("member", ()))}
    if "path" in keys:
        fields["path"] = local_path(folder, keys["path"])
    if "former_sha256" in keys and "path" in keys:
        raise DatasetError("source, former_sha256 does not apply to a path")
    for key in keys.keys() & {"sha256", "former_sha256"}:
        fields[key] = keys[key].lower()
    return Source(**fields)
