"""The dataset files beyond the paper's."""

import csv
import hashlib
import os
from pathlib import Path

import numpy as np
import pytest

from faircenter import Problem, solve
from faircenter.suite.data.prepare import prepare
from faircenter.suite.data.spec import load_specs
from faircenter.suite.planning.settings import load_settings

DATASETS = Path(__file__).parents[3] / "datasets"
PRESETS = DATASETS.parent / "config" / "presets"
SPECS = [spec for path in sorted(DATASETS.glob("*.yaml")) for spec in load_specs(path)]
BY_NAME = {spec.name: spec for spec in SPECS}


@pytest.fixture
def mirror():
    if not os.environ.get("FAIRCENTER_MIRROR"):
        pytest.skip("set FAIRCENTER_MIRROR to a mirror, as docs/datasets.md describes it")
    return Path(os.environ["FAIRCENTER_MIRROR"])


def test_each_has_its_own_name_and_content_and_each_file_is_pinned_and_credited():
    assert len(BY_NAME) == len({spec.fingerprint for spec in SPECS}) == len(SPECS)
    assert all(it.source.sha256 and it.credit for it in SPECS if it.source.mirror_path)


@pytest.mark.parametrize("preset", [it.stem for it in sorted(PRESETS.glob("*.yaml"))])
def test_a_preset_uses_only_what_anyone_can_download_or_generate(preset, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    settings = load_settings({"preset": preset, "hardware": "desktop"}, DATASETS.parent)
    assert [name for name, spec in settings.datasets.items() if not is_public(spec)] == []


def is_public(spec):
    return bool(spec.recipe or spec.source.sklearn or (spec.source.url and spec.source.sha256))


@pytest.mark.parametrize("n", [312, 825, 1727, 5000])
def test_a_generated_pool_has_the_sizes_of_the_one_that_needs_a_mirror(n, tmp_path):
    pool, generated = BY_NAME[f"pool-{n}"], prepare(BY_NAME[f"assembly-{n}"], tmp_path)
    assert not is_public(pool)
    assert (generated.points.shape, generated.k) == ((n, 6), pool.k)
    assert generated.groups.shape == (n, len(pool.groups))
    assert set(np.subtract(generated.at_most, generated.at_least)) == {1}


@pytest.mark.parametrize(
    ("name", "points", "groups"),
    [
        ("clusters-500", 354.442892, 661328),
        ("uniform-10000", 10065.095221, 0),
        ("panel-300", -221.01389, 5936589),
    ],
)
def test_generated_data_stays_what_its_records_were_made_on(tmp_path, name, points, groups):
    dataset = prepare(BY_NAME[name], tmp_path)
    assert dataset.points.sum() == pytest.approx(points, abs=1e-5)
    assert np.flatnonzero(dataset.groups).sum() == groups


@pytest.mark.parametrize(
    ("name", "shape"),
    [("pmed40", (900, 900)), ("fl1400", (1400, 1400)), ("usa13509", (13509, 2))],
)
def test_a_library_file_is_read(mirror, tmp_path, name, shape):
    assert prepare(BY_NAME[name], tmp_path, mirror).points.shape == shape


@pytest.mark.parametrize("name", ["pmed1", "rl1304"])
def test_a_plain_swap_search_ends_at_the_published_optimum(mirror, tmp_path, name):
    spec = BY_NAME[name]
    matrix, rng = prepare(spec, tmp_path, mirror).points, np.random.default_rng(0)
    costs = []
    for _ in range(5):
        rows = list(rng.choice(len(matrix), spec.k, replace=False))
        for _ in range(6 * spec.k):
            totals = np.minimum(matrix, matrix[rows[1:]].min(axis=0)).sum(axis=1)
            rows = [*rows[1:], totals.argmin()]
        costs.append(totals.min())
    assert min(costs) == spec.published_at("median", spec.k).cost


@pytest.mark.long
@pytest.mark.parametrize("spec", load_specs(DATASETS / "birch.yaml"), ids=lambda spec: spec.name)
def test_a_birch_optimum_rounds_to_the_listed_cost(mirror, tmp_path, spec):
    points = prepare(spec, tmp_path, mirror).points
    solution = solve(Problem(points, k=spec.k), gap=0, threads=1)
    listed = spec.published_at("median", spec.k).cost
    assert round(solution.lower_bound, 1) == round(solution.cost, 1) == listed


@pytest.mark.parametrize("name", ["hemi", "rds-cnt"])
def test_a_kmedoids_set_is_its_file_without_the_last_column(mirror, tmp_path, name):
    raw = np.loadtxt(mirror / BY_NAME[name].source.mirror_path, delimiter=",")
    np.testing.assert_array_equal(prepare(BY_NAME[name], tmp_path, mirror).points, raw[:, :-1])


@pytest.mark.parametrize("name", ["hemi", "rds-cnt", "htru2", "urban-gb"])
def test_a_kmedoids_set_is_the_same_with_either_line_ends(mirror, tmp_path, name):
    spec = BY_NAME[name]
    original = (mirror / spec.source.mirror_path).read_bytes()
    if hashlib.sha256(original).hexdigest() == spec.source.former_sha256:
        pytest.skip("this mirror has the copy with other line ends, not the original")
    copy = tmp_path / "older mirror" / spec.source.mirror_path
    copy.parent.mkdir(parents=True)
    copy.write_bytes(b"\n".join(original.splitlines()) + b"\n")
    assert copy.read_bytes() != original
    first, second = (prepare(spec, tmp_path, it).points for it in (mirror, copy.parents[1]))
    np.testing.assert_array_equal(first, second)


def test_a_pool_has_its_points_unscaled_and_a_group_for_each_value(mirror, tmp_path):
    spec = BY_NAME["pool-312"]
    dataset = prepare(spec, tmp_path, mirror)
    rows = list(csv.DictReader((mirror / spec.source.mirror_path).read_text().splitlines()))
    assert dataset.points.tolist() == [[float(row[f"x{i}"]) for i in range(1, 7)] for row in rows]
    pairs = [group.split("=") for group in spec.groups]
    assert dataset.groups.tolist() == [[row[key] == value for key, value in pairs] for row in rows]


@pytest.mark.parametrize(
    ("name", "column", "seats"), [("adult-sex", 9, 200), ("adult-race", 8, 50)]
)
def test_adult_is_prepared_as_kleindessner_et_al_do(uci_mirror, tmp_path, name, column, seats):
    lines = (uci_mirror / "2/adult.data").read_text().splitlines()[:25_000]
    cells = np.array([line.split(",") for line in lines])
    numbers = cells[:, [0, 2, 4, 10, 11, 12]].astype(float)
    dataset = prepare(BY_NAME[name], tmp_path, uci_mirror)
    scaled = (numbers - numbers.mean(axis=0)) / numbers.std(axis=0)
    np.testing.assert_allclose(dataset.points, scaled, atol=1e-12)
    groups = {tuple(cells[:, column] == value) for value in set(cells[:, column])}
    assert set(map(tuple, dataset.groups.T)) == groups
    assert (dataset.at_least, dataset.k) == ((seats,) * len(groups), seats * len(groups))
    assert dataset.metric == "manhattan"


def test_first_rows_cuts_a_table_and_refuses_one_that_is_too_short(tmp_path):
    (tmp_path / "x.csv").write_text("x\n1\n3\n100\n")

    def spec(rows):
        (tmp_path / "x.yaml").write_text(f"source: {{path: x.csv}}\nk: 1\nfirst_rows: {rows}")
        return load_specs(tmp_path / "x.yaml")[0]

    assert prepare(spec(2), tmp_path).points.ravel().tolist() == pytest.approx([-1, 1])
    assert spec(2).fingerprint != spec(3).fingerprint
    with pytest.raises(ValueError, match="first_rows is 4, but the table has only 3 rows"):
        prepare(spec(4), tmp_path)


def test_a_range_file_gives_its_points_and_the_papers_seats(mirror, tmp_path):
    spec = BY_NAME["range-compas"]
    dataset, arrays = prepare(spec, tmp_path, mirror), np.load(mirror / spec.source.mirror_path)
    np.testing.assert_array_equal(dataset.points, arrays["x"])
    np.testing.assert_array_equal(dataset.groups, arrays["y"][:, None] == [0, 1])
    due = dataset.k * dataset.groups.mean(axis=0)
    assert dataset.k == np.ceil(0.05 * len(dataset.points))
    assert [dataset.at_least, dataset.at_most] == [tuple(np.ceil(by * due)) for by in (0.9, 1.1)]


@pytest.mark.parametrize(
    ("arrays", "message"),
    [({"x": np.eye(3)}, "holds no array y"), ({"x": np.eye(3), "y": [0, 1]}, "each of the 3 rows")],
)
def test_points_without_a_label_each_are_refused(tmp_path, arrays, message):
    np.savez(tmp_path / "x.npz", **arrays)
    (tmp_path / "x.yaml").write_text("source: {path: x.npz, format: npz}\nk: 1")
    with pytest.raises(ValueError, match=message):
        prepare(load_specs(tmp_path / "x.yaml")[0], tmp_path)


def test_given_rows_are_chosen_and_fill_no_quota(tmp_path):
    (tmp_path / "x.csv").write_text("x,side\n0,a\n1,a\n10,b\n11,b\n12,b\n")
    keys = "source: {path: x.csv}\nfeatures: [x]\ngroups: [{where: side=a, at_least: 1}]\nk: 3\n"
    (tmp_path / "x.yaml").write_text(keys + "given_rows: 1")
    data = prepare(load_specs(tmp_path / "x.yaml")[0], tmp_path)
    problem = Problem(data.points, data.groups, data.at_least, data.k)
    assert solve(problem, "brute-force").centers.tolist() == [0, 1, 3]
    (tmp_path / "x.yaml").write_text(keys + "given_rows: 4")
    with pytest.raises(ValueError, match="count towards k"):
        load_specs(tmp_path / "x.yaml")
