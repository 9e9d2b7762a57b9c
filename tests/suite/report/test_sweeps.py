import pytest
from suite.report.fabricated import NO_QUOTAS, failed, files_in, loaded, record, saved, sweep
from suite.report.test_render import AWKWARD, Page
from suite.report.test_tables import from_csv, printed

from faircenter.suite.report.figures import style
from faircenter.suite.report.figures.chart import compose
from faircenter.suite.report.figures.sweep import chart
from faircenter.suite.report.items import sweep_files
from faircenter.suite.report.render import render, render_all, render_sweep
from faircenter.suite.report.sweeps.findings import finding
from faircenter.suite.report.sweeps.problems import problems_table
from faircenter.suite.report.sweeps.ranking import Sweep
from faircenter.suite.report.sweeps.ranking_tables import ranking_table
from faircenter.suite.report.sweeps.summary import summary_table
from faircenter.suite.report.sweeps.words import provenance


def run(algorithm, **changes):
    return record("mine", algorithm) | changes


def sweep_of(records, folder):
    return Sweep.of(loaded(records, folder), "mine")


def rows(records, folder):
    return printed(problems_table(sweep_of(records, folder)))


def summary(records, folder):
    return {row["algorithm"]: row for row in printed(summary_table(sweep_of(records, folder)))}


def ranked(records, folder):
    return {row["algorithm"]: row for row in from_csv(ranking_table(sweep_of(records, folder)))}


def main_panels(records, folder):
    return [panel.key for panel in chart(sweep_of(records, folder)).panels]


def drawn(records, folder, key):
    """The axes of one panel."""
    whole = chart(sweep_of(records, folder))
    (panel,) = (panel for panel in whole.panels + whole.extras if panel.key == key)
    with style.house_style():
        return compose([[panel]]).axes[0]


def curves(axes):
    return {line.get_label(): line.get_xydata().tolist() for line in axes.lines}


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
    assert "(k-means or k-median; cosine, euclidean;" in chart(sweep_of(records, tmp_path)).caption


@pytest.mark.parametrize(("at_most", "problems"), [(None, 1), ([6, 6], 1), ([6, 2], 2)])
def test_a_fair_bound_serves_free_runs_only_if_no_quota_binds(tmp_path, at_most, problems):
    quotas = NO_QUOTAS | {"at_most": at_most}
    found = rows([run("certified", lower_bound=90, **quotas), run("ls0", **quotas)], tmp_path)
    assert len(found) == problems
    assert found[0]["ls0_distance"] == ("10.00%" if problems == 1 else "0%")


def test_what_ignores_the_quotas_counts_once_over_their_scales(tmp_path):
    records = [run(name, quota_scale=scale) for name in ("ls0", "random") for scale in (0.5, 1)]
    assert [row["quota_scale"] for row in rows(records, tmp_path)] == ["none", "0.5", "1"]
    assert ranked(records, tmp_path)["ls0"]["problems"] == "1"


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
    assert "more centres: LS0+DP." in ranking_table(sweep_of(records, tmp_path)).notes[-1]


def test_without_a_bound_the_best_cost_stands_in_and_the_figure_says_so(tmp_path):
    records = [run("lp+ls1", cost=80), run("random"), run("es+ls1", status="invalid", cost=1)]
    (row,) = rows(records, tmp_path)
    assert (row["bound"], row["random_distance"]) == ("–", "20.00%")
    axes = drawn(records, tmp_path, "problem_distance")
    assert axes.get_xlabel() == "distance from the best cost"


def test_seeds_give_a_median_a_range_and_their_failures(tmp_path):
    outcomes = [{"seconds": 1}, {"seconds": 5, "cut_short": True}, {"seconds": 2}, failed("error")]
    records = [run("random", seed=seed, **it) for seed, it in enumerate(outcomes)]
    (row,) = from_csv(problems_table(sweep_of(records, tmp_path)))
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


