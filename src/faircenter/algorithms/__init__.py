"""The names of the algorithms. Their code is in `faircenter.solver.algorithms`."""
