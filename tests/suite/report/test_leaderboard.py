"""The leaderboard's rules and page, on invented records."""

import re

import pytest
from suite.report.fabricated import NO_QUOTAS, failed, files_in, loaded, record, saved

from benchmarks import reference
from faircenter.suite.report import leaderboard
from faircenter.suite.report.page import to_html
from faircenter.suite.report.sweeps.ranking import Sweep

REFUSED = failed("skipped", message="too large")


def run(algorithm, dataset, **changes):
    return record("track", algorithm, preset="leaderboard", dataset=dataset, kind="fair") | changes


RECORDS = [
    run("certified-exact", "small", lower_bound=100),
    run("certified-exact", "large", cost=125, lower_bound=90),
    run("rival", "small", cost=200),
    run("rival", "large"),
    run("milp", "small", cost=125),
    run("milp", "large", **REFUSED),
    *(run("brute-force", dataset, **REFUSED) for dataset in ("small", "large")),
    run("ls0+dp", "small", kind="bicriteria", centers=range(8), cost=50),
    run("ls0", "small", kind="free", cost=10),
    *(run(name, "absent", **failed("skipped", n=None)) for name in ("rival", "milp")),
]


def texts(table):
    return [[cell.text for cell in row] for row in table.rows]


def test_a_refusal_is_a_failure_and_a_broken_constraint_no_answer(tmp_path):
    sweep = Sweep.of(loaded(RECORDS, tmp_path), "track")
    (ranking,) = sweep.rankings
    assert [
        (own.algorithm, own.primal_gap, own.count("answered")) for own in ranking.standings
    ] == [
        ("certified-exact", pytest.approx(0.1), 2),
        ("rival", 0.25, 2),
        ("milp", 0.6, 1),
    ]
    assert ranking.standings[2].answered_primal_gap == pytest.approx(0.2)
    assert "brute-force" in leaderboard.short_ranking(sweep).notes[-1]
    by_instance = {row[0]: row[4:] for row in texts(leaderboard.instances_table(sweep))}
    assert by_instance == {"small": ["best", "50%", "20%"], "large": ["20%", "best", "refused"]}
    assert texts(leaderboard.breaches_table(sweep)) == [
        ["LS0+DP", "1", "centres beyond k: 2", "0.500"]
    ]
    ((name, *_, ours, nearer),) = texts(leaderboard.defeats_table([sweep]))
    assert (name, ours, nearer) == ("large", "20%", "rival (best)")
    assert [(row[0], row[4]) for row in texts(leaderboard.open_table([sweep]))] == [
        ("large", "10.00%")
    ]


def test_reaches_of_any_size_share_a_track_and_centres_beyond_them_are_shown(tmp_path):
    broken = failed("not_found", details={"beyond_reach": 7, "cost": 80})
    records = [
        run(name, "toy", individually_fair=alpha, **NO_QUOTAS, **outcome)
        for alpha in (1, 1.5)
        for name, outcome in {"certified-exact": {}, "jung": broken if alpha == 1 else {}}.items()
    ]
    sweep = Sweep.of(loaded(records, tmp_path), "track")
    (ranking,) = sweep.rankings
    assert [own.primal_gap for own in ranking.standings] == [0, 0.5]
    assert [row[-1] for row in texts(leaderboard.instances_table(sweep))] == [
        "best",
        "out of reach",
    ]
    assert texts(leaderboard.breaches_table(sweep)) == [
        ["jung", "1", "clients out of reach: 7", "0.800"]
    ]


def test_the_page_names_an_entrant_as_text_and_its_links_lead_somewhere(tmp_path):
    earlier = [row | {"included_from": "runs.csv.gz"} for row in RECORDS]
    page = to_html(loaded([*earlier, run("<b>new", "small"), run("<b>new", "large")], tmp_path))
    assert "Only <b>&lt;b&gt;new</b> ran here" in page and "<b>new" not in page
    assert "On 1 of 2 instances" in page and "1. &lt;b&gt;new" in page
    assert set(re.findall(r'href="#(.*?)"', page)) <= set(re.findall(r'id="(.*?)"', page))


def test_a_run_is_taken_in_alone_as_packed_records_rankings_and_the_page(tmp_path):
    other = tmp_path / "figures/reference/extended/runs.csv"
    other.parent.mkdir(parents=True)
    other.write_text("kept")
    saved(RECORDS[:-2], tmp_path / "run/figures/leaderboard/desktop")
    reference.adopt(tmp_path / "run", tmp_path, ["leaderboard"])
    rankings = {f"track-ranking.{suffix}" for suffix in ("csv", "md", "tex")}
    folder = tmp_path / "figures/reference/leaderboard"
    assert files_in(folder) == {"runs.csv.gz", "report.html", *rankings}
    assert "| 3 | milp |" in (folder / "track-ranking.md").read_text(encoding="utf-8")
    assert other.read_text() == "kept"
