"""The benchmark suite: datasets, the plan of runs, their records, and the report."""
