"""Checks of single arguments, each with an error that names the place."""

from collections.abc import Collection
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike

from faircenter.errors import RowError


def check_name(what: str, name: object, valid: Collection[str]) -> str:
    if not isinstance(name, str) or name not in valid:
        raise ValueError(f"unknown {what} {name!r}; choose from: {', '.join(valid) or 'none'}")
    return name


def check_integer(what: str, value: object, minimum: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < minimum:
        raise ValueError(f"{what} must be an integer of at least {minimum}, not {value!r}")
    return int(value)


def check_number(what: str, value: object, low: float, high: float = np.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= float(value) <= high:
        limits = f"of at least {low:g}" if high == np.inf else f"from {low:g} to {high:g}"
        raise ValueError(f"{what} must be a number {limits}, not {value!r}")
    return float(value)


def check_array(what: str, values: ArrayLike, ndim: int, *, signed: bool = True) -> np.ndarray:
    """`as_floats`, with every entry finite."""
    array = as_floats(what, values, ndim)
    if not (np.isfinite(array.min()) and np.isfinite(array.max())):
        reject_first(what, array, ~np.isfinite(array), "finite")
    if not signed and array.min() < 0:
        reject_first(what, array, array < 0, "zero or more")
    return array


def as_floats(what: str, values: ArrayLike, ndim: int) -> np.ndarray:
    """Return `values` as a C-ordered, writeable float64 array (one type for kernels)."""
    reject_masked(what, values)
    try:
        if np.iscomplexobj(values):
            raise TypeError("they are complex")
        array = np.require(values, np.float64, ["C", "W", "E"])
    except (TypeError, ValueError) as error:
        raise ValueError(f"{what} must be a dense array of real numbers: {error}") from None
    if array.ndim != ndim or array.size == 0:
        raise ValueError(f"{what} must be {ndim}-dimensional and not empty: shape {array.shape}")
    return array


def reject_masked(what: str, values: object) -> None:
    """Converting a masked array drops its mask, and the hidden values would count."""
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        index = ", ".join(map(str, np.argwhere(np.ma.getmaskarray(values))[0]))
        raise ValueError(f"{what}[{index}] is masked; fill it in, or leave its row out")


def check_rows(what: str, values: ArrayLike, count: int) -> np.ndarray:
    """Return `values` as positions among `count` rows, in the one type that kernels take."""
    reject_masked(what, values)
    rows = np.asarray(values)
    if rows.ndim != 1 or rows.dtype == bool:
        raise RowError(f"{what} must be a list of row numbers; np.flatnonzero makes one of a mask")
    if rows.dtype.kind not in "iu" and len(rows):
        rows = check_array(what, rows, 1)
        reject_first(what, rows, rows != np.floor(rows), "a whole number")
    usable = rows.dtype == np.intp and rows.flags.carray
    positions = rows if usable else np.array(rows, np.intp)
    unsigned = positions.view(np.uintp)  # negative numbers become huge, so one pass finds both
    if len(rows) and unsigned.max() >= count:
        at = np.argmax(unsigned >= count)
        raise RowError(f"{what}[{at}] is {rows[at]}; the rows are numbered from 0 to {count - 1}")
    return positions


def reject_first(what: str, array: np.ndarray, wrong: np.ndarray, expected: str) -> None:
    """Raise for the first entry that `wrong` marks, if there is one."""
    if wrong.any():
        place = np.unravel_index(np.argmax(wrong), wrong.shape)
        index = ", ".join(map(str, place))
        raise ValueError(f"{what}[{index}] is {array[place]}; it must be {expected}")
