import os
import re
import sys
from pathlib import Path

from faircenter.suite.as_module import add_handlers, is_first_reading, is_module, settle_config
from faircenter.suite.messages import (
    RESUME,
    config_warnings,
    missing_message,
    outcome_message,
    outdated_message,
    reused_message,
    start_progress,
)
from faircenter.suite.patches import let_scheduler_rest
from faircenter.suite.planning.plan import digest
from faircenter.suite.recovery import ready_records, recover
from faircenter.suite.suite import EXPORTED, Suite, prepared_note
from faircenter.suite.data.spec import READER_VERSION
from faircenter.suite.report.items import HARDWARE_FILES, REFERENCES, reference_records

# With --sdm conda the jobs have other packages than this process, so only the code is compared.
SAME_PACKAGES = not any(str(it) == "conda" for it in workflow.deployment_settings.deployment_method)

try:
    settle_config(workflow, config, ROOT)
    SUITE = Suite(config, ROOT)
    IN_CHARGE = workflow.is_main_process and is_first_reading(workflow, config)
    if IN_CHARGE:
        WARNINGS = config_warnings(SUITE)
        for warning in WARNINGS:
            print(warning, file=sys.stderr)
        recover(SUITE, workflow)
        # Said here too, because no handler runs when there is nothing to be done.
        if outdated := outdated_message(SUITE, SUITE.jobs, SAME_PACKAGES):
            print(outdated, file=sys.stderr)
except (ValueError, OSError) as error:
    sys.exit(f"faircenter: {error}")

# Every forked run starts new OpenBLAS workers. By default they spin while idle, on the run's cores.
os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")

PRESET = SUITE.settings.preset
HARDWARE = SUITE.settings.hardware
OUT = f"figures/{PRESET}/{{hardware}}"
COMPARISON = [f"figures/{PRESET}/{file}" for file in HARDWARE_FILES]
ENVIRONMENT = f"{ROOT}/environment.yml"
# How far each job of this call is.
PROGRESS = []


def one_of(names):
    """A pattern for a wildcard. With no names it matches nothing."""
    return "|".join(map(re.escape, names)) or "(?!)"


wildcard_constraints:
    hardware=one_of(HARDWARE),
    job="[^/]+",
    stamp="[0-9a-f]+",


def run_rule_name(profile):
    return re.sub(r"\W", "_", f"run_{profile.name}")


def memory_of(profile):
    return lambda wildcards: SUITE.job(profile.name, wildcards.job).hardware.memory_mb


def captioned(path, item):
    """Mark an output for `snakemake --report`, which shows each item in one format."""
    suffix = Path(path).suffix
    if suffix not in (".png", ".csv", ".html"):
        return path
    categories = {".png": "Figures", ".csv": "Tables", ".html": "Whole report"}
    labels = {"item": item} if item == "hardware" else {"item": item, "hardware": "{hardware}"}
    return report(
        path,
        caption=f"../report/{'sweep' if item in SUITE.settings.sweeps else item}.rst",
        category={"hardware": "Hardware", "runs": "Records"}.get(item, categories[suffix]),
        labels=labels,
    )


def reference_runs():
    """For each folder to redraw, the working directory's records, or else the checkout's."""
    records = {folder: Path(reference_records(*key)) for key, folder in REFERENCES.items()}
    base = Path() if any(path.exists() for path in records.values()) else ROOT
    paths = {folder: base / path for folder, path in records.items()}
    return {folder: path for folder, path in paths.items() if path.exists()}


def jobs_among(snakemake_jobs):
    return SUITE.jobs_writing(file for job in snakemake_jobs for file in job.output)


def missing_datasets():
    files = {str(file) for job in workflow.dag.jobs for file in job.output}
    names = [it for it in SUITE.settings.datasets if str(prepared_note(it)) in files]
    return missing_message(jobs_among(workflow.dag.jobs), names)


def begin():
    let_scheduler_rest(workflow)
    jobs = jobs_among(workflow.dag.jobs)
    ready_records(SUITE, jobs)
    PROGRESS[:] = start_progress(SUITE, jobs, jobs_among(workflow.dag.needrun_jobs()))


def print_outcome():
    jobs = jobs_among(workflow.dag.jobs)
    if jobs:
        print(outcome_message(SUITE, jobs), file=sys.stderr)
    if reused := reused_message(PROGRESS):
        print(reused, file=sys.stderr)
    # Said again, because Snakemake's own output has pushed them off the screen.
    for warning in WARNINGS:
        print(warning, file=sys.stderr)
    if outdated := outdated_message(SUITE, jobs, SAME_PACKAGES):
        print(outdated, file=sys.stderr)
    if missing := missing_datasets():
        sys.exit(missing)


def print_error():
    print(missing_datasets(), RESUME, sep="\n", file=sys.stderr)


if IN_CHARGE and is_module(workflow):
    add_handlers(workflow, onstart=begin, onsuccess=print_outcome, onerror=print_error)
