"""A sweep's ranking as a table, and the tests of all its pairs."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import combinations

from faircenter.suite.report.equipment import included_notes
from faircenter.suite.report.inference import FEWEST_PROBLEMS, LEVEL, SHIFT, Interval
from faircenter.suite.report.runs import select, values
from faircenter.suite.report.sweeps import words
from faircenter.suite.report.sweeps.cases import quota_words
from faircenter.suite.report.sweeps.ranking import Ranking, Standing, Sweep
from faircenter.suite.report.tables.model import ABSENT, Cell, Column, Table, filled, number
from faircenter.suite.report.wording import ELSEWHERE, counted, figures, labels, share_figures

METHOD = (
    "Ranked by the mean distance from the best known cost, 1 − best/cost, on the problems that "
    "all were given; time breaks ties. A failed run counts as 100% and as the whole time limit. "
    f"Seconds are geometric means, shifted by {SHIFT:g} s."
)
INTERVALS = "Brackets are 95% bootstrap intervals over problems."
TESTS = "p is a paired Wilcoxon test's against the first, with Holm's correction over all pairs."

_ENDS = ("low", "high")


@dataclass(frozen=True)
class _Row:
    ranking: Ranking
    algorithm: str
    standing: Standing | None


def ranking_table(sweep: Sweep) -> Table:
    """A row for each algorithm of each track. One without a common problem has no rank."""
    rows = []
    for ranking in sweep.rankings:
        rows += [_Row(ranking, standing.algorithm, standing) for standing in ranking.standings]
        unranked = (name for name in ranking.track.labels if name not in ranking.track.scores)
        rows += [_Row(ranking, name, None) for name in unranked]
    several = len(sweep.rankings) > 1
    columns, cells = filled([*_naming_entries(several), *_measure_entries()], rows)
    caption = f"The algorithms in order, on {words.scope(sweep.cases)}." if sweep.cases else ""
    notes = [METHOD]
    notes += [INTERVALS] * any(cell.spread for row in cells for cell in row)
    notes += [TESTS] * any(ranking.cost_tests for ranking in sweep.rankings)
    notes += [*_caveats(sweep), *included_notes(sweep.runs)]
    name, provenance = f"{sweep.name}-ranking", words.provenance(sweep)
    return Table(name, "Ranking", caption, columns, cells, notes, [], provenance, 2 + several)


def pairs_table(sweep: Sweep) -> Table:
    """Every pair that was tested, the better ranked first."""
    columns = [
        Column("track", "Track", left=True, printed=len(sweep.rankings) > 1),
        Column("first", "First", left=True),
        Column("second", "Second", left=True),
        *(Column(f"cost_{key}", key, "Cost") for key in ("lower", "higher", "p")),
        *(Column(f"time_{key}", key, "Time") for key in ("lower", "higher", "p")),
    ]
    rows = []
    for ranking in (ranking for ranking in sweep.rankings if ranking.cost_tests):
        for pair in combinations(ranking.standings, 2):
            names = [Cell(ranking.track.labels[standing.algorithm]) for standing in pair]
            costs = _duel_cells(*pair, "primal_gap", ranking.cost_tests)
            times = _duel_cells(*pair, "seconds", ranking.time_tests)
            rows.append([Cell(ranking.track.name), *names, *costs, *times])
    caption = (
        "The problems on which the first is lower or higher than the second. With p above "
        f"{LEVEL:g}, the difference may be chance."
    )
    notes = included_notes(sweep.runs)
    return Table(f"{sweep.name}-pairs", "All pairs", caption, columns, rows, notes)


def _naming_entries(several: bool) -> list[tuple[Column, Callable[[_Row], Cell]]]:
    def rank(row: _Row) -> Cell:
        return number(row.ranking.rank(row.standing) if row.standing else None)

    def algorithm(row: _Row) -> Cell:
        return Cell(row.ranking.track.labels[row.algorithm], row.algorithm)

    def hidden(key: str, text: Callable[[_Row], str]) -> tuple[Column, Callable[[_Row], Cell]]:
        return Column(key, key, printed=False), lambda row: Cell(text(row))

    return [
        (
            Column("track", "Track", left=True, printed=several),
            lambda row: Cell(row.ranking.track.name),
        ),
        (Column("rank", "Rank"), rank),
        (Column("algorithm", "Algorithm", left=True), algorithm),
        hidden("objective", lambda row: row.ranking.track.objective),
        hidden("quotas", lambda row: quota_words(row.ranking.track.cases)),
        hidden("included_from", lambda row: row.ranking.track.included.get(row.algorithm, "")),
        (
            Column("problems", "all", "Problems"),
            lambda row: number(len(row.standing.scores) if row.standing else 0),
        ),
    ]


def _measure_entries() -> list[tuple[Column, Callable[[_Row], Cell]]]:
    def entry(
        column: Column, fill: Callable[[Ranking, Standing], Cell], relative: bool = False
    ) -> tuple[Column, Callable[[_Row], Cell]]:
        """A `relative` measure needs a best cost that is not just the algorithm's own."""

        def cell(row: _Row) -> Cell:
            vacuous = relative and not row.ranking.track.has_yardstick
            return ABSENT if row.standing is None or vacuous else fill(row.ranking, row.standing)

        return column, cell

    def distance(_: Ranking, standing: Standing) -> Cell:
        return _estimate(standing.primal_gap, standing.primal_gap_interval, share_figures)

    def distance_if_answered(ranking: Ranking, standing: Standing) -> Cell:
        failures = any(not score.answered for own in ranking.standings for score in own.scores)
        return number(standing.answered_primal_gap, share_figures) if failures else ABSENT

    def seconds(ranking: Ranking, standing: Standing) -> Cell:
        mark = ELSEWHERE * (standing.algorithm in ranking.track.included)
        return _estimate(standing.seconds, standing.seconds_interval, figures, mark)

    def cpu_seconds(ranking: Ranking, standing: Standing) -> Cell:
        mark = ELSEWHERE * (standing.algorithm in ranking.track.included)
        return number(standing.cpu_seconds, lambda time: figures(time) + mark)

    def counted_flag(flag: str) -> Callable[[Ranking, Standing], Cell]:
        return lambda _, standing: number(standing.count(flag))

    def against_first(tests: str) -> Callable[[Ranking, Standing], Cell]:
        return lambda ranking, standing: _p_cell(
            ranking.standings[0], standing, getattr(ranking, tests)
        )

    return [
        entry(Column("answered", "answered", "Problems"), counted_flag("answered")),
        entry(Column("at_best", "at best", "Problems"), counted_flag("at_best"), relative=True),
        entry(
            Column("distance", "mean", "From the best cost", ends=_ENDS), distance, relative=True
        ),
        entry(
            Column("distance_if_answered", "if answered", "From the best cost"),
            distance_if_answered,
            relative=True,
        ),
        entry(Column("distance_p", "p", "From the best cost"), against_first("cost_tests")),
        entry(Column("seconds", "wall", "Seconds", ends=_ENDS), seconds),
        entry(Column("seconds_p", "p", "Seconds"), against_first("time_tests")),
        entry(Column("cpu_seconds", "CPU", "Seconds"), cpu_seconds),
    ]


