"""A sweep's main figure, chosen by what the sweep varies and who takes part.

The first that applies: a leaderboard's track gets its ranking; a sweep over demands their prices;
one that varies the quotas, or only n, k or one option, distance and time against that; one with
fewer than six problems each problem; one whose algorithms all prove bounds, proofs against time and
the gaps that are left; and any other the ranking.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import accumulate

from matplotlib.axes import Axes

from faircenter.suite.report.equipment import included_notes
from faircenter.suite.report.figures import style, tradeoff
from faircenter.suite.report.figures.anytime import anytime_panel
from faircenter.suite.report.figures.chart import LINE, Chart, Panel, Rows
from faircenter.suite.report.figures.fairness import fairness_view
from faircenter.suite.report.figures.growth import growth_panels, price_panel
from faircenter.suite.report.figures.performance import gap_panel, time_profile_panel
from faircenter.suite.report.figures.published import proof_panel
from faircenter.suite.report.figures.style import Look
from faircenter.suite.report.inference import FEWEST_PROBLEMS
from faircenter.suite.report.runs import is_leaderboard
from faircenter.suite.report.sweeps import words
from faircenter.suite.report.sweeps.anytime import is_traced
from faircenter.suite.report.sweeps.growth import (
    QUOTAS,
    Varied,
    by_value,
    prices_by_scale,
    varied_in,
)
from faircenter.suite.report.sweeps.ranking import Ranking, Sweep
from faircenter.suite.report.sweeps.scores import Track
from faircenter.suite.report.wording import OBJECTIVES, algorithms_in

# Points. The rest of the page is for the legend and the caption.
_TALLEST = 480

Looks = Mapping[str, Look]


@dataclass(frozen=True)
class _View:
    """Rows of panels, and the sentence that tells how to read them."""

    rows: Rows
    reading: str


def chart(sweep: Sweep) -> Chart:
    rankings = [ranking for ranking in sweep.rankings if ranking.standings]
    if not any(run.ok for own in rankings for case in own.track.common for run in case.runs):
        caption = f"{words.opening(sweep)} No problem that all were given has an answer.".strip()
        return Chart(sweep.name, [], caption, words.provenance(sweep))
    looks = style.looks(algorithms_in(sweep.runs))
    view = _main_view(sweep, rankings, looks)
    heights = accumulate(max(panel.height for panel in row) for row in view.rows)
    fitting = max(1, sum(height <= _TALLEST for height in heights))
    rows, overflow = view.rows[:fitting], view.rows[fitting:]
    sentences = [words.opening(sweep), f"{words.scope(sweep.cases)}.", view.reading]
    sentences += _omissions(rankings, bool(overflow)) + included_notes(sweep.runs)
    others = [panel for row in overflow for panel in row]
    others += [panel for ranking in rankings for panel in _usual_panels(ranking, looks)]
    shown = {panel.key for row in rows for panel in row}
    extras = list({panel.key: panel for panel in others if panel.key not in shown}.values())
    return Chart(sweep.name, rows, " ".join(sentences).strip(), words.provenance(sweep), extras)


def _main_view(sweep: Sweep, rankings: list[Ranking], looks: Looks) -> _View:
    tracks = [ranking.track for ranking in rankings]
    if is_leaderboard(sweep.runs):
        return _ranking_view(rankings, looks)
    if fairness := fairness_view(sweep.cases, looks):
        return _View([fairness[0]], fairness[1])
    if varied := varied_in(sweep.cases):
        return _growth_view(tracks, varied, looks)
    if all(len(track.common) < FEWEST_PROBLEMS for track in tracks):
        rows = [_titled(tradeoff.problem_panels(track, looks), track.name) for track in tracks]
        return _View(rows, f"Left is better.{_seeds(tracks)}{_failures(tracks)}")
    if all(track.is_about_proofs for track in tracks):
        return _proof_view(tracks, looks)
    return _ranking_view(rankings, looks)


def _ranking_view(rankings: list[Ranking], looks: Looks) -> _View:
    rows = [
        _titled(tradeoff.ranking_panels(ranking, looks), ranking.track.name) for ranking in rankings
    ]
    reading = (
        "The best is on top. Marks are means (shifted geometric for time), bars their 95% "
        "intervals, and grey dots single problems."
    )
    return _View(rows, reading + _failures([ranking.track for ranking in rankings]))


def _growth_view(tracks: list[Track], varied: Varied, looks: Looks) -> _View:
    objectives = list(dict.fromkeys(track.objective for track in tracks))
    rows = []
    for objective in objectives:
        own = [track for track in tracks if track.objective == objective]
        row = growth_panels(own, varied, looks)
        if varied is QUOTAS and (prices := prices_by_scale(own)):
            row.append(price_panel(prices, varied))
        rows.append(_titled(row, OBJECTIVES.get(objective, objective) * (len(objectives) > 1)))
    reading = (
        "Marks are means (geometric for time), and bars run from the best problem to the worst."
    )
    if all(len(point) == 1 for own in by_value(tracks, varied).values() for point in own.values()):
        reading = f"Lower is better.{_seeds(tracks)}"
    return _View(rows, reading + _failures(tracks))


def _proof_view(tracks: list[Track], looks: Looks) -> _View:
    """Proofs against time where that is the aim, and the gaps wherever some are left."""
    panels = []
    for track in tracks:
        own = [proof_panel(track, looks)] * track.aims_at_optima
        if any(not score.proved for scores in track.scores.values() for score in scores):
            own.append(gap_panel(track, looks))
        panels += _titled(own, track.name)
    rows = [panels[start : start + 2] for start in range(0, len(panels), 2)]
    limit = max(track.limit for track in tracks)
    return _View(rows, f"Higher is better. A run has {limit:,g} s.")


def _usual_panels(ranking: Ranking, looks: Looks) -> list[Panel]:
    """The views that a paper may want, whatever the main figure is."""
    track, panels = ranking.track, []
    if len(track.scores) > 1:
        panels += [*tradeoff.ranking_panels(ranking, looks), time_profile_panel(track, looks)]
    if is_traced(track.common) and track.has_yardstick:
        panels.append(anytime_panel(track, looks))
    return _titled(panels, track.name)


def _titled(panels: list[Panel], title: str) -> list[Panel]:
    """With the title above each, and at the end of its key."""

    def titled(panel: Panel) -> Panel:
        def draw(axes: Axes) -> None:
            panel.draw(axes)
            axes.set_title(title, fontweight="bold")

        key = re.sub(r"\W", "_", f"{panel.key} {title.removeprefix('k-')}")
        return replace(panel, key=key, draw=draw, height=panel.height + LINE)

    return list(map(titled, panels)) if title else panels


def _seeds(tracks: list[Track]) -> str:
    seeds = {run.seed for track in tracks for run in track.runs}
    return f" A mark is the mean of {len(seeds)} seeds." * (len(seeds) > 1)


def _failures(tracks: list[Track]) -> str:
    scores = (score for track in tracks for own in track.scores.values() for score in own)
    failed = not all(score.answered for score in scores)
    return " A failed run counts as 100% and as the time limit." * failed


def _omissions(rankings: list[Ranking], overflows: bool) -> list[str]:
    sentences = []
    if dropped := sum(len(own.track.cases) - len(own.track.common) for own in rankings):
        sentences.append(f"Left out: {dropped:,} of them, on which an algorithm was skipped.")
    if overflows or any(len(own.standings) > tradeoff.MOST_ALGORITHMS for own in rankings):
        sentences.append("Not all fits this figure; the ranking has the rest.")
    return sentences
