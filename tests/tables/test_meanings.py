"""Survey headers, lists, scales, times, places and identifiers, and their lookalikes."""

import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pytest
from scipy.spatial.distance import pdist
from sklearn.metrics.pairwise import haversine_distances

from faircenter.tables.errors import DatasetError
from faircenter.tables.modelling.seats import Quota, seats_of
from faircenter.tables.modelling.task import Brief, build_task
from faircenter.tables.options import ReadOptions
from faircenter.tables.parsing.columns import Columns
from faircenter.tables.parsing.numbers import parse_number, plain_numbers
from faircenter.tables.parsing.syntax import Condition, parse_group, parse_order, quoted
from faircenter.tables.parsing.table import read_table


@pytest.fixture
def task(tmp_path):
    def build(content, group=None, read=(), **brief):
        path = tmp_path / "table"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        brief = Brief(1, (Quota(group, 1),) if group else (), **brief)
        options = ReadOptions(from_flags=True, **dict(read))
        return build_task(Columns(read_table(path, options, brief.columns)), brief)

    return build


def column(*cells, name="x"):
    rows = (f'p{i},"{str(cell).replace(chr(34), 2 * chr(34))}"' for i, cell in enumerate(cells))
    return "\n".join([f"id,{name}", *rows])


def treatments(task):
    return dict(task.encoding.used + task.encoding.left_out)


PEOPLE = "".join(f"{900 + 7 * i},{20 + i * i},{'FM'[i % 2]},{'ab'[i % 3 > 0]}\n" for i in range(9))


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("V1,Q1,Q2,Q3\nResponseID,How old are you?,Your sex,Pick one", "V1 Q1 Q2 Q3"),
        ("id,age,sex,team\nIdentifier,Age in years,Sex,Team", "id age sex team"),
        ("id,age,sex,team\n,Open-Ended Response,Response,Response", "id age sex team"),
        ("Survey\nid,age,sex,team\n,Response,Response,Response", "id age sex team"),
        ("id,Person,,team\n,age,sex,", "id age sex team"),
        ("id,age,Q,\n,Response,1,2", "id age Q-1 Q-2"),
    ],
)
def test_header_of_several_rows(task, header, names):
    table = task(f"{header}\n{PEOPLE}").table
    assert [name.replace(" ", "") for name in table.names] == names.split()
    assert len(table) == 9 and any("skipped row" in note for note in table.notes)


@pytest.mark.parametrize(
    "row", ["n/a,unknown,X,c", ",refused,F,a", "1,2,Response,Why not?", ",,X,c"]
)
def test_odd_first_record_is_kept(task, row):
    assert len(task(f"id,age,sex,team\n{row}\n{PEOPLE}", features=("sex",)).table) == 10


def test_labels_of_tick_boxes_are_no_record(task):
    table = task("id,Pets,,\n,Dog,Cat,Fish\n1,Dog,,Fish\n2,,Cat,\n3,Dog,Cat,\n").table
    assert (table.names, len(table)) == (["id", "Dog", "Cat", "Fish"], 3)


def test_doubtful_first_row_names_the_option_that_settles_it(task):
    text = f"id,age,sex,team\n,,Gender,Side\n{PEOPLE}"
    assert "--skip-rows 2" in task(text).table.notes[0]
    assert task(text, read={"skip_rows": (2, 5)}).table.row_numbers == [3, 4, *range(6, 12)]
    described = f"id,age,sex,team\nIdentifier,Age in years,Sex,Team\n{PEOPLE}"
    assert len(task(described, read={"header_row": 1}, features=("sex",)).table) == 10


