"""Records of earlier releases on tables that they read wrongly, such as places or survey exports.

Most tables give the same points as then, so dataset files kept their fingerprints and records.
"""

from faircenter.suite.planning.plan import Run
from faircenter.suite.running.check import check_answer
from faircenter.suite.running.forking import fork_safe
from faircenter.suite.running.instances import load_arrays
from faircenter.suite.running.record_files import Record, record_paths


def unless_misread(run: Run, record: Record | None) -> Record | None:
    """The record, or None after setting the run's files aside if today's points contradict it."""
    spec = run.instance.spec
    if not record or not spec or spec.preparation != "standard":
        return record
    if spec.recipe or spec.source.format != "table" or fork_safe(lambda: _fits(run, record)):
        return record
    for path in record_paths(run):
        path.replace(path.with_suffix(".misread"))
    print(f"{run}: its table is now read differently, so it runs again")
    return None


def _fits(run: Run, record: Record) -> bool:
    instance = run.instance
    try:
        arrays = load_arrays(instance, run.hardware.memory_mb)
    except (ValueError, MemoryError):  # with no points there is nothing to hold against it
        return True
    now = arrays.columns()
    if any(record.get(size, now[size]) != now[size] for size in "nd"):
        return False
    if record["status"] != "ok":
        return True
    checked = check_answer(record, arrays, instance.k, run.competitor.kind, instance.objective)
    return checked["status"] == "ok"