def _estimate(
    value: float, interval: Interval | None, show: Callable[[float, int], str], mark: str = ""
) -> Cell:
    """The CSV gets the interval's ends, or empty cells if there is none."""
    if interval is None:
        return Cell(show(value, 3) + mark, value, ends=(None, None))
    low, high = (show(end, 2).removesuffix("%") for end in interval)
    return Cell(show(value, 3) + mark, value, spread=f"[{low}, {high}]", ends=interval)


def _p_cell(first: Standing, second: Standing, tests: Mapping[frozenset[str], float]) -> Cell:
    def show(p: float) -> str:
        # Rounded up, so that none looks significant by rounding alone.
        return "<0.001" if p < 0.001 else f"{math.ceil(round(1000 * p, 6)) / 1000:.3f}"

    return number(tests.get(frozenset((first.algorithm, second.algorithm))), show)


def _duel_cells(
    first: Standing, second: Standing, measure: str, tests: Mapping[frozenset[str], float]
) -> list[Cell]:
    if (p := _p_cell(first, second, tests)) == ABSENT:
        return [ABSENT] * 3
    differences = [
        getattr(ours, measure) - getattr(theirs, measure)
        for ours, theirs in zip(first.scores, second.scores, strict=True)
    ]
    lower, higher = (sum(sign * value > 0 for value in differences) for sign in (-1, 1))
    return [number(lower), number(higher), p]


def _caveats(sweep: Sweep) -> list[str]:
    """What was left out of the ranking, and where the problems are too few to tell."""
    notes = []
    for ranking in sweep.rankings:
        track, sentences = ranking.track, []
        if dropped := len(track.cases) - len(track.common):
            sentences.append(f"{counted(dropped, 'problem')} left out, for a skipped algorithm")
        if 0 < len(track.common) < FEWEST_PROBLEMS:
            sentences.append(f"too few problems ({len(track.common)}) for an interval or a test")
        elif len(track.scores) > 1 and not ranking.cost_tests:
            algorithms = counted(len(track.scores), "algorithm")
            sentences.append(f"too few problems ({len(track.common)}) to tell {algorithms} apart")
        if len(limits := values(track.runs, "allowed_seconds")) > 1:
            sentences.append(f"the time limits differ, from {limits[0]:,g} to {limits[-1]:,g} s")
        notes += [words.sentence(sentence, track) for sentence in sentences]
    if unranked := labels(select(sweep.runs, kind="bicriteria")):
        notes.append(f"Not ranked, as they may use more centres: {', '.join(unranked.values())}.")
    return notes
