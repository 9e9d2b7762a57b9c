"""Performance profiles: the share of a sweep's problems answered within some time, or some cost."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, PercentFormatter

from faircenter.suite.report.figures import style
from faircenter.suite.report.figures.panel import SHORTEST_TIME
from faircenter.suite.report.figures.style import Look
from faircenter.suite.report.sweeps.cases import GOOD_WITHIN, Case, attempted
from faircenter.suite.report.wording import figures


def draw_time_profile(axes: Axes, cases: list[Case], looks: Mapping[str, Look]) -> None:
    slowdowns = _measured(cases, looks, Case.slowdown)
    end = max(2.0, _largest(slowdowns)) ** 1.15
    axes.set(xscale="log", xlim=(end**-0.03, end))
    style.label_log_axis(axes.xaxis)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda at, _: f"{figures(at, 1)}×"))
    _draw_steps(axes, slowdowns, looks, 1, end)
    axes.set_title(f"Problems within {GOOD_WITHIN:.0%} of the best cost", loc="left")
    axes.set_xlabel("within this multiple of the fastest time")


def draw_cost_profile(axes: Axes, cases: list[Case], looks: Mapping[str, Look]) -> None:
    excesses = _measured(cases, looks, Case.excess)
    style.share_axis(axes, "x", 0, _largest(excesses))
    _draw_steps(axes, excesses, looks, 0, axes.get_xlim()[1])
    axes.set_title("Problems answered, at any speed", loc="left")
    axes.set_xlabel("within this much of the best cost")


def draw_progress(
    by_time: Axes, by_distance: Axes, cases: list[Case], name: str, look: Look
) -> None:
    """For an algorithm without rivals, which would be the fastest and best everywhere."""
    spots = [(case.row[name].finished, *case.spot(name)) for case in attempted(cases, name)]
    seconds = {name: [max(time, SHORTEST_TIME) if done else math.inf for done, time, _ in spots]}
    start, end = style.log_limits([it for it in seconds[name] if it < math.inf])
    by_time.set(xscale="log", xlim=(start, end), xlabel="within this many seconds")
    style.label_log_axis_plainly(by_time.xaxis)
    _draw_steps(by_time, seconds, {name: look}, start, end)
    by_time.set_title("Problems finished", loc="left")
    distances = {name: [distance for _, _, distance in spots]}
    style.share_axis(by_distance, "x", 0, _largest(distances))
    _draw_steps(by_distance, distances, {name: look}, 0, by_distance.get_xlim()[1])
    by_distance.set_title("Problems answered", loc="left")
    by_distance.set_xlabel("within this distance")


def _measured(
    cases: list[Case], looks: Mapping[str, Look], measure: Callable[[Case, str], float]
) -> dict[str, list[float]]:
    return {name: [measure(case, name) for case in attempted(cases, name)] for name in looks}


def _largest(measures: Mapping[str, list[float]]) -> float:
    return max((it for own in measures.values() for it in own if it < math.inf), default=0)


def _draw_steps(
    axes: Axes,
    measures: Mapping[str, list[float]],
    looks: Mapping[str, Look],
    start: float,
    end: float,
) -> None:
    """For each algorithm, the share of its problems with a measure up to x."""
    for rank, (name, own) in enumerate(measures.items()):
        xs = sorted({start, end, *(it for it in own if start < it < math.inf)})
        shares = [sum(it <= x for it in own) / len(own) for x in xs]
        # Earlier lines are wider, so that one that lies on another leaves it visible.
        width = 0.9 + 1.3 * (1 - rank / max(1, len(measures) - 1))
        look: dict[str, Any] = {**vars(looks[name])}
        look |= {"linewidth": width, "markevery": [0], "markersize": 2 + width}
        axes.step(xs, shares, where="post", label=name, **look)
    axes.set(ylim=(-0.06, 1.06), yticks=[0, 0.5, 1])
    axes.yaxis.set_major_formatter(PercentFormatter(1))
