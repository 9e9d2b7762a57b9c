# The benchmark suite. docs/workflow.md explains the targets, config/README.md the settings.
from pathlib import Path

from snakemake.utils import min_version

min_version("9.20")

# In a module, `workflow.basedir` would be the importer's folder.
ROOT = Path(f"{workflow.current_basedir}")


configfile: f"{ROOT}/config/config.yaml"


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/run.smk"
include: "workflow/rules/draw.smk"
include: "workflow/rules/instances.smk"


rule all:
    default_target: True
    input:
        expand(f"{OUT}/runs.csv", hardware=HARDWARE),
        [path for item in SUITE.default_items for path in SUITE.outputs(item)],
        COMPARISON if len(HARDWARE) > 1 else [],
        SUITE.groundwork("report"),


onstart:
    begin()


onsuccess:
    print_outcome()


onerror:
    print_error()
