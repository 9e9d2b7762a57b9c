import math

import pytest
from suite.report.fabricated import NO_QUOTAS, failed, loaded, record, saved, sweep
from suite.report.test_render import AWKWARD, Page
from suite.report.test_tables import from_csv, printed

from faircenter.suite.report.figures import style, tradeoff
from faircenter.suite.report.items import sweep_files
from faircenter.suite.report.render import render, render_all, render_sweep
from faircenter.suite.report.sweeps.problems import problems_table
from faircenter.suite.report.sweeps.summary import summary_table
from faircenter.suite.report.sweeps.words import figure_caption


def run(algorithm, **changes):
    return record("mine", algorithm) | changes


def rows(records, folder):
    return printed(problems_table(loaded(records, folder), "mine"))


def summary(records, folder):
    return {it["algorithm"]: it for it in printed(summary_table(loaded(records, folder), "mine"))}


def drawn(records, folder):
    with style.house_style():
        return tradeoff.draw(loaded(records, folder), "mine")


def test_free_and_fair_problems_have_their_own_bounds_and_give_the_price(tmp_path):
    free, fair = rows(
        [
            run("certified", cost=125, lower_bound=120),
            run("lp+ls1", cost=150),
            run("certified-free", cost=100, lower_bound=96),
            run("ls0", cost=120),
        ],
        tmp_path,
    )
    assert (free["quota_scale"], free["ls0_distance"], free["price"]) == ("none", "20.00%", "–")
    assert (fair["lp+ls1_distance"], fair["certified_gap"]) == ("20.00%", "4.00%")
    assert (fair["price"], fair["price_low"], fair["price_high"]) == ("1.2500", "1.2000", "1.3021")


def test_centres_under_quotas_are_also_an_answer_without_them(tmp_path):
    records = [run("certified", cost=80, lower_bound=79), run("ls0"), run("ls0", k=7)]
    free, fair, other = rows(records, tmp_path)
    assert (free["cost"], free["bound"], free["ls0_distance"]) == ("80.00000", "–", "20.00%")
    assert (fair["price"], other["ls0_distance"]) == ("1.0000", "0%")


def test_a_caption_names_each_objective_and_metric_once(tmp_path):
    records = [
        run("random", objective=objective, metric=metric)
        for objective in ("median", "means")
        for metric in ("cosine", "euclidean")
    ]
    caption = figure_caption(loaded(records, tmp_path), "mine")
    assert "(k-means or k-median, cosine or euclidean;" in caption


@pytest.mark.parametrize(("at_most", "problems"), [(None, 1), ([6, 6], 1), ([6, 2], 2)])
def test_a_fair_bound_serves_free_runs_only_if_no_quota_binds(tmp_path, at_most, problems):
    quotas = NO_QUOTAS | {"at_most": at_most}
    found = rows([run("certified", lower_bound=90, **quotas), run("ls0", **quotas)], tmp_path)
    assert len(found) == problems
    assert found[0]["ls0_distance"] == ("10.00%" if problems == 1 else "0%")


def test_what_ignores_the_quotas_counts_once_over_their_scales(tmp_path):
    records = [run(name, quota_scale=scale) for name in ("ls0", "random") for scale in (0.5, 1)]
    assert [row["quota_scale"] for row in rows(records, tmp_path)] == ["none", "0.5", "1"]
    assert summary(records, tmp_path)["LS0"]["problems"] == "1 without quotas"


@pytest.mark.parametrize("other", [{"objective": "center"}, {"metric": "cosine"}, {"k": 7}])
def test_no_bound_crosses_to_another_problem(tmp_path, other):
    found = rows([run("certified", lower_bound=50), run("random", **other)], tmp_path)
    assert sorted(row["random_distance"] for row in found) == ["0%", "–"]


