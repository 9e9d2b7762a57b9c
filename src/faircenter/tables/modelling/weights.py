"""A column that says how many each row stands for."""

import numpy as np

from faircenter.tables.errors import DatasetError
from faircenter.tables.parsing.columns import Columns


def read_weights(columns: Columns, name: str) -> np.ndarray:
    table, column = columns.table, columns[columns.table.find(name)]
    column.check_filled()
    if column.kind != "numbers" or column.doubt:
        raise DatasetError(
            column.doubt or f"weights must be numbers, unlike column {column.name!r}"
        )
    weights = columns.values(column)
    if (bad := ~(weights >= 0)).any():
        index = int(bad.argmax())
        number, text = str(table.row_numbers[index]), column.texts[column.codes[index]]
        raise DatasetError(
            f"a weight must be 0 or more, but row {number} has {text!r} "
            f"in column {column.name!r}. Correct that cell, or use "
            f"{table.options.spell('skip_rows', number)}"
        )
    if not weights.any():
        raise DatasetError(f"every weight in column {column.name!r} is 0")
    return weights
