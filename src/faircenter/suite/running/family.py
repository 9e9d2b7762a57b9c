"""The processes that a run starts, including those that detach themselves from it."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil

_PR_SET_CHILD_SUBREAPER = 36


def descendants() -> list[psutil.Process]:
    return psutil.Process().children(recursive=True)


@contextmanager
def leaving_no_process() -> Iterator[None]:
    """At the end, kill every process below this one that was not there at the start.

    On Linux an orphan is handed to this process instead of to init, so a daemon is found too.
    """
    earlier = set(descendants())
    _adopt_orphans(True)
    try:
        yield
    finally:
        # One may start another just before it dies.
        while strays := [it for it in descendants() if it not in earlier and _killed(it)]:
            for process in strays:
                with suppress(ChildProcessError):
                    os.waitpid(process.pid, 0)
        _adopt_orphans(False)


def _killed(process: psutil.Process) -> bool:
    try:
        process.kill()
    except psutil.Error:  # it has gone, or is another user's
        return False
    return True


def _adopt_orphans(on: bool) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, *map(ctypes.c_ulong, (on, 0, 0, 0)))
