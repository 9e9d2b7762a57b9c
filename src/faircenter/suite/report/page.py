"""report.html: one page that needs no other file and no network."""

import base64
import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from faircenter.suite.report import leaderboard
from faircenter.suite.report.claims.table import CLAIMS
from faircenter.suite.report.claims.verdict import MEANINGS
from faircenter.suite.report.drift import drift_summary
from faircenter.suite.report.equipment import included_notes, machines, time_limits
from faircenter.suite.report.figures import scaling
from faircenter.suite.report.figures.chart import Chart, encode
from faircenter.suite.report.figures.sweep import chart
from faircenter.suite.report.items import is_sweep
from faircenter.suite.report.runs import Run, distinct, group, is_leaderboard, made_here, values
from faircenter.suite.report.sweeps import problems, ranking_tables, summary, words
from faircenter.suite.report.sweeps.findings import finding
from faircenter.suite.report.sweeps.ranking import Sweep
from faircenter.suite.report.tables.baselines import exact_table, swaps_table
from faircenter.suite.report.tables.model import Table
from faircenter.suite.report.tables.of_items import TABLES
from faircenter.suite.report.tables.unfinished import unfinished_table
from faircenter.suite.report.wording import figures, labels, listed, run_counts, share_figures

_TABLES = *chain.from_iterable(TABLES.values()), swaps_table, exact_table
# The notes that hold for every sweep. The page prints them once.
_METHODS = {
    "Rankings": [ranking_tables.METHOD, ranking_tables.INTERVALS, ranking_tables.TESTS],
    "Summaries": [summary.METHOD, summary.PRIMAL_INTEGRAL],
    "Single problems": list(problems.NOTES.values()),
}


