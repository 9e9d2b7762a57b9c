"""The saved instance that outside programs are given."""

import shutil
from pathlib import Path

from faircenter.suite.planning.plan import Job, Run
from faircenter.suite.running.instances import Arrays
from faircenter.suite.running.record_files import RESULTS


class Handout:
    """One folder for a job. It is written again only for another problem, or if it was touched."""

    def __init__(self, preset: str, job: Job) -> None:
        self._folder = Path(RESULTS, "handouts", preset, job.hardware.name, job.name).absolute()
        self._saved: object = None

    def folder_for(self, run: Run, arrays: Arrays) -> Path:
        instance, free = run.instance, run.competitor.kind == "free"
        if self._saved != (instance, free, self._versions()):
            self.remove()
            arrays.problem(instance.k, str(instance.objective), free=free).save(self._folder)
            self._saved = (instance, free, self._versions())
        return self._folder

    def remove(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)

    def _versions(self) -> dict[Path, tuple[int, int]]:
        """A program can set a file's time of modification back, but not its time of change."""
        about = {path: path.lstat() for path in self._folder.glob("*")}
        return {path: (it.st_size, it.st_ctime_ns) for path, it in about.items()}
