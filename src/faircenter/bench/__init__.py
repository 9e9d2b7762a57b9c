"""The benchmark harness: plan the runs, supervise each, check its answer and keep its record."""
