"""File locks. The system frees them when their holder dies, so none is ever stale."""

import fcntl
import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import groupby
from pathlib import Path

from faircenter.suite.running.topology import Core, cpu_quota, kernel_name, usable_cores


@contextmanager
def locked(path: Path, *, wait: bool = True) -> Iterator[None]:
    """Hold `path` alone. Without `wait`, raise BlockingIOError if another process does."""
    with ExitStack() as stack:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            file = stack.enter_context(path.open("a"))
            fcntl.flock(file, fcntl.LOCK_EX if wait else fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise
        except OSError as error:  # some cluster file systems have no locks
            print(f"going on without the lock {path}: {error}", flush=True)
        yield


@contextmanager
def own_cores(wanted: int) -> Iterator[int]:
    """Wait for cores that no other job of this user holds, move onto them, and yield the threads.

    Each thread has a physical core, unless the machine has too few: the two threads of one core
    share its arithmetic units, so each would slow the other.
    """
    usable = usable_cores()
    cpus = [cpu for core in usable for cpu in core.cpus]
    allowed = max(1, int(min(len(cpus), cpu_quota())))
    pool, threads = usable[:allowed], min(wanted, allowed)
    with ExitStack() as stack:
        while not (cores := _take_cores(pool, min(threads, len(pool)), stack)):
            time.sleep(0.2)
        if hasattr(os, "sched_setaffinity"):
            ranked = sorted((rank, cpu) for core in cores for rank, cpu in enumerate(core.cpus))
            os.sched_setaffinity(0, [cpu for _, cpu in ranked[:threads]])
            stack.callback(os.sched_setaffinity, 0, cpus)
        yield threads


def _take_cores(pool: list[Core], count: int, stack: ExitStack) -> list[Core]:
    # Named by the system too, since a cluster's nodes may share one TMPDIR.
    folder = Path(tempfile.gettempdir()) / f"faircenter-cores-{os.getuid()}-{kernel_name()}"
    sockets = [list(cores) for _, cores in groupby(pool, lambda core: core.socket)]
    # One job chooses at a time, or two could each keep the other from having enough.
    with locked(folder / "choosing"):
        for cores in (*sockets, pool):
            if taken := _lock_free(cores, count, folder, stack):
                return taken
    return []


def _lock_free(cores: list[Core], count: int, folder: Path, stack: ExitStack) -> list[Core]:
    """Lock `count` of the cores until `stack` closes, or none."""
    taken: list[Core] = []
    with ExitStack() as held:
        for core in cores:
            with suppress(BlockingIOError):
                held.enter_context(locked(folder / str(core.number), wait=False))
                taken.append(core)
            if len(taken) == count:
                stack.enter_context(held.pop_all())
                return taken
    return []
