"""Centerlines as a road network. Places are (miles north, miles east) of the town's origin."""

import pytest

from dispatch.geo import roads
from dispatch.geo.models import Centerline
from dispatch.geo.roads.centerlines import ways_of
from tests.geo.test_roads import at, minutes

GAP = 6 / 5280


def line(street, *places, mph=30, **fields):
    north, east = zip(*(at(*place) for place in places), strict=True)
    return Centerline(street=street, latitudes=north, longitudes=east, mph=mph, **fields)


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


@pytest.mark.parametrize(("mph", "expected"), [(60, 1), (0, 2.4), (None, 2.4), (99, 2.4)])
def test_speed(mph, expected):
    assert minutes(ways_of([line("A", (0, 0), (1, 0), mph=mph)]), (0, 0), (1, 0)) == expected
