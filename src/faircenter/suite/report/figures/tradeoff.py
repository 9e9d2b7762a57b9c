"""A sweep's figure: distance from the bound against seconds, two profiles, and the way there."""

import math
from collections.abc import Mapping
from statistics import median
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from faircenter.suite.report.figures import style
from faircenter.suite.report.figures.anytime import draw_anytime
from faircenter.suite.report.figures.labels import name_marks
from faircenter.suite.report.figures.panel import SHORTEST_TIME
from faircenter.suite.report.figures.performance import (
    draw_cost_profile,
    draw_progress,
    draw_time_profile,
)
from faircenter.suite.report.figures.style import Look
from faircenter.suite.report.runs import Run, select
from faircenter.suite.report.seeds import runs_of
from faircenter.suite.report.sweeps.anytime import is_traced
from faircenter.suite.report.sweeps.cases import (
    Case,
    attempted,
    cases_of,
    drawn_contests,
    median_spot,
    quota_words,
)
from faircenter.suite.report.wording import algorithms_in, counted, figures, label, tally

_CONTEST_HEIGHT = 3.1  # inches
_ANYTIME_HEIGHT = 2.0
# With more problems than this, marks and bars are fainter, lest they hide the medians.
_FEW_PROBLEMS = 12


def draw(runs: list[Run], sweep: str) -> Figure:
    shown = drawn_contests(cases_of(runs, sweep))
    own = [run for cases in shown for case in cases for run in runs_of(case.rivals)]
    traced = any(map(is_traced, shown))
    heights = [_CONTEST_HEIGHT / 2] * 2 + [_ANYTIME_HEIGHT] * traced
    figure = Figure(figsize=(style.WIDTH, sum(heights) * len(shown) + 0.3), layout="constrained")
    looks = style.looks(algorithms_in(own))
    rows = heights * len(shown) or [1]
    grid = figure.add_gridspec(len(rows), 2, width_ratios=[1.6, 1], height_ratios=rows)
    for at, cases in enumerate(shown):
        top = at * len(heights)
        present = {name: look for name, look in looks.items() if attempted(cases, name)}
        _draw_tradeoff(figure.add_subplot(grid[top : top + 2, 0]), cases, present)
        upper, lower = (figure.add_subplot(grid[top + row, 1]) for row in (0, 1))
        if traced:
            draw_anytime(figure.add_subplot(grid[top + 2, :]), cases, present)
        if len(present) == 1:
            draw_progress(upper, lower, cases, *present.popitem())
        else:
            draw_time_profile(upper, cases, present)
            draw_cost_profile(lower, cases, present)
    style.legend(figure, {_legend_name(own, name): look for name, look in looks.items()})
    return figure


def _legend_name(runs: list[Run], algorithm: str) -> str:
    unfinished = tally(select(runs, algorithm=algorithm, finished=False))
    return label(algorithm) + (f" ({unfinished})" if unfinished else "")


def _draw_tradeoff(axes: Axes, cases: list[Case], looks: Mapping[str, Look]) -> None:
    # Random centres take no time worth showing, and would squeeze the others into a corner.
    rivalled = any(it.row[name].answered for it in cases for name in it.rivals if name != "random")
    floor = "random" if rivalled else ""
    no_answer = _draw_axes(axes, cases, floor)
    marks = {}
    for name, look in looks.items():
        own = attempted(cases, name)
        seconds, distance = median_spot(own, name)
        if name == floor:
            _draw_floor(axes, min(distance, no_answer), look)
            continue
        _draw_problems(axes, own, name, look, no_answer)
        x, y = min(max(seconds, SHORTEST_TIME), axes.get_xlim()[1]), min(distance, no_answer)
        axes.scatter(x, y, 85, look.color, marker=look.marker, ec="white", zorder=4, clip_on=False)
        time = f"\n{figures(seconds, 2)} s" if seconds < math.inf else ""
        marks[label(name) + time] = x, y, look
    name_marks(axes, marks)
    problems = f"{counted(len(cases), 'problem')} {quota_words(cases)}"
    axes.set_title(f"{problems}: lower left is better", loc="left")


def _draw_floor(axes: Axes, distance: float, look: Look) -> None:
    axes.axhline(distance, color=look.color, linestyle=look.linestyle)
    across = axes.get_yaxis_transform()
    axes.text(0.01, distance, "random centres", transform=across, va="bottom", color=style.GREY)


def _draw_axes(axes: Axes, cases: list[Case], floor: str) -> float:
    """Returns the height at which problems without an answer are drawn."""
    rivals = [(case.best, seeds) for case in cases for seeds in case.rivals.values()]
    timed = [run for _, seeds in rivals for run in seeds.runs if run.algorithm != floor]
    seconds = [_seconds(run) for run in timed if run.seconds or run.ok]
    axes.set(xscale="log", xlim=(min(seconds) / 2.5, max(seconds) * 2.5), xlabel="seconds")
    style.label_log_axis(axes.xaxis)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda at, _: figures(at, 1)))
    bounded = {best.lower_bound is not None for best, _ in rivals if best.cost is not None}
    reference = "cost found" if True not in bounded else "bound" + " or cost" * (False in bounded)
    axes.set_ylabel(f"distance from the best {reference}")
    distances = [it for best, seeds in rivals for it in seeds.each(best.distance)]
    failing = any(seeds.started and not seeds.mostly_answered for _, seeds in rivals)
    return style.share_axis(axes, "y", min(distances), max(distances), "no answer" * failing)


def _draw_problems(axes: Axes, cases: list[Case], name: str, look: Look, no_answer: float) -> None:
    """A small mark for each problem, with bars over its seeds."""
    spots, few = [], len(cases) <= _FEW_PROBLEMS
    for case in cases:
        seeds = case.row[name]
        if not seeds.mostly_answered:
            # A run without a time of its own goes to the end of the axis.
            spots.append((median(it.seconds or axes.get_xlim()[1] for it in seeds.runs), no_answer))
            continue
        seconds, distances = seeds.each(_seconds), seeds.each(case.best.distance) or [0]
        x, y = median(seconds), median(distances)
        spots.append((x, y))
        xs = [min(seconds), max(seconds), math.nan, x, x]
        ys = [y, y, math.nan, min(distances), max(distances)]
        axes.plot(xs, ys, color=look.color, linewidth=0.6, alpha=0.5 if few else 0.2, zorder=1)
    faces = [look.color if case.row[name].finished else "white" for case in cases]
    marks: dict[str, Any] = {"marker": look.marker, "ec": look.color, "lw": 0.6, "clip_on": False}
    xs, ys = [x for x, _ in spots], [y for _, y in spots]
    axes.scatter(xs, ys, 14 if few else 8, faces, alpha=0.6 if few else 0.45, label=name, **marks)


def _seconds(run: Run) -> float:
    return max(run.seconds or 0, SHORTEST_TIME)
