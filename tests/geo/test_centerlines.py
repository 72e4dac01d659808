"""Made-up streets near the test town, in the shapes of the files that counties keep."""

import csv

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from dispatch.exchange.centerlines import reading, values
from dispatch.exchange.imports.job import Choices, Job, Unsettled
from dispatch.exchange.imports.running import run
from dispatch.exchange.imports.undoing import undo
from dispatch.exchange.problems import BadFile, StillNeeded
from dispatch.geo.addresses import AddressRow, complete, cross_streets, resolve, store_addresses
from dispatch.geo.models import Centerline, Intersection, Street
from dispatch.incidents.spots import find_spot
from dispatch.rules.errors import Forbidden

PLAIN = "the_geom,STREETNAME,LF_FADD,LF_TADD,RT_FADD,RT_TADD"


def path(*points):
    """In thousandths of a degree east and north of the town."""
    return f"({', '.join(f'{-112 + x / 1000:.6f} {33 + y / 1000:.6f}' for x, y in points)})"


def line(*points):
    return f"LINESTRING {path(*points)}"


def where(text):
    match = resolve(text).match
    return round((match.longitude + 112) * 1000, 1), round((match.latitude - 33) * 1000, 1)


def offered(text):
    found = resolve(text)
    assert found.match is None
    return [choice.label for choice in found.choices]


OAK = [
    (line((0, 0), (2, 0)), "E OAK ST", 101, 199, 100, 198),
    (line((2, 0), (4, 0)), "E OAK ST", 201, 299, 200, 298),
    (line((6, 0), (8, 0)), "E OAK ST", 401, 499, 400, 498),
    (line((0, -2), (0, 2)), "01ST AVE", 0, 0, 2, 98),
    (line((2, 0.01), (2, 2)), "ELM RD", "", "", "", ""),  # It stops a meter short.
]


@pytest.fixture
def load(town, tmp_path):
    def load(rows, header=PLAIN, **how):
        with (file := tmp_path / "streets.csv").open("w", newline="") as out:
            csv.writer(out).writerows([header.split(","), *rows])
        job = Job.of("centerlines", file, **how)
        job.report = run(job)
        return job

    return load


def test_numbers_blocks_and_corners_are_placed(load):
    load(OAK)
    assert where("149 e oak street") == (1, 0.1)
    assert where("150 OAK") == (1, -0.1)
    assert where("50 First Ave") == (0.1, 0)
    assert where("200 Block of E OAK ST") == where("2XX OAK") == (3, 0)
    assert where("OAK & ELM") == (2, 0)
    assert cross_streets(resolve("120 E OAK ST").match) == "1ST AVE and ELM RD"
    assert [match.label for match in complete("250 E O")] == ["250 E OAK ST"]


def test_a_number_in_no_range_is_never_sure(load):
    load(OAK)
    assert offered("900 E OAK ST") == ["499 E OAK ST"]
    assert offered("51 1ST AVE") == ["51 1ST AVE"]  # That side has no numbers.
    assert offered("150 E OAKE ST") == ["150 E OAK ST"]
    assert find_spot("900 E OAK ST").point is None
    gap = find_spot("350 E OAK ST")
    assert not gap.verified
    assert "between 299 and 400" in gap.doubt


def test_the_floor_and_the_api_are_told(load, sign_in):
    load(OAK)
    said = "Interpolated along the street, from 100 to 198."
    client = Client(headers={"Authorization": f"Token {sign_in('dispatcher').token}"})
    call = {"nature": "TREE", "address": "150 E Oak St, City"}
    made = client.post("/api/v1/incidents/", call, content_type="application/json").json()
    assert made["location_verified"]
    assert said in made["location_flag"]
    assert complete("150 E OA")[0].caveat == said


def test_an_address_point_wins_but_hides_no_other_street(load):
    load([*OAK, (line((0, 0), (-2, 0)), "W OAK ST", 100, 198, 101, 199)])
    store_addresses([AddressRow(150, "E OAK ST", 33.003, -111.999, city="City")])
    assert where("150 E OAK ST") == (1, 3)
    assert [match.caveat for match in complete("150 E OA")] == [""]
    assert offered("150 OAK ST") == ["150 E OAK ST, CITY", "150 W OAK ST"]