def to_html(runs: list[Run]) -> str:
    templates = Environment(
        loader=PackageLoader("faircenter.suite.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    experiments = dict.fromkeys(
        run.experiment for run in sorted(runs, key=lambda run: run.position)
    )
    sweeps = [Sweep.of(runs, name) for name in experiments if is_sweep(name)]
    only_sweeps = sweeps and len(sweeps) == len(experiments)
    own = made_here(runs)
    on_every_page = {
        "included": included_notes(runs),
        "facts": _facts(distinct(own)),
        "methods": _METHODS,
        "unfinished": unfinished_table(runs),
        "versions": _versions(own),
        "credits": _credits(runs),
    }
    if only_sweeps and is_leaderboard(runs):
        page = templates.get_template("leaderboard.html")
        return page.render(**on_every_page, **_leaderboard(runs, sweeps))
    return templates.get_template("report.html").render(
        **on_every_page,
        preset=", ".join(values(own, "preset")),
        hardware=", ".join(values(own, "hardware")),
        paper=None if only_sweeps else _paper(runs),
        sweeps=list(map(_sweep, sweeps)),
    )


def _paper(runs: list[Run]) -> dict[str, Any]:
    # Verdicts rest on times, so other people's runs have no say in them.
    own = made_here(runs)
    return {
        "findings": [(claim, claim.judge(own), claim.with_ours(own)) for claim in CLAIMS.values()],
        "meanings": MEANINGS,
        "figures": _figures([scaling.chart(runs, name) for name in scaling.SUBJECTS]),
        "companions": _figures([scaling.companion(runs, name) for name in scaling.SUBJECTS]),
        "tables": {table.name: table for table in (build(runs) for build in _TABLES)},
    }


def _leaderboard(runs: list[Run], sweeps: list[Sweep]) -> dict[str, Any]:
    tracks = [_track(sweep, included_notes(runs)) for sweep in sweeps if sweep.cases]
    return {
        "limits": " or ".join(f"{limit:,g} s" for limit in values(runs, "allowed_seconds")),
        "entered": listed(list(labels(made_here(runs)).values())),
        "instances": sum(track["instances"] for track in tracks),
        "tracks": tracks,
        "defeats": leaderboard.defeats_table(sweeps),
        "open": leaderboard.open_table(sweeps),
    }


def _track(sweep: Sweep, said_above: list[str]) -> dict[str, Any]:
    own_runs = made_here(sweep.runs)
    entrants = values(own_runs, "algorithm") if len(own_runs) < len(sweep.runs) else []
    return {
        "name": sweep.name,
        "heading": words.heading(sweep),
        "scope": words.scope(sweep.cases),
        "instances": sum(len(ranking.track.common) for ranking in sweep.rankings),
        "open": len(leaderboard.open_cases(sweep)),
        "leaders": [
            (
                ranking.rank(own),
                ranking.track.labels[own.algorithm],
                share_figures(own.primal_gap, 2),
            )
            for ranking in sweep.rankings
            for place, own in enumerate(ranking.standings)
            if (place < 3 and own.count("answered")) or own.algorithm in entrants
        ],
        "ranking": _brief(leaderboard.short_ranking(sweep), said_above),
        "by_instance": leaderboard.instances_table(sweep),
        "breaches": leaderboard.breaches_table(sweep),
        "figure": _sweep_figure(sweep),
    }


def _brief(table: Table, said_above: Iterable[str] = ()) -> Table:
    """Without the words that the page has elsewhere."""
    general = [*chain.from_iterable(_METHODS.values()), *said_above]
    notes = [note for note in table.notes if note not in general]
    return replace(table, caption="", notes=notes, provenance="")


def _sweep_figure(sweep: Sweep) -> dict[str, Any]:
    drawn = chart(sweep)
    caption = drawn.caption.removeprefix(words.opening(sweep))
    return _figure(replace(drawn, name=f"sweep-{sweep.name}", caption=caption), "")


def _sweep(sweep: Sweep) -> dict[str, Any]:
    return {
        "name": sweep.name,
        "heading": words.heading(sweep),
        "finding": finding(sweep),
        "about": words.about_the_beam(sweep.cases) if sweep.name == "beam" else "",
        "figure": _sweep_figure(sweep),
        "is_contest": any(len(ranking.track.labels) > 1 for ranking in sweep.rankings),
        "ranking": _brief(ranking_tables.ranking_table(sweep)),
        "pairs": ranking_tables.pairs_table(sweep),
        "summary": _brief(summary.summary_table(sweep)),
        "problems": _brief(problems.problems_table(sweep)),
    }


def _figures(charts: list[Chart]) -> list[dict[str, Any]]:
    return [_figure(drawn, scaling.heading(drawn.name)) for drawn in charts]


def _figure(drawn: Chart, heading: str) -> dict[str, Any]:
    """Panel by panel, so that a phone can show them one below the other."""
    rows = [
        [
            (panel.key.replace("_", " "), base64.b64encode(encode([[panel]], "svg")[0]).decode())
            for panel in row
        ]
        for row in drawn.rows
    ]
    return {**vars(drawn), "heading": heading, "rows": rows}


def _facts(runs: list[Run]) -> dict[str, str]:
    seconds = sum(run.seconds or 0 for run in runs)
    days = sorted({moment[:10] for moment in values(runs, "finished_at")})
    commits = values(runs, "commit")
    facts = {
        "Runs": run_counts(runs) or "none",
        "Machine": "; ".join(machines(runs)),
        "Time limit": time_limits(runs),
        "Time in all runs": f"{figures(seconds)} s" if seconds else "",
        "Date (UTC)": f"{days[0]} to {days[-1]}" if len(days) > 1 else "".join(days),
        "Commit": ", ".join(commits) + " (not one version of the code)" * (len(commits) > 1),
        "Drift": drift_summary(runs),
    }
    return {name: fact for name, fact in facts.items() if fact}


def _versions(runs: list[Run]) -> dict[str, str]:
    found = defaultdict(set)
    for versions in values(runs, "versions"):
        for package, version in json.loads(versions).items():
            found[package].add(str(version))
    return {package: " and ".join(sorted(found[package])) for package in sorted(found)}


def _credits(runs: list[Run]) -> list[tuple[str, str]]:
    sources = group((run for run in runs if run.credit), lambda run: run.credit)
    return sorted((", ".join(values(own, "dataset")), credit) for credit, own in sources.items())