@pytest.mark.parametrize(
    ("cells", "group", "rows"),
    [
        (["a;b", "B", "ab", "c | b", "c/b", "c\nb", ""], "x has b", [0, 1, 3, 4, 5]),
        (["Yes, often, No", "No", "Yes, often", "often"], "x has Yes, often", [0, 2]),
        (["['en', 'fr']", "['de']", "[]", "['fr']"], "x has fr|de", [0, 1, 3]),
        (["bus car", "bus", "car", "bike car"], "x HAS car & id!=p3", [0, 2]),
        (["1,3", "13", "3", "1,2,3", "31"], "id!=p0 and x has 3", [2, 3]),
        (["Agree", "Strongly agree", "Neutral", "Don't know"], "x>=Agree", [0, 1]),
        (["Agree", "Disagree", "Neutral", "Don't know"], "x!=Agree", [1, 2, 3]),
        (["08:00", "9:30 AM", "1 PM", ""], "x<12:00", [0, 1]),
    ],
)
def test_members(task, cells, group, rows):
    assert np.flatnonzero(task(column(*cells), group).members).tolist() == rows


def test_has_may_belong_to_a_name_or_a_value():
    assert parse_group("owner has car=yes") == (Condition("owner has car", "=", ("yes",)),)
    plain = (Condition("status", "=", ("wed and she has kids",)),)
    assert parse_group("status=wed and she has kids", ["status"]) == plain
    assert len(parse_group("status=wed and she has kids", ["status", "she"])) == 2


@pytest.mark.parametrize(
    "text", ["a|b", "<18", 'say "x"', "'s", "R&D", "a and b", "it has x", "a!"]
)
def test_any_text_can_be_spelled_in_a_group(text):
    assert parse_group(f"{quoted(text)}={quoted(text)}") == (Condition(text, "=", (text,)),)


@pytest.mark.parametrize(
    ("cells", "group", "note"),
    [
        (["Zürich", "Zurich", "Bern", "Bern"], "x=Zürich", "write Zürich|Zurich"),
        (["a;b", "a or b", "c", "c"], "x has b", "1 more cell of x mentions b"),
        (["a", "a and b", "b+a", "c", "c"], "x=a", "2 more cells of x list a"),
        ([1, 2, 3, "Not sure"] * 2, None, "--missing 'Not sure'"),
        (["18-29", "30-64", "65 or older"] * 2, None, "--order"),
        (["a", "b", "b"], "x=a|z", "no row has 'z'"),
        ([1, 2, 3, 4, 5, -99], None, "--missing=-99"),
        (["Agree", "Disagree", "Strongly agree", "Agreed"] * 2, None, "--order"),
        (["6 months", "1 year", "2 years"] * 2, None, "mixes months, year, years"),
        (["08:00", "09:00", "09:00", "flexible"], None, "--missing flexible"),
    ],
)
def test_second_reading_is_pointed_out(task, cells, group, note):
    assert any(note in line for line in task(column(*cells), group).table.notes)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (
            [
                "Strongly disagree",
                "Somewhat disagree",
                "Neither agree nor disagree",
                "Somewhat agree",
            ],
            [0, 1, 2, 3],
        ),
        (["Very satisfied", "Dissatisfied", "Satisfied", "Prefer not to say"], [3, 0, 2, 2]),
        (["Never", "Always", "Sometimes", "Often"], [0, 3, 1, 2]),
        (["Not at all likely", "Very likely", "Somewhat likely"], [0, 2, 1]),
        (["1 - Strongly disagree", "2", "4", "5 - Strongly agree"], [0, 1, 3, 4]),
        (["8:00 AM", "12:30 PM", "12:15 p.m.", "17:00"], [0, 270, 255, 540]),
        (["23:30", "00:15", "01:00", "22:00"], [90, 135, 180, 0]),
        (["59:30", "1:02:30", "58:00"], [1.5, 4.5, 0]),
        (["1 day, 2:00:00", "27:00:00", "0 days 01:00:00"], [1500, 1560, 0]),
        (["1h 30m", "45 min", "2 h", "PT1H"], [45, 0, 75, 15]),
    ],
)
def test_steps_between_values(task, cells, expected):
    points = task(column(*cells), scale="none").points[:, 0]
    np.testing.assert_allclose(points - points.min(), expected)


