"""The figure of a sweep that varies what is demanded for the clients."""

import math
from collections.abc import Mapping
from itertools import cycle
from statistics import median

from matplotlib.axes import Axes

from faircenter.suite.report.figures import style
from faircenter.suite.report.figures.chart import LINE, Panel
from faircenter.suite.report.figures.style import Look
from faircenter.suite.report.sweeps.cases import Case
from faircenter.suite.report.sweeps.fairness import (
    Attained,
    Priced,
    attained_ratios,
    prices_by_kind,
)

# Okabe and Ito's, as for the algorithms.
_COLORS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9")
# Points: the height that a problem takes in its lane, and the most for a lane and for all lanes.
_PROBLEM, _LANE, _LANES = 6.5, 60, 400
# The share of a lane that its problems are spread over.
_FILLED = 0.8

_PRICES = (
    "A bar holds the proved rise in the total cost over the optimum without any fairness, and its "
    "mark is the rise between the best answers."
)
_SOCIAL = " Under social fairness, the best answer serves the worst group best."
_RATIOS = (
    "Left is better. A dot is one answer, counted in brackets, and a mark the median. Only a row "
    "with an α is held to a limit; the extra cost is over the best answer without one."
)


def fairness_view(cases: list[Case], looks: Mapping[str, Look]) -> tuple[list[Panel], str] | None:
    """A row of panels and how to read it; None if the sweep has neither ratios nor prices."""
    if attained := attained_ratios(cases):
        return [_attained_panel(attained, looks, key) for key in ("fair_ratio", "excess")], _RATIOS
    if prices := prices_by_kind(cases):
        social = any(case.setting.demands.fair_to for case in cases)
        return [_price_panel(prices)], _PRICES + _SOCIAL * social
    return None


def _price_panel(prices: dict[str, list[Priced]]) -> Panel:
    everything = [own for priced in prices.values() for own in priced]
    datasets = dict.fromkeys(own.case.setting.dataset for own in everything)
    looks = {
        name: Look(color, marker)
        for name, color, marker in zip(datasets, cycle(_COLORS), cycle("os^Dv"), strict=False)
    }
    ends = [end for own in everything if own.price for end in (own.price.estimate, own.price.high)]
    widest = 1.05 * max([0.01, *(end - 1 for end in ends if end < math.inf)])

    def draw(axes: Axes) -> None:
        for lane, priced in enumerate(prices.values()):
            for at, own in enumerate(priced):
                height = lane + _FILLED * ((at + 0.5) / len(priced) - 0.5)
                _draw_price(axes, own, height, looks[own.case.setting.dataset], widest)
        _name_lanes(axes, [kind.replace(" + ", "\n+ ") for kind in prices])
        axes.set(xlim=(-0.03 * widest, widest), xlabel="rise in the total cost")
        style.label_percent_axis(axes.xaxis)

    lane = min(_LANE, max(3 * LINE, _PROBLEM * max(map(len, prices.values()))))
    return Panel("prices", draw, looks, min(_LANES, lane * len(prices)) + 3 * LINE)


def _draw_price(axes: Axes, own: Priced, height: float, look: Look, widest: float) -> None:
    if own.price is None:
        words = "proved impossible" if own.impossible else "no answer"
        axes.text(widest, height, words, color=look.color, ha="right", va="center")
        return
    ends = [min(end - 1, widest) for end in (own.price.low, own.price.high)]
    axes.plot(ends, [height] * 2, color=look.color, label=own.case.setting.dataset)
    axes.plot(own.price.estimate - 1, height, color=look.color, marker=look.marker)


def _attained_panel(
    attained: dict[str, list[Attained]], looks: Mapping[str, Look], key: str
) -> Panel:
    """key: the field of `Attained` that is drawn."""

    def draw(axes: Axes) -> None:
        for lane, answers in enumerate(attained.values()):
            numbers, look = [getattr(own, key) for own in answers], looks[answers[0].run.algorithm]
            axes.plot(numbers, [lane] * len(numbers), ".", color=style.GREY, alpha=0.4)
            axes.plot(median(numbers), lane, color=look.color, marker=look.marker, markersize=5)
            if infinite := numbers.count(math.inf):
                right = axes.get_yaxis_transform()
                axes.text(1, lane - 0.2, f"{infinite} infinite", transform=right, ha="right")
        _name_lanes(axes, [f"{name} ({len(own)})" for name, own in attained.items()])
        if key == "excess":
            style.label_percent_axis(axes.xaxis)
        axes.set_xlabel("extra cost" if key == "excess" else "worst ratio to the fair radius")

    return Panel(key, draw, height=(1.6 * len(attained) + 3) * LINE, shares_y=key == "excess")


def _name_lanes(axes: Axes, names: list[str]) -> None:
    axes.set_yticks(range(len(names)), names)
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.tick_params(left=False)
    axes.grid(False, axis="y")
    axes.grid(True, axis="x")
    for lane in range(0, len(names), 2):
        axes.axhspan(lane - 0.5, lane + 0.5, color="#f3f3f3", linewidth=0, zorder=0)
