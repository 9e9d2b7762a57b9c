"""Families, published costs, and the keys that dataset files share with the command line."""

import numpy as np
import pytest

from faircenter.suite.data.catalogue import datasets_named
from faircenter.suite.data.prepare import prepare
from faircenter.suite.data.published import Published
from faircenter.suite.data.spec import DatasetError, load_spec, load_specs

TOWNS = """\
town,lat,lon,people,size,speaks,region
Bern,46.9,7.4,134,large,German;French,west
Sion,46.2,7.4,35,small,French,west
Chur,46.8,9.5,37,middling,German;Romansh,east
Wil,47.5,9.0,24,small,German,east
"""
TABLE = "source: {path: towns}\nk: 2\n"
FAMILY = """\
source: {path: "{name}.csv"}
k: 2
members:
  first:
  second:
    source: {format: table}
    k: 3
    published: {median: [{cost: 7, proved: true}, {k: 1, cost: 9.5, seconds: 2}]}
"""
UNIFORM = "generate: {kind: uniform, n: 9, d: 2}\nk: 2\n"
TSPLIB = "source: {path: t, format: tsplib}\nk: 2\n"


def test_weights_and_candidates(made):
    keys = "features: [lat]\nscale: none\nweights: people\ncandidates: region=east\n"
    dataset = made(TABLE + keys + "groups: [{where: size=small}]", towns=TOWNS)
    assert dataset.clients[:, 0].tolist() == [46.9, 46.2, 46.8, 47.5]
    assert dataset.points[:, 0].tolist() == [46.8, 47.5]
    assert dataset.weights.tolist() == [134, 35, 37, 24]
    assert dataset.groups.tolist() == [[False], [True]]


def test_haversine_keeps_the_degrees(made):
    dataset = made(TABLE + "features: [lon, lat]\nmetric: haversine", towns=TOWNS)
    assert (dataset.metric, dataset.points[0].tolist()) == ("haversine", [46.9, 7.4])


def test_shares_lists_quota_files_and_one_per(made):
    keys = "groups: [{where: speaks has French, at_least: 10%, at_most: 90%}]\n"
    keys += "quotas: seats\none_per: [region]\nfeatures: [people]"
    dataset = made(TABLE + keys, towns=TOWNS, seats="column,value,min,max\nsize,small,1,2\n")
    assert (dataset.at_least, dataset.at_most) == ((1, 1, 0, 0), (1, 2, 1, 1))
    assert dataset.groups.T[:2].tolist() == [[1, 1, 0, 0], [0, 1, 0, 1]]
    assert sorted(dataset.groups.T[2:].tolist()) == [[0, 0, 1, 1], [1, 1, 0, 0]]
    assert len(dataset.group_names) == 4


def test_order_and_skip_rows(made):
    keys = "features: [size]\nread: {order: [size=small<middling<large], skip_rows: [5]}"
    assert np.argsort(made(TABLE + keys, towns=TOWNS).points[:, 0]).tolist() == [1, 2, 0]


def test_each_key_enters_the_fingerprint(described):
    def fingerprint(text, seats="column,value,min,max\nsize,small,1,2"):
        return load_spec(described(text, towns=TOWNS, seats=seats)).fingerprint

    keys = ["", "metric: cosine", "scale: none", "weights: people", "candidates: region=east"]
    keys += ["one_per: [region]", "quotas: seats", "read: {skip_rows: [2]}"]
    texts = [*(TABLE + key for key in keys), TSPLIB, TSPLIB + "distances: rounded-down"]
    found = [*map(fingerprint, texts), fingerprint(TSPLIB.replace("tsplib", "orlib"))]
    found.append(fingerprint(TABLE + "quotas: seats", "column,value,min,max\nsize,small,0,2"))
    assert len(set(found)) == len(found)
    assert fingerprint(TABLE + "metric: euclidean\npublished: {means: [{cost: 1}]}") == found[0]


