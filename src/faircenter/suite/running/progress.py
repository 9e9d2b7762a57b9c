"""Jobs note where they are in small files; Snakemake's own process reads them and prints a line.

So the terminal shows the same whether the jobs run here or on a cluster.
"""

import json
import re
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

from faircenter.suite.planning.plan import Job
from faircenter.suite.running.record_files import RESULTS

_BEAT_SECONDS = 10
_PRINT_SECONDS = 5
_REPEAT_SECONDS = 30
_SILENT_SECONDS = 300
_MOST_SHOWN = 3


class Progress:
    def __init__(self, preset: str, job: Job) -> None:
        self.job = job
        self.reused = 0  # runs that had a record when the workflow began
        self._path = Path(RESULTS, "progress", preset, job.hardware.name, f"{job.name}.json")
        self._note: tuple[int, str | None, float] = (0, None, 0.0)
        self._written = 0.0

    def update(self, done: int, running: str | None) -> None:
        self._note = (done, running, time.time())
        self._write()

    def beat(self) -> None:
        """Show that the job is still alive."""
        if time.time() - self._written > _BEAT_SECONDS:
            self._write()

    def read(self) -> tuple[int, str | None]:
        """The runs done, and what is running."""
        with suppress(OSError, ValueError):
            self._note, self._written = json.loads(self._path.read_text())
        done, running, since = self._note
        if running is None or time.time() - self._written > _SILENT_SECONDS:
            return done, None
        place = f"{self.job.hardware.name} {self.job.experiment}"
        return done, f"{place}: {running} ({max(0, time.time() - since):.0f} s)"

    def _write(self) -> None:
        self._written = time.time()
        with suppress(OSError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._path.write_text(json.dumps([self._note, self._written]))


def progress_line(jobs: list[Progress]) -> tuple[int, str]:
    notes = [job.read() for job in jobs]
    done = sum(count for count, _ in notes)
    running = [text for _, text in notes if text]
    if len(running) > _MOST_SHOWN:
        running[_MOST_SHOWN:] = [f"and {len(running) - _MOST_SHOWN} more"]
    total = sum(len(it.job.runs) for it in jobs)
    reused = sum(it.reused for it in jobs)
    count = f"{done:,} of {total:,} runs done" + (f" ({reused:,} reused)" if reused else "")
    return done, " | ".join([count, *running])


def show_progress(jobs: list[Progress]) -> None:
    """Print in the background until every run is done."""
    threading.Thread(target=_keep_printing, args=(jobs,), daemon=True).start()


def _keep_printing(jobs: list[Progress]) -> None:
    total = sum(len(it.job.runs) for it in jobs)
    done, shown, shown_at = -1, "", 0.0
    while done < total:
        done, line = progress_line(jobs)
        state = re.sub(r"\(\d+ s\)", "", line)
        if state != shown or time.monotonic() - shown_at >= _REPEAT_SECONDS:
            print(line, file=sys.stderr, flush=True)
            shown, shown_at = state, time.monotonic()
        time.sleep(_PRINT_SECONDS)
