"""Centerlines as a road network. Places are (miles north, miles east) of the town's origin."""

from io import StringIO

import pytest
from django.core.management import call_command

from dispatch.geo import roads
from dispatch.geo.roads.centerlines import ways_of
from dispatch.geo.segments import Segment
from tests.geo.test_roads import at, minutes

GAP = 6 / 5280


def line(street, *places, **fields):
    north, east = zip(*(at(*place) for place in places), strict=True)
    return Segment(street, "", north, east, *(0, 0, "", "") * 2, "B", 30, "", 0, 0)._replace(
        **fields
    )


@pytest.mark.parametrize(
    "lines",
    [
        [line("A", (0, 0), (1, 0)), line("B", (1 + GAP, 0), (1, 1))],
        [line("A", (0, 0), (2, 0)), line("B", (1, GAP), (1, 1))],
        [line("A", (0, 0), (1, 0), (2, 0)), line("B", (1, -1), (1, 0), (1, 1))],
    ],
    ids=["ends nearly meet", "stops at its side", "share a point"],
)
def test_lines_are_joined(lines):
    assert minutes(ways_of(lines), (0, 0), (1, 1)) == 4


@pytest.mark.parametrize("over", [{"from_level": 1, "to_level": 1}, {"road_class": "motorway"}])
def test_an_overpass_is_no_junction(over):
    under = [line("A", (0, 0), (1, 0)), line("A", (1, 0), (2, 0))]
    above = [line("B", (1, -1), (1, 0), **over), line("B", (1, 0), (1, 1), **over)]
    for lines in (under + above, above + under):
        assert roads.build(ways_of(lines)).intersections == []


@pytest.mark.parametrize(("travel", "expected"), [("FT", 2), ("TF", 6), ("N", 6)])
def test_one_way(travel, expected):
    lines = [line("A", (0, 0), (1, 0), travel=travel), line("B", (1, 0), (1, 1), (0, 1), (0, 0))]
    assert minutes(ways_of(lines), (0, 0), (1, 0)) == expected


def test_a_file_of_centerlines_becomes_the_roads_only_when_asked(db, tmp_path):
    def row(name, one_way, speed, *places):
        points = ", ".join("{1} {0}".format(*at(*place)) for place in places)
        return f'{name},{one_way},{speed},"LINESTRING ({points})"\n'

    (file := tmp_path / "streets.osm").write_text(
        "STREET,ONEWAY,SPEEDLIMIT,WKT\n"
        + row("ELM ST", "FT", 30, (0, 0), (1, 0))
        + row("I-9", "B", 99, (1, 0), (1, 1))
        + row("OAK ST", "B", 99, (1, 1), (0, 1))
        + row("ASH ST", "B", 0, (0, 1), (0, 0))
    )
    call_command("import_data", "centerlines", file, stdout=(out := StringIO()))
    assert "import_data roads" in out.getvalue()
    assert roads.current() is None
    call_command("import_data", "roads", file, stdout=out)
    for start, end, expected in [((0, 0), (1, 0), 2), ((0.9, 0), (0, 0), 0.2 + 1 + 2.4 + 2.4)]:
        [travel] = roads.travel_to(at(*end), [at(*start)])
        assert travel.seconds / 60 == pytest.approx(expected, abs=0.02)
