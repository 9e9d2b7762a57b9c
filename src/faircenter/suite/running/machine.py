"""What a record says about the machine and the software that made it."""

import hashlib
import platform
import subprocess
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

import psutil

from faircenter.suite.running.topology import memory_limits

_PACKAGES = ("faircenter", "numba", "numpy", "scikit-learn", "scipy")
_NOT_MEASURED = ("suite", "cli", "estimator.py", "records.py")
_MEASURED_IN_SUITE = (("suite", "data"), ("suite", "peers"))


def machine_memory_mb() -> int:
    return min([psutil.virtual_memory().total, *memory_limits()]) // 2**20


def provenance(root: Path) -> dict[str, Any]:
    return {"commit": _commit(root), "cpu": _cpu(), **software()}


def software(package: Path = Path(__file__).parents[2]) -> dict[str, Any]:
    """The package versions, and a hash of the library code that a run can depend on."""
    versions = {"python": platform.python_version()} | {name: version(name) for name in _PACKAGES}
    library = hashlib.sha256()
    for path in sorted(package.rglob("[!.]*.py")):
        parts = path.relative_to(package).parts
        if parts[0] not in _NOT_MEASURED or parts[:2] in _MEASURED_IN_SUITE:
            library.update(path.read_bytes())
    return {"versions": versions, "library": library.hexdigest()[:24]}


def made_with(record: dict[str, Any], present: dict[str, Any]) -> bool:
    """Whether this `software()` made the record. A peer's own version is in its runs' keys."""
    same_packages = present["versions"].items() <= record.get("versions", {}).items()
    return same_packages and record.get("library") == present["library"]


def _cpu() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return " ".join(line.partition(":")[2].split())
    return platform.processor() or platform.machine()


def _commit(root: Path) -> str:
    """The checkout's commit, with "-dirty" if tracked files differ; empty outside a checkout."""
    if not (root / ".git").exists():
        return ""
    git = ["git", "--no-optional-locks", "-C", str(root)]
    try:
        commit = subprocess.check_output([*git, "rev-parse", "--short=12", "HEAD"], text=True)
        changes = subprocess.check_output([*git, "status", "--porcelain", "-uno"])
    except (OSError, subprocess.CalledProcessError):
        return ""
    return commit.strip() + ("-dirty" if changes else "")