def test_order_of_the_users_own(task):
    assert parse_order('age=<18<18-64<">=65"') == ("age", ["<18", "18-64", ">=65"])
    cells = column("high", "none", "Low", "", "high")
    made = task(cells, "x>=low", {"order": ("x=none<low<mid<high",)}, scale="none")
    assert made.points[:, 0].tolist() == [4, 1, 2, 3, 4]
    assert np.flatnonzero(made.members).tolist() == [0, 2, 4]


@pytest.mark.parametrize(
    "cells",
    [["900 g", "1 kg", "2 kg"], ["$5", "€6", "$7"], ["500ml", "1l"] * 2, ["3 mi", "5 km"] * 9],
)
def test_mixed_units_are_refused(task, cells):
    with pytest.raises(DatasetError, match=r"mixes the units.*--categories x"):
        task(column(*cells))
    assert treatments(task(column(*cells), read={"categories": ("x",)}, features=("x",))) == {
        "x": "one-hot"
    }


SCATTERED = [i * i * 37 % 1009 for i in range(20)]


@pytest.mark.parametrize(
    ("name", "cells", "treatment"),
    [
        *(
            (name, SCATTERED, "identifier")
            for name in ("GEOID10", "OBJECTID_1", "custno", "wellid", "SKU", "")
        ),
        *((name, SCATTERED, "standardized") for name in ("amountpaid", "lipid", "casino", "num")),
        ("area", [f"0607501{value:04}.01" for value in SCATTERED], "identifier"),
        ("amount", [f"{value:07}.50" for value in SCATTERED], "standardized"),
        ("userid", [1, 2, 3, 4] * 5, "one-hot"),
        ("x", ["1", "2", "1,2", "1,2,3"] * 5, "lists"),
        ("x", ["1 Low", "2 Medium", "3 High", "3 High"] * 5, "one-hot"),
        ("x", ["2D", "3D", "4D", "2D"] * 5, "one-hot"),
        ("x", ["70s", "80s", "90s", "90s"] * 5, "one-hot"),
        ("size", ["1.5, 2.5", "2.5, 3.5"] * 10, "one-hot"),
    ],
)
def test_treatment(task, name, cells, treatment):
    text = "\n".join([f"{name},other", *(f'"{cell}",{i % 2}' for i, cell in enumerate(cells))])
    assert treatments(task(text))[name or "column1"] == treatment


@pytest.mark.parametrize(
    "text",
    [
        "Longitude,Latitude\n151.25,-33.5\n-70.75,12.125",
        "home_lat,home_lng\n-33.5,151.25\n12.125,289.25",
        "Latitude (°N);Longitude (°E)\n-33,500;151,250\n12,125;-70,750",
        "decimalLatitude,decimalLongitude\n33.5 S,151.25 E\nN12.125,70.75°W",
        "lat;lon\n33°30'S;151°15'E\n12° 7' 30″ N;70 45 0 W",
        column("-33.500, 151.250", "(12.125,-70.750)"),
        column("-33.500 151.250 12.0 5.0", "12.125 -70.750 0 4.5"),
        column("POINT (151.25 -33.5)", "POINT(-70.75 12.125)"),
        column("[151.25, -33.5]", "[-70.75, 12.125]", name="coordinates"),
        column("33°30'S 151°15'E", "12°7'30\"N 70°45'W"),
        'lat,lon,location\n-33.5,151.25,"-33.5, 151.25"\n12.125,-70.75,"12.125, -70.75"',
        "id,lat,lon\na,-33.5,151.25\nb,NA,3\nc,12.125,-70.75",
    ],
)
def test_place_however_it_is_written(task, text):
    made = task(text)
    assert made.metric == "haversine" and len(made.table) == 2
    np.testing.assert_allclose(made.points, [[-33.5, 151.25], [12.125, -70.75]])


