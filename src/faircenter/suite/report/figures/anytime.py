"""A sweep's panel of the distance from the best known cost against time."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from faircenter.suite.report.figures import style
from faircenter.suite.report.figures.panel import SHORTEST_TIME
from faircenter.suite.report.figures.style import Look
from faircenter.suite.report.seeds import runs_of
from faircenter.suite.report.sweeps.anytime import mean_gaps, steps
from faircenter.suite.report.sweeps.cases import Case, best_cost_words

# Finer than the panel's pixels, however many improvements there are.
_MOMENTS = 1500


def draw_anytime(axes: Axes, cases: list[Case], looks: Mapping[str, Look]) -> None:
    runs = [(run, case) for case in cases for run in runs_of(case.rivals)]
    changes = [moment for run, case in runs for moment in steps(run, case)[0][1:]]
    start = max(min(changes, default=0), SHORTEST_TIME) / 2
    end = max(10 * start, *changes, *(run.time_limit or 0 for run, _ in runs))
    moments = np.geomspace(start, end, _MOMENTS)
    curves = {name: mean_gaps(cases, name, moments) for name in looks}
    for rank, (name, gaps) in enumerate(curves.items()):
        # Earlier lines are wider, so that one that lies on another leaves it visible.
        width = 0.9 + 0.9 * (1 - rank / max(1, len(curves) - 1))
        look: dict[str, Any] = {**vars(looks[name]), "linewidth": width, "clip_on": False}
        look |= {"markevery": [-1], "markersize": 3 + width}
        axes.step(moments, gaps, where="post", label=name, **look)
    axes.set(xscale="log", xlim=(start, end), xlabel="seconds")
    style.label_log_axis_plainly(axes.xaxis)
    style.share_axis(axes, "y", min(gaps[-1] for gaps in curves.values()), 1)
    reference = best_cost_words(cases)
    axes.set_ylabel(f"distance from the\n{reference}")
    scope = ", mean over the problems tried" * (len(cases) > 1)
    axes.set_title(f"The answer so far{scope}; no answer counts as 100%", loc="left")
