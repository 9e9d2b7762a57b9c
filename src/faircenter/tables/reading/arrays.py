"""Rows of numbers from NumPy's .npy files, and from .npz files of one array. Never a pickle."""

import math
import tokenize
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import numpy as np
from numpy.lib import format as npy

from faircenter.tables.errors import DatasetError, listing
from faircenter.tables.options import MAX_ARRAY_ENTRIES
from faircenter.tables.reading.grid import check_length

_DAMAGE = (ValueError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error, tokenize.TokenError)


def is_array(path: Path) -> bool:
    """By the content. A pipe is never taken for one, since looking would use its bytes up."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            start = file.read(len(npy.MAGIC_PREFIX))
        if not start.startswith(b"PK"):
            return start == npy.MAGIC_PREFIX
        with zipfile.ZipFile(path) as archive:
            return {Path(name).suffix for name in archive.namelist()} == {".npy"}
    except (OSError, zipfile.BadZipFile):
        return False


def read_array(path: Path, name: str | None = None) -> np.ndarray:
    """The array as float64 rows. One of a single dimension is a column.

    name: which array of an .npz file, if it may hold several.
    """
    try:
        with _opened(path, name) as file:
            _check_header(file)
            file.seek(0)
            array = npy.read_array(file, allow_pickle=False)
    except DatasetError:
        raise
    except OSError as error:
        raise DatasetError(f"cannot read it: {error.strerror}") from None
    except _DAMAGE as error:
        raise DatasetError(f"the array is damaged or cut short ({error})") from None
    return np.ascontiguousarray(array.reshape(len(array), -1), np.float64)


@contextmanager
def _opened(path: Path, name: str | None) -> Iterator[IO[bytes]]:
    with path.open("rb") as file:
        if not is_array(path):
            raise DatasetError("this is not a .npy file; save the array with numpy.save")
        if name is None and file.peek().startswith(npy.MAGIC_PREFIX):
            yield file
            return
        with zipfile.ZipFile(file) as archive:
            names = [entry for entry in archive.namelist() if name in (None, Path(entry).stem)]
            if not names:
                raise DatasetError(f"it holds no array {name}")
            if len(names) > 1:
                raise DatasetError(
                    f"it holds several arrays ({listing([Path(it).stem for it in names])}); save "
                    "the one that you mean, as a dense array, with numpy.save"
                )
            with archive.open(names[0]) as member:
                yield member


def _check_header(file: IO[bytes]) -> None:
    """Refuse by the declared shape and type, before any memory is set aside for the values."""
    first_version = npy.read_magic(file) == (1, 0)
    read_header = npy.read_array_header_1_0 if first_version else npy.read_array_header_2_0
    shape, _, dtype = read_header(file)
    if dtype.kind not in "biuf":
        content = "Python objects, which are never unpickled" if dtype.hasobject else dtype
        raise DatasetError(
            f"the array holds {content}; save real numbers, as in "
            "numpy.save(name, numpy.stack(rows).astype(float))"
        )
    # Models often leave an axis of length 1 around each vector.
    if not shape or 0 in shape or sum(length > 1 for length in shape[1:]) > 1:
        raise DatasetError(f"the array must be rows by columns, but its shape is {shape}")
    check_length(shape[0])
    if math.prod(shape) > MAX_ARRAY_ENTRIES:
        raise DatasetError(
            f"an array of shape {shape} is past the limit of {MAX_ARRAY_ENTRIES:,} numbers; "
            "use a sample of it"
        )