def test_the_summary_charges_failures_and_names_them(tmp_path):
    found = summary(CONTEST, tmp_path)
    keys = ("mean_seconds", "most_seconds", "distance", "proved", "unfinished")
    assert [found["certified"][key] for key in keys] == ["4.00", "8.00", "0%", "2 of 3", "–"]
    assert [found["LP+LS1"][key] for key in keys] == ["371", "7,140", "100.00%", "–", "2 timeout"]
    assert [found["milp"][key] for key in keys] == ["–", "–", "–", "–", "3 skipped"]


def test_an_algorithm_without_rivals_wins_nothing(tmp_path):
    records = [run("certified", k=k, seconds=k, peak_mb=100 * k, lower_bound=99) for k in (1, 4)]
    row = summary(records, tmp_path)["certified"]
    assert [row[key] for key in ("mean_seconds", "peak_mb")] == ["2.00", "400"]
    assert [ranked(records, tmp_path)["certified"][key] for key in ("at_best", "distance")] == [
        "",
        "",
    ]


def test_a_few_problems_are_drawn_one_by_one(tmp_path):
    assert main_panels(CONTEST, tmp_path) == ["problem_distance", "problem_seconds"]
    distances = curves(drawn(CONTEST, tmp_path, "problem_distance"))
    assert [x for x, _ in distances["certified"]] == pytest.approx([0, 0.1, 0])
    assert [x for x, _ in distances["lp+ls1"]] == [0, 1, 1]


def test_many_problems_are_drawn_as_the_ranking(tmp_path):
    records = list(sweep("mine", datasets=4))
    assert main_panels(records, tmp_path) == ["ranking", "seconds"]
    axes, table = drawn(records, tmp_path, "ranking"), ranked(records, tmp_path)
    assert list(curves(axes)) == list(table)
    assert list(table)[-2:] == ["fasterpam", "random"]
    for name, ((mean, _),) in curves(axes).items():
        assert mean == pytest.approx(float(table[name]["distance"]))


def test_neither_giving_up_nor_a_quick_bad_answer_wins_the_time_profile(tmp_path):
    profile = curves(drawn(CONTEST, tmp_path, "profile"))
    assert profile["certified"][:2] == [[1, 2], [4, 3]]
    assert [profile[name][-1][1] for name in ("lp+ls1", "random")] == [1, 0]


def test_a_sweep_of_the_quotas_is_drawn_against_them(tmp_path):
    records = [
        run("lp+ls1", dataset=dataset, quota_scale=scale, at_least=[int(2 * scale)], cost=cost)
        for dataset, costs in {"a": (100, 102, 110), "b": (10, 10, 13), "no quotas": (5,)}.items()
        for scale, cost in zip((0, 0.5, 1), costs, strict=False)
    ]
    (prices,) = curves(drawn(records, tmp_path, "price")).values()
    assert [price for _, price in prices] == pytest.approx([0, 0.01, 0.2])
    assert [scale for scale, _ in prices] == [0, 0.5, 1]
    assert "by 20.0% on average, and 30.0% at most" in finding(sweep_of(records, tmp_path))


def test_one_dataset_at_several_k_is_drawn_against_k(tmp_path):
    records = [run("ls0", k=k, seconds=k / 2) for k in (2, 4, 8)]
    (points,) = curves(drawn(records, tmp_path, "growth_seconds")).values()
    assert points == [pytest.approx([k, k / 2]) for k in (2, 4, 8)]


def test_a_grid_of_one_option_is_drawn_against_it(tmp_path):
    records = [
        run(f"s-starts={starts}", options={"starts": starts, "swap_size": 1}, seconds=starts)
        for starts in (1, 2, 5)
    ]
    axes = drawn(records, tmp_path, "growth_seconds")
    (points,) = curves(axes).values()
    assert axes.get_xlabel() == "starts"
    assert points == [pytest.approx([starts, starts]) for starts in (1, 2, 5)]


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
    (points,) = curves(drawn(records, tmp_path, "growth_seconds")).values()
    assert points == [pytest.approx([n, n / 1000 * 48**0.5]) for n in (1000, 10_000)]
    assert "growth_seconds" not in main_panels(records[:-1], tmp_path)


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
    caption = provenance(sweep_of(records, tmp_path))
    assert "published code proves 2 of 3 within our time limit" in caption
    assert "proves 2 of 3, and costs more than published on 1, by at most 0.01%" in caption
    records = [
        row | {"dataset": f"{copy}{row['k']}", "seconds": 2} for row in records for copy in "ab"
    ]
    proofs = curves(drawn(records, tmp_path, "proofs"))
    assert proofs["published"][1:4] == [[5, 2], [60, 4], [61, 6]]
    assert proofs["certified-exact"][1:] == [[2, 4], [60, 4]]
    assert "the published code solves 4 in our 60 s" in finding(sweep_of(records, tmp_path))


