"""The tables that the leaderboard's page has beside the rankings. Each sweep is one track."""

from collections import Counter
from dataclasses import replace

from faircenter.suite.report.measures import ratio
from faircenter.suite.report.runs import Run, values
from faircenter.suite.report.sweeps.cases import Case
from faircenter.suite.report.sweeps.ranking import Ranking, Sweep
from faircenter.suite.report.sweeps.ranking_tables import ranking_table
from faircenter.suite.report.sweeps.scores import Score
from faircenter.suite.report.tables.model import ABSENT, Cell, Column, Table, number
from faircenter.suite.report.wording import (
    OBJECTIVES,
    cost_figures,
    decimals,
    labels,
    listed,
    outcome_words,
    share_figures,
    share_up,
)

OUR_SOLVER = "certified-exact"

_LEFT_TO_THE_FILES = ("problems", "seconds_p", "cpu_seconds")


def short_ranking(sweep: Sweep) -> Table:
    """The sweep's ranking with fewer columns, and those without a rank in a note."""
    table = ranking_table(sweep)
    keys = [column.key for column in table.columns]
    columns = [
        replace(column, printed=False) if column.key in _LEFT_TO_THE_FILES else column
        for column in table.columns
    ]
    rank, algorithm = keys.index("rank"), keys.index("algorithm")
    absent = [row[algorithm].text for row in table.rows if row[rank] == ABSENT]
    notes = [f"Refused every instance, or not made for these: {listed(absent)}."] * bool(absent)
    rows = [row for row in table.rows if row[rank] != ABSENT]
    return replace(table, columns=columns, rows=rows, notes=table.notes + notes)


def instances_table(sweep: Sweep) -> Table:
    """Each algorithm's distance from the best known cost, on each instance."""
    standings = {own.algorithm: own for ranking in sweep.rankings for own in ranking.standings}
    names = labels(sweep.runs)
    columns = [Column("instance", "Instance", left=True), Column("n", "n"), Column("k", "k")]
    columns += [Column("cost", "Best known cost")]
    columns += [Column(name, names[name]) for name in standings]
    rows = []
    for ranking in sweep.rankings:
        scores = ranking.track.scores
        for place, case in enumerate(ranking.track.common):
            cells = [_score_cell(scores[n][place]) if n in scores else ABSENT for n in standings]
            rows.append([*_naming_cells(case), number(case.best.cost, cost_figures), *cells])
    return Table(f"{sweep.name}-problems", "By instance", "", columns, rows)


def breaches_table(sweep: Sweep) -> Table:
    """The algorithms whose centres are no answer, with what they break and what they cost."""
    columns = [
        Column("algorithm", "Algorithm", left=True),
        Column("instances", "Instances"),
        Column("breach", "Breach", left=True),
        Column("cost", "Cost ÷ best known"),
    ]
    rows = []
    for name, printed in labels(sweep.runs).items():
        found = [
            (place, breach, ratio(run.cost or run.detail("cost"), case.best.cost))
            for place, case in enumerate(sweep.cases)
            for run in case.runs
            if run.algorithm == name and case.best.cost and (breach := _breach(run))
        ]
        if found:
            places, breaches, ratios = zip(*found, strict=True)
            extent = _span([f"{count:,}" for count, _ in sorted(breaches)])
            costs = _span([decimals(share, 3) for share in sorted(ratios)])
            cells = [number(len(set(places))), Cell(f"{breaches[0][1]}: {extent}"), Cell(costs)]
            rows.append([Cell(printed), *cells])
    heading = "Centres that break the constraint, and are no answer"
    return Table(f"{sweep.name}-breaches", heading, "", columns, rows)


def open_table(sweeps: list[Sweep]) -> Table:
    columns = [Column("instance", "Instance", left=True), Column("n", "n"), Column("k", "k")]
    columns += [Column("objective", "Objective", left=True), Column("gap", "Gap")]
    columns += [Column("cost", "cost", "Best known"), Column("bound", "bound", "Best known")]
    rows = [
        [
            *_naming_cells(case),
            Cell(OBJECTIVES.get(case.setting.objective, case.setting.objective)),
            number(case.best.gap, share_up),
            number(case.best.cost, cost_figures),
            number(case.best.lower_bound, cost_figures),
        ]
        for sweep in sweeps
        for case in open_cases(sweep)
    ]
    return Table("open-problems", "Still open", "", columns, rows)


def open_cases(sweep: Sweep) -> list[Case]:
    return [case for own in sweep.rankings for case in own.track.common if case.best.gap != 0]


def defeats_table(sweeps: list[Sweep]) -> Table:
    """The instances on which some algorithm is nearer to the best known cost than our solver."""
    columns = [Column("instance", "Instance", left=True), Column("n", "n"), Column("k", "k")]
    columns += [Column("objective", "Objective", left=True), Column("ours", "Ours")]
    columns += [Column("nearer", "Nearer to the best known cost", left=True)]
    rows = [row for sweep in sweeps for ranking in sweep.rankings for row in _defeats(ranking)]
    return Table("defeats-problems", "Where our solver is beaten", "", columns, rows)


def _defeats(ranking: Ranking) -> list[list[Cell]]:
    track, rows = ranking.track, []
    for place, ours in enumerate(track.scores.get(OUR_SOLVER, [])):
        others = {name: scores[place] for name, scores in track.scores.items()}
        nearer = [
            f"{track.labels[name]} ({_score_cell(score).text})"
            for name, score in sorted(others.items(), key=lambda entry: entry[1].primal_gap)
            if score.primal_gap < ours.primal_gap
        ]
        if nearer:
            objective = Cell(OBJECTIVES.get(track.objective, track.objective))
            rows.append(
                [*_naming_cells(ours.case), objective, _score_cell(ours), Cell(", ".join(nearer))]
            )
    return rows


def _naming_cells(case: Case) -> list[Cell]:
    setting, sizes = case.setting, values(case.runs, "n")
    name = setting.dataset + f", {setting.demands.words}" * bool(setting.demands)
    return [Cell(name), number(sizes[0] if sizes else None), number(setting.k)]


def _score_cell(score: Score) -> Cell:
    if score.answered:
        return Cell("best" if score.at_best else share_figures(score.primal_gap, 2))
    failures = Counter(
        "out of reach" if _breach(run) else outcome_words(run.status)
        for run in score.runs
        if not run.ok
    )
    commonest = failures.most_common(1)[0][0]
    some = f" ({failures.total()} of {len(score.runs)})" * (failures.total() < len(score.runs))
    return Cell(commonest + some, alert=True)


def _breach(run: Run) -> tuple[int, str] | None:
    """By how much a run's centres break the constraint, and what that number counts."""
    if run.ok and run.size > (run.k or 0):
        return run.size - (run.k or 0), "centres beyond k"
    beyond = None if run.ok else run.detail("beyond_reach")
    return (beyond, "clients out of reach") if beyond else None


def _span(rising: list[str]) -> str:
    return rising[0] if rising[0] == rising[-1] else f"{rising[0]} to {rising[-1]}"