def test_a_family_lays_each_member_over_its_keys(described):
    first, second = load_specs(described(FAMILY))
    assert (first.name, first.k, first.source.path.name) == ("first", 2, "first.csv")
    assert (second.name, second.k, second.source.path.name) == ("second", 3, "second.csv")
    assert second.published_at("median", 3) == Published("median", 3, 7, None, True)
    assert second.published_at("median", 1) == Published("median", 1, 9.5, 2, False)
    assert second.published_ks("median") == [1, 3]
    assert second.published_at("center", 3) is first.published_at("median", 3) is None


def test_a_name_is_a_file_or_a_member(described, tmp_path):
    path = described(FAMILY, broken="members: [")
    files = {"mine": path, "broken": tmp_path / "broken"}
    for entry, names in ("mine", "first second"), (str(path), "first second"), ("first", "first"):
        assert [spec.name for spec in datasets_named(entry, files)] == names.split()
    with pytest.raises(ValueError, match=r"secnod.*second"):
        datasets_named("secnod", files)
    (tmp_path / "broken").write_text(FAMILY)
    with pytest.raises(DatasetError, match="both have a member 'first'"):
        datasets_named("first", files)


def test_an_experiment_cannot_force_a_metric_that_the_data_lacks(described):
    def refused(text):
        spec = load_spec(described(text))
        metrics = ("euclidean", "manhattan", "haversine", "precomputed")
        return [metric for metric in metrics if spec.refusal_of(metric)]

    assert refused(UNIFORM) == ["haversine"]
    assert refused(TABLE + "metric: haversine") == ["euclidean", "manhattan"]
    assert refused(TSPLIB + "distances: rounded-down") == ["euclidean", "manhattan", "haversine"]


def test_a_file_with_no_address_comes_from_the_mirror_or_the_cache(described, tmp_path):
    spec = load_spec(described("source: {mirror_path: towns}\nk: 2", towns=TOWNS))
    empty = tmp_path / "empty"
    assert len(prepare(spec, empty, tmp_path).points) == len(prepare(spec, tmp_path).points) == 4
    for mirror in None, empty:
        with pytest.raises(DatasetError, match=r"no public address.*towns.*mirror=DIR"):
            prepare(spec, empty, mirror)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("k: 2", "either `source` or `generate`"),
        (UNIFORM + "source: {path: t}", "either `source` or `generate`"),
        (UNIFORM + "weights: w", "`weights` does not apply"),
        (UNIFORM + "groups: [{where: a=b}]", "needs `fraction`"),
        (UNIFORM + "metric: haversine", "needs a table"),
        (UNIFORM + "metric: manhatan", "unknown metric.*'manhattan'"),
        (UNIFORM.replace("n: 9", "n: 1"), "n is only 1"),
        (UNIFORM.replace("n: 9", "n: 10_000_000_000"), "past the limit"),
        (TABLE + "groups: [{at_least: 1}]", "needs `where`"),
        (TABLE + "groups: [{where: a=b, at_least: 0.4}]", "a whole number or a share"),
        (TABLE + "groups: [{where: a=b, at_least: 30%, at_most: 40%}]", "1 seats against 0"),
        (TABLE + "distances: rounded-down", "`distances` does not apply"),
        (TABLE + "preparation: paper\nscale: none", "scales every column"),
        (TABLE + "quotas: gone.csv", "gone.csv"),
        (TABLE + "published: {median: [{cost: 1}, {k: 2, cost: 2}]}", "two costs for k = 2"),
        (TABLE + "published: {median: [{cost: .nan}]}", "finite"),
        (TSPLIB + "distances: rounded-down\nmetric: cosine", "`metric` cannot apply"),
        (FAMILY, r"a family \(first, second\)"),
        (FAMILY.replace("k: 3", "kk: 3"), "member second: .*unknown key 'kk'"),
        (FAMILY.replace("first", "../first"), "needs a name made of"),
        (TABLE + "members: [a, b]", "members must give"),
    ],
)
def test_a_wrong_key_is_explained(described, text, message):
    with pytest.raises(DatasetError, match=f"mine.yaml.*{message}"):
        load_spec(described(text))


def test_a_dataset_file_in_a_code_page_is_explained(described):
    with pytest.raises(DatasetError, match="character 11 is not UTF-8"):
        load_spec(described("credit: Zoë\n".encode("cp1252") + UNIFORM.encode()))
