import csv

import pytest

from faircenter.cli.export import _as_text
from faircenter.records import FORMAT_VERSION, read_runs, write_runs
from faircenter.suite.report.tables.plain import _spreadsheet_text


@pytest.mark.parametrize("sign", "=+-@＝＋－＠")
def test_every_csv_writer_keeps_a_formula_as_text(sign, tmp_path):
    formula, path = f"{sign}SUM(A1)", tmp_path / "runs.csv"
    write_runs([{"format_version": FORMAT_VERSION, "status": "error", "message": formula}], path)
    (stored,) = csv.DictReader(path.read_text(encoding="utf-8").splitlines())
    assert stored["message"] == _as_text(formula) == _spreadsheet_text(formula) == f"'{formula}"
    assert read_runs(path).message[0] == formula