def test_a_heuristics_time_is_not_drawn_beside_a_published_proofs(tmp_path):
    heuristic = beside_published(1, 101.0, None, 100, seconds=500) | {"algorithm": "ls0"}
    records = [heuristic | {"dataset": dataset} for dataset in "abcdef"]
    assert main_panels(records, tmp_path) == ["ranking", "seconds"]


@pytest.mark.parametrize(
    ("cost", "proved", "distance"),
    [(100, True, "0%"), (125, True, "20.00%"), (100, False, "50.00%"), (80, True, "37.50%")],
)
def test_a_published_proof_is_a_bound_unless_a_cost_refutes_it(tmp_path, cost, proved, distance):
    ours = beside_published(1, cost, 50.0, 100, seconds=1) | {"published_proved": proved}
    (row,) = rows([ours], tmp_path)
    assert row["certified-exact_distance"] == distance
    caption = provenance(sweep_of([ours], tmp_path))
    assert f"Its widest gap is {1 - 50 / cost:.2%}." in caption


def test_the_caption_counts_only_what_was_timed_and_what_can_prove(tmp_path):
    records = [
        beside_published(k, 101.0, None, 100, seconds) | {"published_proved": False}
        for k, seconds in enumerate([5, 500, None], 1)
    ]
    caption = provenance(sweep_of(records, tmp_path))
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
    assert files_in(tmp_path / "out") == set(sweep_files("mine"))


def test_sweeps_alone_get_a_report_without_the_paper(tmp_path):
    mine = [record("peers", AWKWARD[2], dataset=AWKWARD[1])]
    render_all(saved([*sweep(datasets=1), *mine], tmp_path), tmp_path / "out")
    written = files_in(tmp_path / "out")
    assert written == {*sweep_files("peers"), "report.html"}
    page = Page(tmp_path / "out" / "report.html")
    ids = {it.get("id") for _, it in page.tags}
    assert ids >= {"sweep-peers", "peers-ranking", "peers-summary", "peers-problems"}
    assert not ids & {"claims", "table2"}
    assert {it["href"][1:] for _, it in page.tags if it.get("href", "").startswith("#")} <= ids
    assert AWKWARD[1] in page.text


def test_the_report_opens_with_the_findings_in_the_order_of_the_records(tmp_path):
    records = [record(name, "ls0", question=f"Why {name}?") for name in ("zeta", "alpha")]
    render("report", saved(records, tmp_path), tmp_path)
    opening = (tmp_path / "report.html").read_text(encoding="utf-8").partition("<img")[0]
    assert (
        opening.index("What was found") < opening.index("Why zeta?") < opening.index("Why alpha?")
    )


def test_only_a_sweeps_own_outdated_panels_are_removed(tmp_path):
    (tmp_path / "panels").mkdir()
    for name in ("mine-proofs.pdf", "mine-too-proofs.pdf"):
        (tmp_path / "panels" / name).touch()
    render_sweep("mine", saved([], tmp_path), tmp_path)
    assert files_in(tmp_path / "panels") == {"mine-too-proofs.pdf"}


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


def test_a_finding_says_so_if_its_fastest_leaves_out_random(tmp_path):
    times = {"certified": 3, "es+ls1": 2, "lp+ls1": 1, "random": 0.1}
    records = [run(name, seconds=time, cost=110 - time) for name, time in times.items()]
    assert "; random aside, the fastest is LP+LS1" in finding(sweep_of(records, tmp_path))
    assert "; the fastest is LP+LS1" in finding(sweep_of(records[:-1], tmp_path))
