"""The benchmark suite: datasets, the plan of runs, their records, and the report.

One run, from config to figure:

1. The Snakefile builds a `Suite`. planning/settings.py lays the config over its preset, and plan.py
   makes runs and packs them into jobs. A run's key is a hash of its instance, algorithm, revision
   or user's code, options, seed and hardware.
2. Each script in workflow/scripts/ calls one function of steps.py. The first has data/prepare.py
   turn a dataset's YAML file into arrays in datasets/prepared/.
3. A job (running/runner.py) takes each run that has no record, in the order of order.py. It loads
   the arrays (instances.py) and forks a child under limits (supervise.py), which calls `solve`
   (task.py) or minds an outside program (program.py).
4. check.py recomputes the seats and the cost, with none of the solvers' code. The record goes to
   results/runs/, which Snakemake does not know and so cannot delete.
5. rows.py joins the plan and the records into runs.csv, and report/render.py draws from that.
"""
