"""The folders of --proof: the problem that was solved, and its answer with the certificate."""

from pathlib import Path

import numpy as np

from faircenter.cli.export import write_csv
from faircenter.cli.outcome import Selection

# The instance has a column for each value of --one-per, unless that makes more cells than this.
_MOST_CELLS = 10**7


def write_proof(selection: Selection, folder: Path) -> None:
    assert selection.proof is not None
    request, (task, used, solution) = selection.request, selection.proof
    others = sorted(set(task.shared_values) - set(used))
    if len(others) * len(task.members) > _MOST_CELLS:  # Then only those that the answer has.
        seated = {
            (i, it.codes[row]) for i, it in enumerate(task.households) for row in selection.rows
        }
        others = [it for it in others if it in seated]
    # The certificate speaks of the first quotas, so those that its search knew come first.
    task = task.spelled_out([*used, *others])
    problem = task.problem(request.problem.objective)
    problem.group_names = tuple(quota.group for quota in task.quotas)
    problem.save(folder / "instance")
    numbers, rows = request.sites.row_numbers, task.rows(np.arange(problem.n)).tolist()
    lines = ([str(at), str(numbers[row]), request.labels[row]] for at, row in enumerate(rows))
    write_csv(folder / "instance" / "rows.csv", [["facility", "row", "name"], *lines])
    solution.save(folder / "answer")
