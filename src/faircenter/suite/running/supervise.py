"""One run in a forked child, held to its time and memory from outside.

The child shares the parent's imports, compiled code and instance without a copy, and whatever it
caches or damages dies with it.
"""

import faulthandler
import json
import os
import resource
import select
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

import psutil

from faircenter.suite.running.watchdog import Watchdog, kill_group, kill_run

Outcome = dict[str, Any]
# A task calls its argument when its untimed set-up is over.
Task = Callable[[Callable[[], None]], Outcome]

POLL_SECONDS = 0.02
FAMILY_POLL_SECONDS = 0.5
MB = 2**20

_SETUP_SECONDS = 300
# For a delegated task to kill its process at the limit, and to report.
_GRACE_SECONDS = 30
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGKILL)


@dataclass(frozen=True)
class Limits:
    seconds: float
    memory_mb: int
    threads: int


def supervise(
    task: Task,
    limits: Limits,
    watchdog: Watchdog,
    tick: Callable[[], None] = lambda: None,
    *,
    delegated: bool = False,
) -> Outcome:
    """The task's outcome with `peak_mb`, or a `status` and `message` that say why there is none.

    delegated: the task measures another process and holds it to the limits. It is itself only
    kept from hanging.
    """
    child = _Child(task, watchdog, delegated)
    try:
        outcome = child.follow(limits, tick)
    finally:
        child.end()
        watchdog.release()
    outcome = outcome or cause_of_death(child.exit_code, child.peak_mb, limits)
    if child.peak_mb > limits.memory_mb:
        outcome = over_memory(child.peak_mb, limits)
    peak = {} if delegated else {"peak_mb": round(child.peak_mb, 1)}
    return {"seconds": child.seconds, **outcome, **peak}


def over_memory(peak_mb: float, limits: Limits) -> Outcome:
    message = f"used {peak_mb:.0f} MB, more than the limit of {limits.memory_mb} MB"
    return {"status": "out_of_memory", "message": message}


def cause_of_death(exit_code: int, peak_mb: float, limits: Limits) -> Outcome:
    """`exit_code` is minus the signal's number for a process that died of one."""
    if exit_code >= 0:
        return {"status": "error", "message": f"exited with code {exit_code}"}
    number = -exit_code
    if number in _STOP_SIGNALS:
        # A scheduler that cancels a job may reach the run first. That is no failure of the
        # run, so give the same signal time to reach this process before anything is recorded.
        time.sleep(2)
    if number == signal.SIGKILL and peak_mb > limits.memory_mb / 2:
        return {"status": "out_of_memory", "message": "killed by the system"}
    return {"status": "error", "message": f"died of signal {number}: {signal.strsignal(number)}"}


def peak_mb_of(usage: resource.struct_rusage) -> float:
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / MB


class _Child:
    def __init__(self, task: Task, watchdog: Watchdog, delegated: bool) -> None:
        sys.stdout.flush()
        sys.stderr.flush()
        self._reader, writer = os.pipe()
        self._pid = os.fork()
        if self._pid == 0:
            _serve(task, writer, watchdog)
        os.close(writer)
        self._family = [psutil.Process(self._pid)]
        self._since = self._family_seen = time.monotonic()
        self._received = bytearray()
        self._answered = False
        self._delegated = delegated
        self.exit_code = 0
        self.seconds = 0.0
        self.peak_mb = 0.0

    def follow(self, limits: Limits, tick: Callable[[], None]) -> Outcome | None:
        """Wait for the answer or a limit. The child sends one line to start the clock, then one."""
        while self._read():
            if self._received.count(b"\n") == 2:
                self._answered = True
                return json.loads(self._received)
            elapsed = time.monotonic() - self._since
            if self._received:
                self.seconds = elapsed
            elif elapsed > _SETUP_SECONDS:
                return {"status": "error", "message": f"not started after {_SETUP_SECONDS} s"}
            if self.seconds > limits.seconds + _GRACE_SECONDS * self._delegated:
                return {"status": "timeout", "message": f"killed after {limits.seconds:g} s"}
            if not self._delegated:
                self.peak_mb = max(self.peak_mb, self._memory_mb())
            if self.peak_mb > limits.memory_mb:
                return {"status": "out_of_memory"}
            tick()
        return None

    def end(self) -> None:
        if self._answered:
            kill_group(self._pid)
        else:
            kill_run(self._pid)
        for process in self._family[1:]:
            with suppress(psutil.Error):
                process.kill()
        _, status, usage = os.wait4(self._pid, 0)
        os.close(self._reader)
        self.exit_code = os.waitstatus_to_exitcode(status)
        if not self._delegated:
            self.peak_mb = max(self.peak_mb, peak_mb_of(usage))

    def _read(self) -> bool:
        """Take what the child sends within one poll; False once it has died."""
        # Asked first, so that what it sent before dying is still read. Its own children can keep
        # the pipe open.
        dead = self._family[0].status() == psutil.STATUS_ZOMBIE
        if not select.select([self._reader], [], [], POLL_SECONDS)[0]:
            return not dead
        data = os.read(self._reader, 2**16)
        if not self._received:
            self._since = time.monotonic()
        self._received += data
        return bool(data)

    def _memory_mb(self) -> float:
        with suppress(psutil.Error):
            if time.monotonic() - self._family_seen > FAMILY_POLL_SECONDS:
                self._family_seen = time.monotonic()
                self._family[1:] = self._family[0].children(recursive=True)
        total = 0
        for process in self._family:
            with suppress(psutil.Error):
                # Workers share pages with the run, so only their own ones count.
                is_run = process.pid == self._pid
                total += process.memory_info().rss if is_run else process.memory_full_info().uss
        return total / MB


def _serve(task: Task, writer: int, watchdog: Watchdog) -> NoReturn:
    started = False

    def start() -> None:
        nonlocal started
        if not started:
            started = True
            os.write(writer, b"\n")

    try:
        watchdog.enrol()
        faulthandler.enable(2)
        with suppress(OSError):  # when the machine runs out of memory, the run goes, not the job
            Path("/proc/self/oom_score_adj").write_text("1000")
        line = json.dumps(task(start))
        start()
        with suppress(OSError):
            sys.stdout.flush()
            sys.stderr.flush()
        with os.fdopen(writer, "w") as pipe:
            pipe.write(f"{line}\n")
    finally:
        os._exit(1)
