"""From the settings to the runs, and the jobs that hold them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from faircenter.algorithms.table import ALGORITHMS
from faircenter.core.checks import check_name
from faircenter.suite.planning.competitors import Competitor, resolve
from faircenter.suite.planning.grids import Entry, objectives_of, portions
from faircenter.suite.planning.runs import Instance, Job, Run, digest
from faircenter.suite.planning.settings import Hardware, Settings

__all__ = ["SYNTHETIC_DIMENSION", "Instance", "Job", "Run", "digest", "plan_jobs"]

SYNTHETIC_DIMENSION = 5

# Where an algorithm that the preset does not know is measured, besides any sweep with a set.
_OPEN_EXPERIMENTS = ("table2", "figure4")


def plan_jobs(settings: Settings) -> list[Job]:
    for name in (*(settings.algorithms or ()), *settings.add_algorithms, *settings.variants):
        resolve(name, settings)
    jobs = [job for name in settings.experiments for job in _jobs(name, settings) if job.runs]
    if settings.algorithms and not jobs:
        _refuse_idle_filter(settings)
    for (name, _), count in Counter((job.name.lower(), job.hardware.name) for job in jobs).items():
        if count > 1:
            raise ValueError(f"two jobs would be named {name}; rename the sweep or the dataset")
    return [replace(job, after=_witnesses(job, jobs)) for job in jobs]


def _refuse_idle_filter(settings: Settings) -> None:
    """With no run at all, empty files would take the place of runs.csv and the report."""
    jobs = plan_jobs(replace(settings, algorithms=None))
    if listed := {run.competitor.name: None for job in jobs for run in job.runs}:
        raise ValueError(
            f"algorithms={','.join(settings.algorithms or ())} leaves nothing to run. It narrows "
            f"the experiments' own lists, which have: {', '.join(listed)}"
        )


def _jobs(experiment: str, settings: Settings) -> Iterator[Job]:
    objectives = objectives_of(experiment, settings.experiments[experiment])
    competitors = {it: _competitors(experiment, it, settings) for it in objectives}
    for name, entry, instances in portions(experiment, settings):
        timeout = min(settings.timeout, float(entry.get("timeout", settings.timeout)))
        repeats = range(int(entry.get("seeds", 1)))
        for profile in settings.hardware.values():
            hardware = _cut_down(profile, entry)
            runs = [
                Run(instance, competitor, hardware, timeout, repeat)
                for instance in instances
                for repeat, competitor in product(repeats, competitors[instance.objective])
            ]
            yield Job(name, experiment, hardware, runs)


def _cut_down(profile: Hardware, entry: Entry) -> Hardware:
    threads = min(profile.threads, int(entry.get("threads", profile.threads)))
    memory_mb = min(profile.memory_mb, int(entry.get("memory_mb", profile.memory_mb)))
    return Hardware(profile.name, threads, memory_mb)


def _witnesses(job: Job, jobs: list[Job]) -> tuple[Job, ...]:
    """Table 3 scores the answers of `table2` against the proofs of `optima`."""
    if job.experiment != "optima":
        return ()
    wanted = (f"table2-{job.specs[0].name}", job.hardware.name)
    return tuple(other for other in jobs if (other.name, other.hardware.name) == wanted)


def _competitors(experiment: str, objective: str | None, settings: Settings) -> list[Competitor]:
    entry = settings.experiments[experiment]
    names = _listed(entry, objective)
    options = entry.get("options", {})
    for name in options:
        check_name(f"algorithm in the options of {experiment}", name, [*names, *ALGORITHMS])
    if settings.algorithms is not None:
        names = [name for name in names if name in settings.algorithms]
    if experiment in _OPEN_EXPERIMENTS or experiment in settings.sets:
        names += _joining(experiment, settings)
    competitors = [
        resolve(name, settings, options.get(name), objective) for name in dict.fromkeys(names)
    ]
    for it in competitors:
        if (it.kind == "feasibility") != (experiment == "figure2"):
            raise ValueError(
                f"{it.name} cannot run in {experiment}: figure2 takes the feasibility methods, "
                "and the other experiments take clustering algorithms"
            )
    return competitors


def _listed(entry: Entry, objective: str | None) -> list[str]:
    left_out = [check_name("algorithm", name, ALGORITHMS) for name in entry.get("except", ())]
    able = [name for name, it in ALGORITHMS.items() if (objective or "median") in it.objectives]
    everything = [name for name in able if name not in left_out]
    return [name for it in entry["algorithms"] for name in (everything if it == "all" else [it])]


def _joining(experiment: str, settings: Settings) -> list[str]:
    chosen = [resolve(name, settings) for name in settings.algorithms or ()]
    joining = [
        it.name
        for it in chosen
        if it.is_outside or it.command or (experiment == "table2" and it.kind != "feasibility")
    ]
    return joining + settings.add_algorithms
