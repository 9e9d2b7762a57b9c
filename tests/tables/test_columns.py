"""From cells to values, groups and points."""

import numpy as np
import pytest

from faircenter.tables.errors import DatasetError
from faircenter.tables.modelling import encode as encode_module
from faircenter.tables.modelling.encode import encode
from faircenter.tables.modelling.groups import memberships
from faircenter.tables.options import ReadOptions
from faircenter.tables.parsing.columns import Columns
from faircenter.tables.parsing.syntax import Condition, parse_group
from faircenter.tables.parsing.table import Table

NAN = float("nan")


def columns_of(cells, separator=";", **options):
    values = [tuple(map(str, column)) for column in cells.values()]
    numbers = list(range(2, len(values[0]) + 2))
    read = ReadOptions(from_flags=True, **options)
    return Columns(Table(list(cells), values, numbers, read, separator))


def values_of(*cells, **options):
    columns = columns_of({"x": cells}, **options)
    return columns.values(columns[0]).tolist()


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,234.5", "12"], [1234.5, 12]),
        (["1.234,5", "1.000"], [1234.5, 1000]),
        (["1\u202f234,5", "2 000"], [1234.5, 2000]),
        (["1’234.50", "12,34,567"], [1234.5, 1234567]),
        (["0,125", "1,250"], [0.125, 1.25]),
        (["1e3", "-.5", "+2.", "−3", "１２"], [1000, -0.5, 2, -3, 12]),
        (["$1,200.00", "($5.50)", "-$3", "7"], [1200, -5.5, -3, 7]),
        (["12,5 €", "3 €"], [12.5, 3]),
        (["25%", "7.5 %"], [0.25, 0.075]),
        (["$ 12.00", "$ -"], [12, 0]),
        (["CHF 1'200.–", "CHF 5.50"], [1200, 5.5]),
        (["12,- €", "1.200,-- €"], [12, 1200]),
        (["500円", "1.1e3円"], [500, 1100]),
        (["1.1%", "0.7%"], [0.011, 0.007]),
        (["49,960", "52000", "38100"], [49960, 52000, 38100]),
        (["Thursday, 1 February 2024", "Thu Feb 1 2024", "Feb 2024", "2024年2月1日"], [45323] * 4),
        (["2024/02/01 1:00:00 PM GMT+1", "2024-02-01 18:00 UTC"], [45323.5, 45323.75]),
        (["170 cm", "182cm"], [170, 182]),
        (["1", "", "n/a", "NaN", "#DIV/0!", "-", "None"], [1, *[NAN] * 6]),
        (["31/01/2024", "01/02/2024"], [45322, 45323]),
        (["1/31/24", "2/1/24"], [45322, 45323]),
        (
            ["01.02.2024", "2024/02/01", "1 Feb 2024", "February 1st, 2024", "01-Feb-24"],
            [45323] * 5,
        ),
        (["2024-02-01T13:00:00+01:00", "2024-02-01 6:00 PM"], [45323.5, 45323.75]),
    ],
)
def test_values_as_people_write_them(cells, expected):
    np.testing.assert_array_equal(values_of(*cells), expected)


@pytest.mark.parametrize(
    ("cells", "message", "options", "expected"),
    [
        (["1.234", "5"], "could be 1.234 or 1234.*--decimal ,", {"decimal": ","}, [1234, 5]),
        (["01/02/2024"], "--dates month-first", {"dates": "month-first"}, [45293]),
        (["1", "2", "ca. 3"], "row 4 has 'ca. 3'.*--missing", {"missing": ("ca. 3",)}, [1, 2, NAN]),
        (["1", "2", "inf"], "row 4 has 'inf'", {"missing": ("inf",)}, [1, 2, NAN]),
        (["1%", "0.7"], "numbers in %, but row 3", {"missing": ("0.7",)}, [0.01, NAN]),
        (["1 m", "2 m", "3 cm"], "row 4 has '3 cm'", {"missing": ("3 cm",)}, [1, 2, NAN]),
    ],
)
def test_doubt_names_the_option_that_settles_it(cells, message, options, expected):
    with pytest.raises(DatasetError, match=message):
        values_of(*cells)
    np.testing.assert_array_equal(values_of(*cells, **options), expected)