def test_nena_with_towns_descending_ranges_and_an_overpass(load):
    header = (
        "St_PreDir,St_Name,St_PosTyp,FromAddr_L,ToAddr_L,Parity_L,FromAddr_R,ToAddr_R,Parity_R,"
        "IncMuni_L,IncMuni_R,OneWay,SpeedLimit,RoadClass,FromLevel,ToLevel,WKT"
    )
    rows = [
        ("North,Main,Street,99,1,O,98,2,E,Ash,Birch,TF,35,Local,0,0", line((0, 0), (0, 2))),
        ("North,Main,Street,1,99,B,0,0,Z,Birch,Birch,B,0,Local,0,0", line((50, 0), (50, 2))),
        (",High,Road,0,0,Z,0,0,Z,,,FT,99,Ramp,1,1", line((-1, 1), (1, 1))),
        (",Low,Road,0,0,Z,0,0,Z,,,,,,0,1", line((0, 2), (1, 1))),
    ]
    job = load([(*cells.split(","), shape) for cells, shape in rows], header)
    assert offered("25 N MAIN ST") == ["25 N MAIN ST, ASH", "25 N MAIN ST, BIRCH"]
    assert where("25 N MAIN ST, Ash") == (-0.1, 1.5)
    assert where("MAIN/LOW, Ash") == (0, 2)
    assert where("HIGH/LOW") == (1, 1)
    assert not resolve("MAIN/HIGH").match
    assert list(Centerline.objects.order_by("id").values_list("travel", "mph", "road_class")) == [
        ("TF", 35, "residential"),
        ("B", None, "residential"),
        ("FT", None, "motorway_link"),
        ("B", None, ""),
    ]
    assert "99 is no speed limit" in job.findings.warnings[0]


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("geometry,FULLNAME,LFROMADD,LTOADD,RFROMADD,RTOADD", ["E Oak St"]),
        ("SHAPE,FULLNAME,FROMLEFT,TOLEFT,FROMRIGHT,TORIGHT", ["East Oak Street"]),
        ("geom,PREDIR,NAME,TYPE,L_F_ADD,L_T_ADD,R_F_ADD,R_T_ADD", ["E", "OAK", "ST"]),
        ("wkt,Dir,Street,St Type,Left From,Left To,Right From,Right To", ["E", "E OAK ST", "ST"]),
    ],
)
def test_other_headings_and_a_line_in_two_parts(load, header, name):
    parts = f"MULTILINESTRING ({path((0, 0), (2, 0))}, {path((6, 0), (8, 0))})"
    job = load([(parts, *name, "101.0", 299, 100, 298)], header)
    assert (job.findings.unused, job.findings.warnings) == ([], [])
    assert where("250 E OAK ST") == (7, -0.1)


@pytest.mark.parametrize(
    ("cells", "meant"),
    [
        (("0", "98", ""), (0, 98, "E")),
        (("4500", "0", ""), (4500, 4500, "E")),
        (("", "1,201", ""), (1201, 1201, "O")),
        (("1.201", "1 299", ""), (1201, 1299, "O")),
        (("201.000", "2.99E+02", ""), (201, 299, "O")),
        (("-1", "-1", ""), (0, 0, "")),
        (("1", "100", ""), (1, 100, "B")),
        (("1", "100", "Odd"), (1, 100, "O")),
        (("1", "99", "E"), (1, 99, "O")),
    ],
)
def test_ranges(cells, meant):
    assert values.house_range(*cells) == meant


def test_one_way_words(load):
    def ways(*words, **how):
        load(
            [(*row, word) for row, word in zip(OAK, words, strict=False)], f"{PLAIN},ONEWAY", **how
        )
        return [row.travel for row in Centerline.objects.order_by("longitudes")]

    assert ways("yes", "-1", "N") == ["FT", "TF", "B"]
    closed = Choices(answers={"one_way_n": "closed"})
    assert ways("FT", "", "N", choices=closed) == ["FT", "B", "N"]
    for words in (("FT", "", "N"), ("T", "F")):
        with pytest.raises(Unsettled):
            ways(*words, asks=True)


def test_a_second_import_updates_and_is_taken_back(load):
    first, before = load(OAK), list(Centerline.objects.order_by("id").values())
    assert load(OAK).report.summary == ["centerlines: 0 added, 0 replaced, 5 unchanged, 0 skipped"]
    revised = [
        (line((0, 0.1), (1, 0.1)), "E OAK ST", 101, 119, 100, 118),
        (line((1, 0.1), (2, 0)), "E OAK ST", 121, 199, 120, 198),
        (OAK[4][0], "PINE RD", "", "", "", ""),
    ]
    shown = load(revised, dry_run=True).report.fingerprint
    second = load(revised, shown=shown)
    assert (second.report.added, second.report.replaced, second.report.kept) == (3, 2, 3)
    assert where("OAK/PINE") == (2, 0)
    assert not resolve("OAK/ELM").match
    with pytest.raises(StillNeeded):
        undo(first.record)
    undo(second.record)
    assert list(Centerline.objects.order_by("id").values()) == before
    assert where("OAK/ELM") == (2, 0)
    undo(first.record)
    assert not Centerline.objects.exists()
    assert not Intersection.objects.exists()
    assert not Street.objects.exists()


def test_bad_rows_and_files(load, sign_in, monkeypatch):
    swapped = ("LINESTRING (33 -112, 33.1 -112)", "A ST", 1, 9, 2, 8)
    job = load([*OAK, swapped, ("POINT (-112 33)", "B ST", 1, 9, 2, 8)])
    assert [note.row for note in job.report.notes if note.row] == [7, 8]
    with pytest.raises(BadFile, match="swapped"):
        load([swapped])
    with pytest.raises(BadFile, match="--map left_to"):
        load(OAK, PLAIN.replace("LF_TADD", "OTHER"))
    with pytest.raises(Forbidden):
        load(OAK, user=sign_in("dispatcher").user)
    monkeypatch.setattr(reading, "MOST_SEGMENTS", 2)
    with pytest.raises(BadFile, match="may hold 2 segments"):
        load(OAK)


def test_a_center_without_centerlines_does_not_search_them(town):
    store_addresses([AddressRow(150, "E OAK ST", 33, -112)])
    resolve("150 E OAK ST")
    with CaptureQueriesContext(connection) as queries:
        assert complete("150 E OA")
        assert not resolve("950 E OAK ST").match
    assert not [query for query in queries if "geo_centerline" in query["sql"]]
