"""Which other Snakemakes may live in this directory.

A file lock tells of those on this host only: on Lustre with `localflock`, or NFS with `nolock`, it
succeeds on every node at once. So each Snakemake also leaves a note, until it ends.
"""

import atexit
import fcntl
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from faircenter.suite.running.topology import kernel_name

STATE = Path(".snakemake")
_NOTES = STATE / "faircenter-hosts"


class Others(NamedTuple):
    here: bool  # one lives on this host, or we cannot tell
    elsewhere: list[Path]  # the notes from other hosts, whose writers may or may not live


@contextmanager
def arriving() -> Iterator[Others]:
    """Mark this process as present until it ends. If it is alone, newcomers wait for the block."""
    try:
        _NOTES.mkdir(parents=True, exist_ok=True)
        handle = os.open(STATE / "faircenter.lock", os.O_RDWR | os.O_CREAT, 0o666)
        alone = _lock(handle)
        elsewhere = _exchange_notes(alone)
    except OSError:  # a directory that is only read, say
        yield Others(True, [])
        return
    try:
        yield Others(not alone, elsewhere)
    finally:
        if alone:
            fcntl.flock(handle, fcntl.LOCK_SH)


def _lock(handle: int) -> bool:
    """Take the lock alone if that is possible, and else share it."""
    try:
        fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        with suppress(OSError):  # some cluster file systems have no locks
            fcntl.flock(handle, fcntl.LOCK_SH)
        return False
    return True


def _exchange_notes(alone: bool) -> list[Path]:
    """Ours is written first, so that of two hosts that start at once one sees the other."""
    host, kernel = socket.gethostname(), kernel_name()
    ours = _NOTES / f"{host}@{kernel}@{os.getpid()}"
    ours.touch()
    atexit.register(ours.absolute().unlink, missing_ok=True)
    elsewhere = []
    for note in sorted(set(_NOTES.glob("*@*@*")) - {ours}):
        # A restart keeps the host's name, and a new container keeps its kernel.
        its_host, its_kernel, _ = note.name.rsplit("@", 2)
        if its_host != host and its_kernel != kernel:
            elsewhere.append(note)
        elif alone:
            note.unlink(missing_ok=True)
    return elsewhere


def host_of(note: Path) -> str:
    return note.name.rsplit("@", 2)[0]
