import re
import sys
from pathlib import Path

from faircenter.bench.messages import RESUME, missing_message, outcome_message, start_progress
from faircenter.bench.recovery import forget_failures, recover
from faircenter.bench.suite import Suite, prepared_note
from faircenter.report.items import HARDWARE_FILES, ITEMS

try:
    SUITE = Suite(config, workflow.basedir)
    if workflow.is_main_process:
        recover(SUITE)
except (ValueError, OSError) as error:
    sys.exit(f"faircenter: {error}")

PRESET = SUITE.settings.preset
HARDWARE = SUITE.settings.hardware
OUT = f"figures/{PRESET}/{{hardware}}"
FILES = [file for files in ITEMS.values() for file in files]
COMPARISON = [f"figures/{PRESET}/{file}" for file in HARDWARE_FILES]
ENVIRONMENT = f"{workflow.basedir}/environment.yml"


wildcard_constraints:
    hardware="|".join(map(re.escape, HARDWARE)),
    job="[^/]+",
    stamp="[0-9a-f]+",


def captioned(path, item):
    """Mark an output for `snakemake --report`, which shows each item in one format."""
    suffix = Path(path).suffix
    if suffix not in (".png", ".csv", ".html"):
        return path
    categories = {".png": "Figures", ".csv": "Tables", ".html": "Whole report"}
    labels = {"item": item} if item == "hardware" else {"item": item, "hardware": "{hardware}"}
    return report(
        path,
        caption=f"../report/{item}.rst",
        category={"hardware": "Hardware", "runs": "Records"}.get(item, categories[suffix]),
        labels=labels,
    )


def reference_runs(_):
    """The working directory's reference records, or else the checkout's."""
    path = Path("figures", "reference", "runs.csv")
    return path if path.exists() else Path(workflow.basedir, path)


def jobs_in_graph():
    return SUITE.jobs_writing(file for job in workflow.dag.jobs for file in job.output)


def print_outcome():
    jobs = jobs_in_graph()
    print(outcome_message(SUITE, jobs), file=sys.stderr)
    if missing := missing_message(jobs):
        sys.exit(missing)


def print_error():
    print(missing_message(jobs_in_graph()), RESUME, sep="\n", file=sys.stderr)
