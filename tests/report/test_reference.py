"""The committed reference run: stored records that every release must still read and draw."""

from pathlib import Path

import pytest

from faircenter.records import read_runs
from faircenter.report.items import ITEMS
from faircenter.report.render import render

REFERENCE = Path(__file__).parents[2] / "figures" / "reference"


def test_every_run_finished_and_certified_proved_its_gap():
    runs = read_runs(REFERENCE / "runs.csv")
    assert set(runs.status) == {"ok"}
    assert not runs.cut_short.any()
    proved = runs[runs.algorithm == "certified"]
    assert proved[proved.experiment == "table2"].dataset.nunique() == 17
    assert (proved.lower_bound >= 0.99 * proved.cost).all()


@pytest.mark.parametrize("table", ["table1", "table2", "table3"])
def test_the_committed_tables_are_what_the_records_give(table, tmp_path):
    render(table, REFERENCE / "runs.csv", tmp_path)
    for name in ITEMS[table]:
        assert (tmp_path / name).read_bytes() == (REFERENCE / name).read_bytes()
