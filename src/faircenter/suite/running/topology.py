"""The CPUs that this process may use: their physical cores, and a container's limits."""

import math
import os
import socket
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

import psutil

ROOT = Path("/")


@dataclass(frozen=True, order=True)
class Core:
    """A physical core. `number` is its lowest logical CPU, and `cpus` are those open to us."""

    socket: int
    number: int
    cpus: tuple[int, ...]


def usable_cores() -> list[Core]:
    """The physical cores open to this process, socket by socket."""
    if not hasattr(os, "sched_getaffinity"):  # macOS tells only how many there are
        logical = os.cpu_count() or 1
        count = psutil.cpu_count(logical=False) or logical
        return [Core(0, core, tuple(range(core, logical, count))) for core in range(count)]
    siblings: dict[tuple[int, int], list[int]] = {}
    for cpu in sorted(os.sched_getaffinity(0)):
        siblings.setdefault(_place(cpu), []).append(cpu)
    return sorted(Core(*place, tuple(cpus)) for place, cpus in siblings.items())


def cores_behind(threads: int) -> float:
    """How many physical cores that many threads of this process have, within its quota."""
    return min(threads, len(usable_cores()), cpu_quota())


def cpu_quota() -> float:
    """The CPUs' worth of time that this process's control groups allow; inf without a limit."""
    quotas = [math.inf]
    for group in control_groups("cpu"):
        version_1 = f"{_read(group / 'cpu.cfs_quota_us')} {_read(group / 'cpu.cfs_period_us')}"
        quota, _, period = (_read(group / "cpu.max") or version_1).partition(" ")
        if quota.isdecimal() and period.isdecimal():  # no limit is "max", or -1
            quotas.append(int(quota) / int(period))
    return min(quotas)


def memory_limits() -> list[int]:
    """The limits of this process's control groups, in bytes."""
    names = ("memory.max", "memory.limit_in_bytes")
    limits = (_read(group / name) for group in control_groups("memory") for name in names)
    return [int(limit) for limit in limits if limit.isdecimal()]


def control_groups(controller: str) -> Iterator[Path]:
    """The folders of this process's group and of all above it, whose limits hold too.

    A container may see its own group as the top one, and the folders named below it not at all.
    """
    for line in _read(ROOT / "proc/self/cgroup").splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            mount = ROOT / "sys/fs/cgroup" / (controller if controllers else "")
            group = PurePosixPath(path.lstrip("/"))
            yield from (mount / folder for folder in (group, *group.parents))


def kernel_name() -> str:
    """The same for all processes of one running system, those in containers included."""
    return _read(ROOT / "proc/sys/kernel/random/boot_id") or socket.gethostname()


def _place(cpu: int) -> tuple[int, int]:
    """The socket and core of a logical CPU. Where the system does not say, it is its own core."""
    folder = ROOT / f"sys/devices/system/cpu/cpu{cpu}/topology"
    package = _read(folder / "physical_package_id")
    # A list such as "0,4" or "0-1", lowest first.
    first = _read(folder / "thread_siblings_list").replace("-", ",").partition(",")[0]
    return int(package or 0), int(first or cpu)


def _read(path: Path) -> str:
    try:
        return path.read_text(errors="replace").strip()
    except OSError:
        return ""