def test_doubt_about_a_whole_columns_scale_stops_a_group_but_no_distance():
    cells = {"x": ["49,960", "", "7,100", "120,000"]}
    expected = encode(columns_of({"x": [49960, "", 7100, 120000]})).points
    np.testing.assert_allclose(encode(columns_of(cells)).points, expected)
    with pytest.raises(DatasetError, match=r"could be 49960 or 49\.96.*--decimal"):
        memberships(columns_of(cells), ["x>100"])
    assert memberships(columns_of(cells, decimal=","), ["x>100"]).ravel().tolist() == [0, 0, 0, 1]


def test_doubt_in_an_unused_column_stops_nothing():
    columns = columns_of({"x": [1, 2], "when": ["01/02/2024", "03/04/2024"]})
    assert encode(columns, ignore=["when"]).used == [("x", "standardized")]


@pytest.mark.parametrize(
    ("text", "conditions"),
    [
        (" Class Name == a b ", [("Class Name", "=", ("a b",))]),
        ("age≥60&sex<>M", [("age", ">=", ("60",)), ("sex", "!=", ("M",))]),
        ("dept=R&D and age<30", [("dept", "=", ("R&D",)), ("age", "<", ("30",))]),
        (
            "x=Côte d'Ivoire|Trinidad and Tobago",
            [("x", "=", ("Côte d'Ivoire", "Trinidad and Tobago"))],
        ),
        ("x=Arts and Law and y=1", [("x", "=", ("Arts and Law",)), ("y", "=", ("1",))]),
        ('"a=b"="x|y"|"say ""hi"""', [("a=b", "=", ("x|y", 'say "hi"'))]),
        ("income=<=50K", [("income", "=", ("<=50K",))]),
        ("x=__import__('os').getcwd()", [("x", "=", ("__import__('os').getcwd()",))]),
    ],
)
def test_group_syntax(text, conditions):
    assert parse_group(text) == tuple(Condition(*condition) for condition in conditions)


PEOPLE = {
    "Sex": ["F", "f", "M", "", "NA"],
    "age": ["60", "60.0", "59", "?", "9"],
    "area": ["EU", "NA", "NA", "AS", "EU"],
    "share": ["10%", "20%", "30%", "40%", "50%"],
    "joined": ["2020-01-01 09:00", "2020-01-02", "2019-12-31", "2021-01-01", ""],
    "serial": [43831, 43832, 43830, 44197, ""],
    "height": ["1,5", "1,6", "1,7", "1,8", "1,9"],
}


@pytest.mark.parametrize(
    ("group", "rows"),
    [
        ("sex=F", [0, 1]),
        ("sex!=F", [2]),
        ('sex=""', [3, 4]),
        ('sex!=""', [0, 1, 2]),
        ("age=60", [0, 1]),
        ("age<60", [2, 4]),
        ("area!=EU", [1, 2, 3]),
        ("area=eu|as & age>=10", [0]),
        ("share>=40%", [3, 4]),
        ("joined<=2020-01-01", [0, 2]),
        ("joined=1 Jan 2020", [0]),
        ("serial<=2020-01-01", [0, 2]),
        ("height>1.7", [3, 4]),
        ("height>1,7", [3, 4]),
        ("age>100", []),
    ],
)
def test_members(group, rows):
    assert np.flatnonzero(memberships(columns_of(PEOPLE), [group])).tolist() == rows


@pytest.mark.parametrize(
    ("group", "message"),
    [
        ("", "cannot read the group"),
        ("sex=", "lacks a value"),
        ("age>1|2", "takes one value"),
        ("aeg>1", "no column 'aeg'; the nearest: 'age'"),
        ("sex=Female", "no row has 'Female'.*the nearest: 'f'"),
        ("sex!=X", "no row has 'X'.*choose from"),
        ("sex>F", "needs numbers or dates"),
        ("age>=sixty", "not 'sixty'"),
        ("age=>60", "no row has '>60'"),
        ("age<2020-01-01", "holds numbers"),
        ("joined<2020", "like 2024-01-31"),
        ("joined<01/02/2020", "year-month-day"),
        ("share<25", "write 25%"),
        ("height<1.700", "two ways"),
    ],
)
def test_bad_group_is_explained(group, message):
    with pytest.raises(DatasetError, match=message):
        memberships(columns_of(PEOPLE), [group])


