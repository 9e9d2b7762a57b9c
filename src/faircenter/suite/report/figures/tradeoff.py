"""A sweep's figure: distance from the bound against seconds, two profiles, and the way there."""

import math
from collections.abc import Mapping
from statistics import median
from typing import Any

from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure, SubFigure

from faircenter.suite.report.figures import style
from faircenter.suite.report.figures.anytime import draw_anytime
from faircenter.suite.report.figures.growth import draw_growth
from faircenter.suite.report.figures.panel import SHORTEST_TIME
from faircenter.suite.report.figures.performance import (
    draw_cost_profile,
    draw_progress,
    draw_time_profile,
)
from faircenter.suite.report.figures.published import published_panels
from faircenter.suite.report.figures.style import Look
from faircenter.suite.report.runs import Run, select
from faircenter.suite.report.seeds import runs_of
from faircenter.suite.report.sweeps.anytime import is_traced
from faircenter.suite.report.sweeps.cases import (
    Case,
    attempted,
    cases_of,
    drawn_contests,
    quota_words,
    typical_spot,
    worst_case,
)
from faircenter.suite.report.sweeps.growth import growth_series
from faircenter.suite.report.wording import algorithms_in, counted, figures, label, share_up, tally

# Inches.
_CONTEST_HEIGHT, _ANYTIME_HEIGHT, _PUBLISHED_HEIGHT, _KEY_LINE = 3.1, 2.0, 2.0, 0.17
# With more problems than this, marks and bars are fainter, lest they hide the large ones.
_FEW_PROBLEMS = 12


def draw(runs: list[Run], sweep: str) -> Figure:
    cases = cases_of(runs, sweep)
    if series := growth_series(cases):
        return draw_growth(series)
    shown = drawn_contests(cases)
    looks = style.looks(algorithms_in(run for it in shown for run in _runs_of(it)))
    heights = [sum(_row_heights(it)) + _key_height(it) for it in shown] or [0.3]
    figure = Figure(figsize=(style.WIDTH, sum(heights)), layout="constrained")
    parts = figure.subfigures(len(heights), squeeze=False, height_ratios=heights)
    for part, contest in zip(parts.flat, shown, strict=False):
        _draw_contest(part, contest, looks)
    return figure


def _runs_of(cases: list[Case]) -> list[Run]:
    return [run for case in cases for run in runs_of(case.rivals)]


def _row_heights(cases: list[Case]) -> list[float]:
    published = [_PUBLISHED_HEIGHT] * len(published_panels(cases))
    return [_CONTEST_HEIGHT / 2] * 2 + [_ANYTIME_HEIGHT] * is_traced(cases) + published


def _key_height(cases: list[Case]) -> float:
    entries = [_key_entry(cases, name) for name in algorithms_in(_runs_of(cases))]
    return _KEY_LINE * (1 + math.ceil(len(entries) / style.legend_columns(entries)))


def _draw_contest(part: SubFigure, cases: list[Case], looks: Mapping[str, Look]) -> None:
    heights = _row_heights(cases)
    grid = part.add_gridspec(len(heights), 2, width_ratios=[1.6, 1], height_ratios=heights)
    present = {name: look for name, look in looks.items() if attempted(cases, name)}
    _draw_tradeoff(part.add_subplot(grid[:2, 0]), cases, present)
    upper, lower = (part.add_subplot(grid[row, 1]) for row in (0, 1))
    if len(present) == 1:
        draw_progress(upper, lower, cases, *next(iter(present.items())))
    else:
        draw_time_profile(upper, cases, present)
        draw_cost_profile(lower, cases, present)
    panels = [draw_anytime] * is_traced(cases) + published_panels(cases)
    for row, draw_panel in enumerate(panels, 2):
        draw_panel(part.add_subplot(grid[row, :]), cases, present)
    # Names and numbers stand outside the panels, where they can hide no mark.
    names = algorithms_in(_runs_of(cases))
    style.legend(part, {_key_entry(cases, name): looks[name] for name in names})


def _key_entry(cases: list[Case], algorithm: str) -> str:
    text = label(algorithm)
    if own := attempted(cases, algorithm):
        seconds, distance = typical_spot(own, algorithm)
        worst = worst_case(own, algorithm).spot(algorithm)[1]
        text += f": {figures(seconds, 2)} s; median {_distance(distance)}, worst {_distance(worst)}"
    unfinished = tally(select(_runs_of(cases), algorithm=algorithm, finished=False))
    return text + (f" ({unfinished})" if unfinished else "")


def _distance(share: float) -> str:
    return share_up(share) if share < math.inf else "no answer"


def _draw_tradeoff(axes: Axes, cases: list[Case], looks: Mapping[str, Look]) -> None:
    # Random centres take no time worth showing, and would squeeze the others into a corner.
    rivalled = any(it.row[name].answered for it in cases for name in it.rivals if name != "random")
    floor = "random" if rivalled else ""
    no_answer = _draw_axes(axes, cases, floor)
    for name, look in looks.items():
        own = attempted(cases, name)
        seconds, distance = typical_spot(own, name)
        x, y = min(max(seconds, SHORTEST_TIME), axes.get_xlim()[1] / 1.5), min(distance, no_answer)
        if name == floor:
            axes.axhline(y, color=look.color, linestyle=look.linestyle, label=name)
            continue
        _draw_problems(axes, own, name, look, no_answer)
        # Pale, and behind the marks of single problems, so that it hides none of them.
        large: dict[str, Any] = {"marker": look.marker, "ec": look.color, "lw": 1, "zorder": 0.9}
        axes.scatter(x, y, 110, [to_rgba(look.color, 0.25)], clip_on=False, **large)
    problems = f"{counted(len(cases), 'problem')} {quota_words(cases)}"
    axes.set_title(f"{problems}: lower left is better", loc="left")


def _draw_axes(axes: Axes, cases: list[Case], floor: str) -> float:
    """Returns the height at which problems without an answer are drawn."""
    rivals = [(case.best, seeds) for case in cases for seeds in case.rivals.values()]
    timed = [run for _, seeds in rivals for run in seeds.runs if run.algorithm != floor]
    seconds = [_seconds(run) for run in timed if run.seconds or run.ok]
    axes.set(xscale="log", xlim=(min(seconds) / 2.5, max(seconds) * 2.5), xlabel="seconds")
    style.label_log_axis_plainly(axes.xaxis)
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
