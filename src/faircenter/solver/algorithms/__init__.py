"""One file for each algorithm that `faircenter.algorithms.table` names."""