@pytest.mark.parametrize("names", ["delta_lat,delta_long", "lat_accel,long_accel", "plate,length"])
def test_lookalikes_are_no_place(task, names):
    assert task(f"{names}\n1,2\n3,5\n4,4").metric == "euclidean"


def test_map_axes_get_a_warning(task):
    assert "--features Y,X" in task("X,Y,size\n1,2,3\n3,5,1\n4,4,1").table.notes[0]


def test_place_off_the_globe_is_refused(task):
    text = "lat,lon\n151.2,-33.8\n144.9,-37.8\n"
    with pytest.raises(DatasetError, match=r"row 2 has latitude 151\.2.*swapped.*--scale none"):
        task(text)
    assert task(text, metric="euclidean", scale="none").points[0].tolist() == [151.2, -33.8]
    named = task(text.replace("lat,lon", "x,y"), metric="haversine", features=("y", "x"))
    assert named.points[0].tolist() == [-33.8, 151.2]


def test_place_among_other_features_is_one_feature_on_the_sphere(task):
    degrees = np.random.default_rng(0).uniform([-80, -180], [80, 180], (30, 2)).round(3)
    text = "\n".join(["lat,lon,z", *(f"{a},{b},{i % 7}" for i, (a, b) in enumerate(degrees))])
    points = task(text).points
    chords = 2 * np.sin(haversine_distances(np.radians(degrees))[np.triu_indices(30, 1)] / 2)
    assert points[:, :3].var(axis=0).sum() == pytest.approx(points[:, 3].var())
    assert np.ptp(pdist(points[:, :3]) / chords) < 1e-9
    np.testing.assert_allclose(pdist(task(text, scale="none").points[:, :3]), 6371.0088 * chords)


def test_shares_round_towards_the_quota():
    assert [seats_of("40%", 6, up) for up in (True, False)] == [3, 2]
    assert [seats_of("7%", 100, True), seats_of("29%", 100, False)] == [7, 29]


def test_one_per_is_spelled_out_for_shared_values_alone(task):
    made = task("x,home\n1,A\n2,a.\n3,B\n4,\n5,\n", one_per=("home",)).spelled_out()
    assert made.quotas == [Quota("home=A", 0, 1)]
    assert made.members[:, 0].tolist() == [1, 1, 0, 0, 0]


@pytest.mark.parametrize("mark", ".,")
def test_quick_reading_of_numbers_agrees_with_the_careful_one(mark):
    rng = np.random.default_rng(0)
    texts = ["".join(rng.choice(list("0129.,-+e"), rng.integers(1, 7))) for _ in range(6000)]
    quick = {text: read[0] for text in texts if (read := plain_numbers([text], mark)) is not None}
    assert len(quick) > 300
    np.testing.assert_array_equal(list(quick.values()), [parse_number(t, mark)[0] for t in quick])


def test_strict_open_xml_workbook(task):
    book, usual, strict = openpyxl.Workbook(iso_dates=True), io.BytesIO(), io.BytesIO()
    for row in (
        ["town", "day"],
        ["Bern", datetime.date(2024, 1, 31)],
        ["Chur", datetime.date(2023, 5, 2)],
    ):
        book.active.append(row)
    book.save(usual)
    with zipfile.ZipFile(usual) as source, zipfile.ZipFile(strict, "w") as target:
        for name in source.namelist():
            xml = source.read(name).decode()
            for part in ("spreadsheetml", "officeDocument", "drawingml"):
                xml = xml.replace(
                    f"schemas.openxmlformats.org/{part}/2006", f"purl.oclc.org/ooxml/{part}"
                )
            target.writestr(name, xml.replace("<workbook ", '<workbook conformance="strict" '))
    assert task(strict.getvalue()).table.cells == [("Bern", "Chur"), ("2024-01-31", "2023-05-02")]