def test_bicriteria_answers_are_listed_but_not_ranked(tmp_path):
    records = [run("lp+ls1"), run("ls0+dp", cost=50, centers=range(9))]
    (row,) = rows(records, tmp_path)
    assert (row["cost"], row["ls0+dp_size"], row["lp+ls1_distance"]) == ("100.0000", "9", "0%")
    assert "ls0+dp_distance" not in row
    assert list(summary(records, tmp_path)) == ["LP+LS1"]
    assert "on equal terms: LS0+DP" in figure_caption(loaded(records, tmp_path), "mine")


def test_without_a_bound_the_best_cost_stands_in_and_the_figure_says_so(tmp_path):
    records = [run("lp+ls1", cost=80), run("random"), run("es+ls1", status="invalid", cost=1)]
    (row,) = rows(records, tmp_path)
    assert (row["bound"], row["random_distance"]) == ("–", "20.00%")
    assert "On 1 problem no run proved a bound" in figure_caption(loaded(records, tmp_path), "mine")
    assert drawn(records, tmp_path).axes[0].get_ylabel() == "distance from the best cost found"


def test_seeds_give_a_median_a_range_and_their_failures(tmp_path):
    outcomes = [{"seconds": 1}, {"seconds": 5, "cut_short": True}, {"seconds": 2}, failed("error")]
    records = [run("random", seed=seed, **it) for seed, it in enumerate(outcomes)]
    (row,) = from_csv(problems_table(loaded(records, tmp_path), "mine"))
    assert row["random_seconds"] == "2.00 (1 of 4 cut short, 1 of 4 error)"
    assert (row["random_seconds_min"], row["random_seconds_max"]) == ("1", "5")


def test_published_results_stand_beside_the_problem_without_quotas(tmp_path):
    theirs = {"published": 80, "published_seconds": 36000, "published_proved": False}
    free, fair = rows([run("ls0", **theirs), run("certified", **theirs)], tmp_path)
    keys = ("published_ratio", "published_seconds", "published_proved")
    assert [free[key] for key in keys] == ["1.2500", "36,000", "no"]
    assert fair["published"] == "–"


CONTEST = [
    run(name, dataset=dataset) | outcome
    for name, outcomes in {
        "certified": [{"seconds": s, "lower_bound": b} for s, b in [(4, 100), (8, 90), (2, 100)]],
        "lp+ls1": [{"seconds": 1}, failed("timeout"), failed("timeout")],
        "random": [{"seconds": 0.001, "cost": 125}] * 3,
        "milp": [failed("skipped")] * 3,
    }.items()
    for dataset, outcome in zip("abc", outcomes, strict=True)
]


def test_neither_giving_up_nor_a_quick_bad_answer_wins_the_summary(tmp_path):
    found = summary(CONTEST, tmp_path)
    keys = ("seconds", "good", "fastest", "proved", "unfinished")
    assert [found["certified"][key] for key in keys] == ["4.00", "3", "2", "2", "–"]
    assert [found["LP+LS1"][key] for key in keys] == ["no answer", "1", "1", "–", "2 timeout"]
    assert [found["random"][key] for key in keys] == ["0.00100", "0", "0", "–", "–"]
    assert [found["milp"][key] for key in keys] == ["–", "–", "–", "–", "3 skipped"]


def test_an_algorithm_without_rivals_wins_nothing(tmp_path):
    records = [run("certified", k=k, seconds=k, peak_mb=100 * k, lower_bound=99) for k in (1, 4)]
    row = summary(records, tmp_path)["certified"]
    assert [row[it] for it in ("fastest", "mean_seconds", "peak_mb")] == ["–", "2.00", "400"]
    (steps,) = drawn(records, tmp_path).axes[1].lines
    assert steps.get_xydata()[1:3].tolist() == [[1, 0.5], [4, 1]]


