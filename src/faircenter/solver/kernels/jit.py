"""The decorators that every compiled loop uses."""

import hashlib
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])

_KERNEL_IMPORT = re.compile(rb"^from faircenter\.solver\.kernels\.(\w+) import", re.MULTILINE)


@cache
def _source_digest(path: Path) -> str:
    """A hash of a file and, through their own hashes, of the kernel files that it imports."""
    source = path.read_bytes()
    names = (name.decode() for name in _KERNEL_IMPORT.findall(source))
    imported = "".join(_source_digest(Path(__file__).with_name(f"{name}.py")) for name in names)
    return hashlib.sha256(source + imported.encode()).hexdigest()


def _compile(function: Function, **options: Any) -> Function:
    options |= {"nogil": True, "error_model": "numpy"}
    try:
        compiled = njit(cache=True, **options)(function)
        if compiled is not function:  # NUMBA_DISABLE_JIT hands the function back
            # numba watches the function's own file alone, and would keep stale inlined code.
            stamp = _source_digest(Path(function.__code__.co_filename))
            compiled._cache._cache_file._source_stamp = stamp
    except (RuntimeError, OSError):  # no writeable place for the cache, or no source to key it on
        compiled = njit(**options)(function)
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    """Compile on first use, cache on disk, and release the GIL."""
    return _compile(function)


def summing_kernel(function: Function) -> Function:
    """A kernel whose sums may be reordered, which lets the compiler vectorize them."""
    return _compile(function, fastmath={"reassoc", "contract", "nsz", "nnan"})


def inlined(function: Function) -> Function:
    """A helper that is always compiled into its caller, so that its values stay in registers."""
    # Without reference counts, which would be atomic operations in the innermost loop.
    options: dict[str, Any] = {"forceinline": True, "error_model": "numpy", "_nrt": False}
    return cast(Function, njit(**options)(function))
