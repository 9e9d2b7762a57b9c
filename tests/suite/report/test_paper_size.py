"""Tables and figures go into a two-column paper as they are."""

import random
import re
import string

import pytest
from matplotlib.text import Text
from suite.report.acm import compile_floats
from suite.report.fabricated import loaded, paper_sized, record, saved, sweep
from workdir import ROOT

from faircenter.suite.report.figures import scaling, style
from faircenter.suite.report.figures.chart import compose
from faircenter.suite.report.figures.sweep import chart
from faircenter.suite.report.items import REFERENCES, reference_records
from faircenter.suite.report.render import render, render_reference, render_sweep
from faircenter.suite.report.sweeps.ranking import Sweep
from faircenter.suite.report.tables.latex import to_latex
from faircenter.suite.report.tables.model import Cell, Column, Table


def size_of(pdf):
    """Width and height, in TeX's points."""
    box = re.search(rb"/MediaBox \[ 0 0 (\S+) (\S+) \]", pdf.read_bytes())
    return [round(float(side) * 72.27 / 72, 1) for side in box.groups()]


@pytest.fixture(scope="module")
def redrawn(tmp_path_factory):
    """The folders of the reference results, whose LaTeX and PDF files are not committed."""
    records = {
        tmp_path_factory.mktemp(preset): ROOT / reference_records(preset, hardware)
        for preset, hardware in REFERENCES
    }
    render_reference(records)
    return list(records)


@pytest.mark.long
def test_the_reference_tables_and_figures_fit_acms_page(redrawn, tmp_path):
    assert compile_floats(redrawn, tmp_path) == []


@pytest.mark.long
def test_the_demos_tables_and_figures_fit_acms_page(tmp_path):
    demo = ROOT / "figures/demo"
    if not (demo / "hardware-figure.tex").exists():
        pytest.skip("run `make demo` first")
    assert compile_floats([demo, demo / "desktop"], tmp_path) == []
    assert {size_of(pdf)[0] for pdf in demo.glob("desktop/panels/*.pdf")} == {241}


@pytest.mark.long
def test_many_algorithms_with_long_names_fit_too(tmp_path):
    names = [f"my.package:search-starts={starts}+swap_size=2" for starts in range(14)]
    speeds = {name: (0.001 * 3**place, 0.01 * place) for place, name in enumerate(names)}
    records = [
        row | {"objective": objective, "cpu_seconds": 12345.6}
        for objective in ("median", "means", "center")
        for row in sweep("mine", speeds=speeds)
    ]
    records += [record("table2", name, kind="fair") for name in names]
    runs = saved(records, tmp_path)
    render_sweep("mine", runs, tmp_path / "out")
    for table in ("table2", "table3"):
        render(table, runs, tmp_path / "out")
    assert compile_floats([tmp_path / "out"], tmp_path) == []
    assert {size_of(pdf)[0] for pdf in tmp_path.glob("out/panels/*.pdf")} == {241}


@pytest.mark.long
def test_tables_of_any_shape_and_letters_fit(tmp_path):
    rng = random.Random(0)
    for number, letter in enumerate(string.ascii_letters + "0.,%-_+=()[<–ζ…†‡üδ"):
        cell = Cell(
            letter * rng.randint(3, 6 if letter == "δ" else 12), spread="±0.001" * rng.randint(0, 1)
        )
        columns = [Column("", "", f"group {place // 3}") for place in range(rng.randint(2, 24))]
        rows = [[cell] * len(columns)] * (130 if number % 20 == 0 else 1)
        table = Table(str(number), "", "A caption. " * 20, columns, rows, ["A note. " * 40])
        (tmp_path / f"{number}.tex").write_text(to_latex(table))
    assert compile_floats([tmp_path], tmp_path) == []


@pytest.mark.long
def test_a_reference_figure_fills_a_column_or_the_text_and_its_caption_is_short(redrawn):
    floats = [path for folder in redrawn for path in folder.glob("*.tex")]
    for path in floats:
        latex = path.read_text(encoding="ascii")
        assert len(re.search(r"\\caption\{(.*)\}", latex)[1].split()) <= 65, path
        if pdf := re.search(r"\\includegraphics\{(.*)\}", latex):
            assert size_of(path.with_name(pdf[1]))[0] == (506 if "figure*" in latex else 241)
    assert len(floats) > 50


def test_a_figure_has_no_caption_and_no_text_below_7_points(tmp_path):
    runs = loaded([*paper_sized(), *sweep("mine", datasets=4)], tmp_path)
    charts = [scaling.companion(runs, "figure2"), scaling.chart(runs, "figure3")]
    for whole in (*charts, chart(Sweep.of(runs, "mine"))):
        with style.house_style():
            texts = [text for text in compose(whole.rows).findobj(Text) if text.get_text()]
        assert min(text.get_fontsize() for text in texts) >= 7
        assert max(len(text.get_text()) for text in texts) < 45