def test_the_figure_shows_each_problem_and_both_profiles(tmp_path):
    figure = drawn(CONTEST, tmp_path)
    scatter, by_time, by_cost = figure.axes

    def share(axes, name, at):
        (line,) = (it for it in axes.lines if it.get_label() == name)
        return max(y for x, y in line.get_xydata() if x <= at)

    assert [share(by_time, "certified", at) for at in (1, 3.9, 4)] == [2 / 3, 2 / 3, 1]
    assert [share(by_time, name, math.inf) for name in ("lp+ls1", "random")] == [1 / 3, 0]
    assert [share(by_cost, "random", at) for at in (0.24, 0.25)] == [0, 1]
    spots = {it.get_label(): it.get_offsets().tolist() for it in scatter.collections}
    assert spots["certified"] == [[4, 0], [8, pytest.approx(0.1)], [2, 0]]
    assert scatter.get_xlim()[0] > 0.1, "random's time must not stretch the axis"
    (floor,) = (it for it in scatter.lines if it.get_label() == "random")
    assert floor.get_ydata()[0] == pytest.approx(0.2)
    assert not scatter.texts, "a name inside the panel could hide a mark"
    heights = {it.get_text(): it.get_position()[1] for it in scatter.get_yticklabels()}
    assert spots["lp+ls1"][1:] == [[7200, heights["no answer"]]] * 2
    key = {it.get_text() for it in figure.subfigs[0].legends[0].texts}
    assert key >= {"milp (3 skipped)", "certified: 4.0 s; median 0%, worst 10.00%"}


def test_the_key_gives_the_geometric_mean_in_which_a_failure_takes_the_time_limit(tmp_path):
    outcomes = [{"seconds": 1}, {"seconds": 1}, failed("error", seconds=0.1)]
    records = [run("ls0", k=k, time_limit=27) | it for k, it in enumerate(outcomes, 1)]
    (entry,) = drawn(records, tmp_path).subfigs[0].legends[0].texts
    assert entry.get_text().startswith("LS0: 3.0 s;")
    assert summary(records, tmp_path)["LS0"]["mean_seconds"] == "3.00"


def test_a_lone_algorithms_worst_problem_is_named(tmp_path):
    records = [run("certified", dataset=f"d{it}", lower_bound=it) for it in (99, 60, 98)]
    assert "The worst problem is d60" in figure_caption(loaded(records, tmp_path), "mine")


@pytest.mark.parametrize("bound", [None, 0])
def test_a_lone_solver_without_a_bound_is_as_far_away_as_can_be(tmp_path, bound):
    records = [run("certified", lower_bound=99), run("certified", k=7, lower_bound=bound)]
    assert summary(records, tmp_path)["certified"]["most_distance"] == "100.00%"


def test_problems_that_differ_in_n_alone_are_drawn_against_n(tmp_path):
    records = [
        run("certified", dataset=f"d{n}-{k}", n=n, k=k, seconds=n * k / 1000, lower_bound=99)
        for n in (1000, 10_000)
        for k in (6, 8)
    ]
    by_time, _ = drawn(records, tmp_path).axes
    assert [list(line.get_ydata()) for line in by_time.lines] == [[6, 60], [8, 80]]
    assert len(drawn(records[:-1], tmp_path).axes) == 3


def beside_published(k, cost, bound, published, seconds):
    theirs = {"published": published, "published_seconds": seconds, "published_proved": True}
    ours = {"k": k, "cost": cost, "lower_bound": bound, "time_limit": 75}
    return run("certified-exact", **NO_QUOTAS, **theirs, **ours)


def test_published_times_are_drawn_and_a_cost_above_the_published_one_shows(tmp_path):
    records = [
        beside_published(1, 1000.0, 1000.0, 1000, seconds=61),
        beside_published(2, 1_805_531.0, 1_805_000.0, 1_805_530, seconds=5),
        # Within the rounding of the published figure.
        beside_published(3, 2273.084, 2273.084, 2273.08, seconds=60),
    ]
    caption = figure_caption(loaded(records, tmp_path), "mine")
    assert "published code proves 2 of 3 within our time limit" in caption
    assert "proves 2 of 3, and costs more than published on 1, by at most 0.01%" in caption
    assert summary(records, tmp_path)["certified-exact"]["above_published"] == "1"
    *_, by_time, by_cost = drawn(records, tmp_path).axes
    assert [it.get_y() + it.get_height() for it in by_time.patches] == pytest.approx([61, 5, 60])
    marks, rings = by_cost.collections
    assert (marks.get_offsets()[:, 1] > 0).tolist() == [False, True, False]
    assert rings.get_offsets()[:, 0].tolist() == [1]


