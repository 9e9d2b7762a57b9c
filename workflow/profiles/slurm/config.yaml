# snakemake --profile workflow/profiles/slurm --config preset=paper
# CPUs, memory and wall time come from the rules. Set no `cores` here: it caps the CPUs asked for.
executor: slurm
jobs: 50
local-cores: 2
latency-wait: 60
keep-going: true
# A job that runs out of wall time is submitted again, and goes on from its last finished run.
retries: 20

# Your site's settings; see docs/cluster.md.
# default-resources:
#   slurm_account: my-account
# set-resources:
#   run_desktop: {slurm_partition: short, constraint: haswell}
#   run_compute_node: {slurm_partition: large, constraint: cascadelake}
