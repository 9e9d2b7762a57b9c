"""From runs.csv to files. The same records always give the same bytes.

Matplotlib and SciPy's statistics take a second to import and the paper's tables need neither, so
they are imported where they are used.
"""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from faircenter.core.checks import check_name
from faircenter.core.files import atomic_path
from faircenter.suite.report.hardware import compare, hardware_table, nothing_to_compare
from faircenter.suite.report.items import ITEMS, figure_files, is_sweep, table_files
from faircenter.suite.report.runs import Run, is_leaderboard, load_runs, made_here, values
from faircenter.suite.report.tables.best_runs import with_all_columns
from faircenter.suite.report.tables.latex import figure_float, to_latex
from faircenter.suite.report.tables.model import Table
from faircenter.suite.report.tables.of_items import TABLES
from faircenter.suite.report.tables.plain import markdown_text, to_csv, to_markdown
from faircenter.suite.report.tables.setup import setup_table

if TYPE_CHECKING:
    from faircenter.suite.report.figures.chart import Chart


def render(item: str, runs_csv: str | Path, out_dir: str | Path) -> None:
    """Write the files of one item of `ITEMS`."""
    check_name("item", item, ITEMS)
    _write_item(item, _load(runs_csv), Path(out_dir))


def render_sweep(name: str, runs_csv: str | Path, out_dir: str | Path) -> None:
    """Write the `sweep_files` of an experiment."""
    _write_sweep(name, _load(runs_csv), Path(out_dir))


def render_all(runs_csv: str | Path, out_dir: str | Path) -> None:
    """Every sweep and the report; and the paper's items, unless there are sweeps alone.

    Of a leaderboard's tracks only the rankings are written, since its page shows the rest.
    """
    runs = _load(runs_csv)
    experiments = values(runs, "experiment")
    sweeps = list(filter(is_sweep, experiments))
    for name in sweeps:
        _write_sweep(name, runs, Path(out_dir), only_ranking=is_leaderboard(runs))
    for item in ["report"] if sweeps and sweeps == experiments else ITEMS:
        _write_item(item, runs, Path(out_dir))


def render_hardware(runs_csvs: Iterable[str | Path], out_dir: str | Path) -> None:
    """Write `HARDWARE_FILES`, which compare each profile in the records with the first."""
    from faircenter.suite.report.figures import profiles

    runs = [run for path in runs_csvs for run in load_runs(path)]
    comparisons = compare(runs)
    _write_chart(profiles.chart(runs, comparisons), Path(out_dir))
    tables = _markdown(*map(hardware_table, comparisons))
    _write(Path(out_dir), {"hardware.md": tables or f"{markdown_text(nothing_to_compare(runs))}\n"})


def render_reference(runs_csvs: Mapping[Path, Path]) -> None:
    """Draw each folder from its records, and compare the profiles of a preset in the first's."""
    presets: dict[tuple[str, ...], list[Path]] = {}
    for folder, runs_csv in runs_csvs.items():
        render_all(runs_csv, folder)
        presets.setdefault(tuple(values(load_runs(runs_csv), "preset")), []).append(folder)
    for folders in presets.values():
        if len(folders) > 1:
            render_hardware([runs_csvs[folder] for folder in folders], folders[0])


def _load(runs_csv: str | Path) -> list[Run]:
    runs = load_runs(runs_csv)
    if len(profiles := values(made_here(runs), "hardware")) > 1:
        raise ValueError(
            f"{runs_csv} mixes the hardware profiles {', '.join(profiles)}; "
            "tables and figures are drawn from one at a time"
        )
    return runs


def _write_item(item: str, runs: list[Run], folder: Path) -> None:
    if item in TABLES:
        for build in TABLES[item]:
            table = build(runs)
            csv = to_csv(_for_programs(table, runs))
            _write_table(table.name, folder, csv, to_markdown(table), to_latex(table))
    elif item == "report":
        from faircenter.suite.report.page import to_html

        _write(folder, {"report.html": to_html(runs)})
    else:
        from faircenter.suite.report.figures import scaling

        _write_chart(scaling.chart(runs, item), folder)
        _write_chart(scaling.companion(runs, item), folder)


def _for_programs(table: Table, runs: list[Run]) -> Table:
    """Programs read table1.csv and table2.csv, so these keep the columns that print has lost."""
    if table.name == "table1":
        return setup_table(runs)
    return with_all_columns(table, runs) if table.name == "table2" else table


def _write_sweep(name: str, runs: list[Run], folder: Path, only_ranking: bool = False) -> None:
    from faircenter.suite.report.figures.sweep import chart
    from faircenter.suite.report.sweeps.problems import problems_table
    from faircenter.suite.report.sweeps.ranking import Sweep
    from faircenter.suite.report.sweeps.ranking_tables import pairs_table, ranking_table
    from faircenter.suite.report.sweeps.summary import summary_table

    # The name comes from the records, and becomes that of files.
    if not re.fullmatch(r"\w[\w-]*", name) or name in {*ITEMS, "runs", "hardware"}:
        raise ValueError(
            f"a sweep cannot be named {name!r}: its files would be misplaced, or replace others"
        )
    sweep = Sweep.of(runs, name)
    ranking, pairs = ranking_table(sweep), pairs_table(sweep)
    with_pairs = _markdown(ranking, *[pairs] * bool(pairs.rows))
    _write_table(ranking.name, folder, to_csv(ranking), with_pairs, to_latex(ranking))
    if only_ranking:
        return
    summary, problems = summary_table(sweep), problems_table(sweep)
    _write_table(name, folder, to_csv(problems), _markdown(summary, problems), to_latex(summary))
    _write_chart(chart(sweep), folder)


def _markdown(*tables: Table) -> str:
    return "\n".join(map(to_markdown, tables))


def _write_table(name: str, folder: Path, csv: str, markdown: str, latex: str) -> None:
    _write(folder, dict(zip(table_files(name), (csv, markdown, latex), strict=True)))


def _write_chart(chart: "Chart", folder: Path) -> None:
    from faircenter.suite.report.figures.chart import encode, is_wide

    singles = {
        f"{chart.name}-{panel.key}.pdf": encode([[panel]], "pdf")[0]
        for panel in chart.panels + chart.extras
    }
    _write(folder / "panels", singles)
    # A panel of earlier records must not pass for one of these.
    for path in (folder / "panels").glob("*.pdf"):
        if path.stem.rpartition("-")[0] == chart.name and path.name not in singles:
            path.unlink()
    latex = figure_float(chart.name, chart.caption, chart.provenance, is_wide(chart.rows))
    contents: list[str | bytes] = [*encode(chart.rows, "pdf", "png"), latex]
    _write(folder, dict(zip(figure_files(chart.name), contents, strict=True)))


def _write(folder: Path, files: Mapping[str, str | bytes]) -> None:
    for name, content in files.items():
        with atomic_path(folder / name) as partial:
            partial.write_bytes(content.encode() if isinstance(content, str) else content)