def test_a_heuristics_time_is_not_drawn_beside_a_published_proofs(tmp_path):
    records = [beside_published(1, 101.0, None, 100, seconds=500) | {"algorithm": "ls0"}]
    titles = " ".join(axes.get_title("left") for axes in drawn(records, tmp_path).axes)
    assert "dearer than published" in titles and "published seconds" not in titles


@pytest.mark.parametrize(
    ("cost", "proved", "distance"),
    [(100, True, "0%"), (125, True, "20.00%"), (100, False, "50.00%"), (80, True, "37.50%")],
)
def test_a_published_proof_is_a_bound_unless_a_cost_refutes_it(tmp_path, cost, proved, distance):
    ours = beside_published(1, cost, 50.0, 100, seconds=1) | {"published_proved": proved}
    (row,) = rows([ours], tmp_path)
    assert row["certified-exact_distance"] == distance
    caption = figure_caption(loaded([ours], tmp_path), "mine")
    assert f"Its widest gap is {1 - 50 / cost:.2%}." in caption


def test_the_caption_counts_only_what_was_timed_and_what_can_prove(tmp_path):
    records = [
        beside_published(k, 101.0, None, 100, seconds) | {"published_proved": False}
        for k, seconds in enumerate([5, 500, None], 1)
    ]
    caption = figure_caption(loaded(records, tmp_path), "mine")
    assert "published code finishes 1 of 2 within our time limit" in caption
    assert "certified-exact costs more than published on 3" in caption
    assert "proves" not in caption


@pytest.mark.parametrize(
    "records",
    [[], [run("ls0") | failed("skipped", n=None)], [run("ls0", cost=0, lower_bound=0, seconds=0)]],
    ids=["no run", "all skipped", "all zero"],
)
def test_a_sweep_with_nothing_to_show_still_writes_its_files(tmp_path, records):
    render_sweep("mine", saved(records, tmp_path), tmp_path / "out")
    assert {path.name for path in (tmp_path / "out").iterdir()} == set(sweep_files("mine"))


def test_sweeps_alone_get_a_report_without_the_paper(tmp_path):
    mine = [record("peers", AWKWARD[2], dataset=AWKWARD[1])]
    render_all(saved([*sweep(datasets=1), *mine], tmp_path), tmp_path / "out")
    written = {path.name for path in (tmp_path / "out").iterdir()}
    assert written == {*sweep_files("peers"), "report.html"}
    page = Page(tmp_path / "out" / "report.html")
    ids = {it.get("id") for _, it in page.tags}
    assert ids >= {"sweep-peers", "peers-summary", "peers-problems"}
    assert not ids & {"claims", "table2"}
    assert {it["href"][1:] for _, it in page.tags if it.get("href", "").startswith("#")} <= ids
    assert AWKWARD[1] in page.text


def test_the_papers_report_shows_its_sweeps_and_explains_the_beam(tmp_path):
    plain = record("beam", "fpt-3-plain", details={"guarantee": "bound"})
    render("report", saved([record("table2", "ls0"), plain, run("random")], tmp_path), tmp_path)
    page = Page(tmp_path / "report.html")
    assert {it.get("id") for _, it in page.tags} >= {"claims", "sweep-beam", "sweep-mine"}
    assert "The beam is our addition" in page.text


@pytest.mark.parametrize("name", ["../up", "runs", "table1"])
def test_records_cannot_name_a_sweep_after_other_files(tmp_path, name):
    with pytest.raises(ValueError, match="a sweep cannot be named"):
        render_all(saved([record(name, "ls0")], tmp_path), tmp_path / "out")
    assert not (tmp_path / "up.csv").exists()