def test_numbers_are_standardized_and_categories_one_hot():
    columns = columns_of({"x": [1e300, "", 3e300, 8e300], "colour": ["red", "RED", "blue", ""]})
    filled = np.array([1, 3, 3, 8])
    expected = [(filled - filled.mean()) / filled.std(), [1, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]
    np.testing.assert_allclose(encode(columns).points.T, expected)
    assert columns.table.notes == ["filled 1 missing value in x with its median"]


SCATTERED = [i * i * 37 % 1009 for i in range(20)]


@pytest.mark.parametrize(
    ("name", "cells", "treatment"),
    [
        ("x", range(1, 21), "identifier"),
        ("MemberID", SCATTERED, "identifier"),
        ("x", [f"{value:05}" for value in SCATTERED], "identifier"),
        ("x", [f"person {i}" for i in range(20)], "identifier"),
        ("x", ["same"] * 20, "constant"),
        ("x", [""] * 20, "empty"),
        ("paid", SCATTERED, "standardized"),
        ("team_id", [1, 2, 3, 4] * 5, "one-hot"),
        ("children", [1, 2, 3, "more"] * 5, "one-hot"),
        ("diagnosis", [*range(11), "V1", "V2", "E3", "E4", *range(5)], "one-hot"),
        ("age", range(30, 50), "standardized"),
        ("Wohnort", ["01067", "80331"] * 10, "one-hot"),
        ("zip", ["10001-1234", *range(10001, 10005), *[90210] * 15], "one-hot"),
        ("x", [f"+49 171 {value % 995:07}" for value in SCATTERED], "identifier"),
        ("Employee #", SCATTERED, "identifier"),
        ("First name", ["Ann", "Bo", "Cy", "Di"] * 5, "identifier"),
        ("Team name", ["red", "blue", "green", "grey"] * 5, "one-hot"),
        ("Comments", ["call first", "away", "away", *[""] * 17], "free text"),
        ("x", [f"joined us at the age of {i}" for i in range(20)], "free text"),
        ("x", ["I do not agree at all", "I agree to some extent"] * 10, "one-hot"),
        ("ticked", ["x", ""] * 10, "one-hot"),
    ],
)
def test_default_treatment_of_a_column(name, cells, treatment):
    encoding = encode(columns_of({name: cells, "other": [1, 2] * 10}))
    assert dict(encoding.used + encoding.left_out)[name] == treatment


def test_options_overrule_the_default_treatment():
    cells = {"x": range(1, 21), "grade": [1, 2] * 10}
    encoding = encode(columns_of(cells, categories=("grade",)), features=["grade", "X"])
    assert encoding.used == [("x", "standardized"), ("grade", "one-hot")]


def test_encoding_refuses_nothing_and_too_much(monkeypatch):
    labels = columns_of({"x": [f"label {i}" for i in range(1001)]})
    with pytest.raises(DatasetError, match=r"no column is left.*x \(identifier\).*--features"):
        encode(labels)
    with pytest.raises(DatasetError, match="1,001 different labels"):
        encode(labels, ["x"])
    monkeypatch.setattr(encode_module, "MAX_ENTRIES", 7)
    with pytest.raises(DatasetError, match="limit of 7 numbers"):
        encode(columns_of({"x": "abab"}))


@pytest.mark.parametrize(
    ("cells", "treatment", "warned"),
    [
        ([0.3, 0.1 + 0.2], "constant", False),
        ([1, 0.999999999999999], "constant", False),
        ([1, 0.99999994], "standardized", True),
        ([2e-19, 3e-19], "standardized", False),
        ([2 * 10**15, 2 * 10**15 + 1], "standardized", False),
    ],
)
def test_rounding_noise_is_no_feature(cells, treatment, warned):
    columns = columns_of({"x": cells, "other": [1, 2]}, ",")
    encoding = encode(columns, ["x", "other"])
    assert dict(encoding.used + encoding.left_out)["x"] == treatment
    assert bool(columns.table.notes) == warned


def test_a_row_is_incomplete_only_beside_fuller_ones():
    answers = {f"q{i}": ["", 1, 2, 3, 4] for i in range(3)}
    ticks = {f"box{i}": ["", "", "x", "x", "x"] for i in range(9)}
    assert encode(columns_of(answers | ticks)).incomplete.tolist() == [1, 0, 0, 0, 0]
    ratings = {f"film{i}": np.roll(["1", "5", "", "", "", ""], i) for i in range(6)}
    assert not encode(columns_of(ratings)).incomplete.any()
