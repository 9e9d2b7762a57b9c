"""Keeps a job's process fit to fork. It imports no numba, which reads its threads on import."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Result = TypeVar("Result")


def fork_safe(function: Callable[[], Result]) -> Result:
    """Call on a thread that then ends.

    OpenMP and HiGHS keep workers for the thread that used them, and a fork of that thread would
    wait for workers that it does not have.
    """
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(function).result()
