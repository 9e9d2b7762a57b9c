"""Signs of life on standard error while work takes long."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

QUIET_SECONDS = 2.0
_TERMINAL_INTERVAL = 0.5
_LOG_INTERVAL = 15.0
_COMPILING = "compiling the solver for this computer; later runs reuse it and start faster"


@contextmanager
def progress(stage: str) -> Iterator[None]:
    """Show the stage and its time so far: in place on a terminal, line by line in a log."""
    done = threading.Event()
    reporter = threading.Thread(target=_report, args=(stage, done), daemon=True)
    reporter.start()
    try:
        yield
    finally:
        done.set()
        reporter.join()


@contextmanager
def compile_notice() -> Iterator[None]:
    """Say why the run is slow, once, if a kernel is not in Numba's cache yet."""
    from numba.core import event

    unsaid = threading.Lock()

    class Notice(event.Listener):
        def on_start(self, _: object) -> None:
            if unsaid.acquire(blocking=False):
                print(_COMPILING, file=sys.stderr, flush=True)

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Notice()):
        yield


def _report(stage: str, done: threading.Event) -> None:
    start, terminal = time.monotonic(), sys.stderr.isatty()
    pause, line = QUIET_SECONDS, ""
    while not done.wait(pause):
        line = f"{stage}: {time.monotonic() - start:.0f} s"
        print(line, end="\r" if terminal else "\n", file=sys.stderr, flush=True)
        pause = _TERMINAL_INTERVAL if terminal else _LOG_INTERVAL
    if terminal and line:
        print(" " * len(line), end="\r", file=sys.stderr, flush=True)
