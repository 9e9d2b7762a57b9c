"""A sweep's panels beside published results, problem by problem: the seconds and the cost."""

import math
from collections.abc import Callable, Mapping
from itertools import groupby

from matplotlib.axes import Axes

from faircenter.suite.report.deadline import soft_limit
from faircenter.suite.report.figures import style
from faircenter.suite.report.figures.panel import SHORTEST_TIME
from faircenter.suite.report.figures.style import Look
from faircenter.suite.report.sweeps.cases import Case, attempted

Panel = Callable[[Axes, list[Case], Mapping[str, Look]], None]

_BAR = "#cfcfcf"
_MOST_TICKS = 50


def published_panels(cases: list[Case]) -> list[Panel]:
    runs = [case.published for case in cases if case.published]
    timed = any(run.published_seconds is not None for run in runs)
    if not runs:
        return []
    # The published seconds include a proof, and beside them a heuristic would look fast for free.
    proving = any(run.lower_bound is not None for case in cases for run in case.runs)
    return [_draw_seconds, _draw_costs] if timed and proving else [_draw_costs]


def _draw_seconds(axes: Axes, cases: list[Case], looks: Mapping[str, Look]) -> None:
    cases = _along_the_axis(axes, cases)
    runs = [case.published for case in cases if case.published]
    theirs = [max(run.published_seconds or math.nan, SHORTEST_TIME) for run in runs]
    ours = {
        name: {cases.index(it): it.spot(name)[0] for it in attempted(cases, name)} for name in looks
    }
    deadline = soft_limit(runs[0].time_limit or 1)
    every = [deadline, *theirs, *(it for own in ours.values() for it in own.values())]
    low, high = style.log_limits([it for it in every if 0 < it < math.inf])
    axes.set(yscale="log", ylim=(low, high), ylabel="seconds")
    style.label_log_axis_plainly(axes.yaxis)
    # Where none is marked as proved, as with proofs to a tolerance, hollow bars would understate.
    marked = any(run.published_proved for run in runs)
    faces = ["white" if marked and not run.published_proved else _BAR for run in runs]
    heights = [it - low for it in theirs]
    axes.bar(range(len(runs)), heights, 0.7, low, color=faces, ec=_BAR, label="published", zorder=2)
    axes.axhline(deadline, color=style.GREY, linestyle=":", linewidth=0.8)
    answered = {
        name: {at: max(it, SHORTEST_TIME) for at, it in own.items() if it < math.inf}
        for name, own in ours.items()
    }
    _draw_marks(axes, cases, looks, answered)
    axes.set_title(
        "Bars: published seconds, on another machine. Hollow: not proved optimal. "
        "Dotted: our time limit",
        loc="left",
    )


def _draw_costs(axes: Axes, cases: list[Case], looks: Mapping[str, Look]) -> None:
    cases = _along_the_axis(axes, cases)
    above = {
        name: {
            cases.index(case): it
            for case in attempted(cases, name)
            if (it := case.above_published(name)) is not None
        }
        for name in looks
    }
    style.share_axis(
        axes, "y", 0, max((it for own in above.values() for it in own.values()), default=0)
    )
    _draw_marks(axes, cases, looks, above, ring_dearer=True)
    axes.set_ylabel("cost above\nthe published one")
    axes.set_title("Ringed: dearer than published. Hollow: not proved optimal", loc="left")


def _draw_marks(
    axes: Axes,
    cases: list[Case],
    looks: Mapping[str, Look],
    heights: Mapping[str, Mapping[int, float]],
    ring_dearer: bool = False,
) -> None:
    for rank, (name, look) in enumerate(looks.items()):
        # Side by side, so that equal values hide no mark.
        shift, own = 0.8 * ((rank + 0.5) / len(looks) - 0.5), heights[name]
        faces = [look.color if cases[at].proved_by(name) else "white" for at in own]
        xs, ys = [at + shift for at in own], list(own.values())
        axes.scatter(
            xs, ys, 12, faces, marker=look.marker, ec=look.color, lw=0.7, label=name, zorder=3
        )
        # One unit above a published cost of a million would otherwise look like a tie.
        if dearer := [at for at in own if ring_dearer and own[at] > 0]:
            rings = [at + shift for at in dearer], [own[at] for at in dearer]
            axes.scatter(*rings, 55, "none", ec=look.color, lw=0.5)


def _along_the_axis(axes: Axes, cases: list[Case]) -> list[Case]:
    """Name the problems that have a published result on the axis, and return them in its order."""
    cases = sorted((it for it in cases if it.published), key=lambda it: it.setting.objective)
    names = [f"{case.setting.dataset}, {case.setting.k}" for case in cases]
    stride = math.ceil(len(cases) / _MOST_TICKS)
    axes.set_xticks(range(0, len(cases), stride), names[::stride], rotation=90, fontsize=5)
    objectives = [name for name, _ in groupby(case.setting.objective for case in cases)]
    order = f"; first {', then '.join(objectives)}" * (len(objectives) > 1)
    axes.set(xlim=(-0.8, len(cases) - 0.2), xlabel=f"dataset, k{order}")
    return cases
