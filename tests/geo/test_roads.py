"""Routing on small networks. Places are (miles north, miles east) of the town's origin."""

from math import cos, inf, radians

import pytest

from dispatch.geo import roads
from dispatch.geo.roads import routing
from dispatch.geo.roads.routing import Router
from dispatch.geo.roads.ways import Way, directions, kind_of, mph
from tests.builders import LATITUDE, LONGITUDE, MILES_PER_DEGREE


def at(north, east=0):
    return (
        LATITUDE + north / MILES_PER_DEGREE,
        LONGITUDE + east / MILES_PER_DEGREE / cos(radians(LATITUDE)),
    )


def way(name, *places, **tags):
    """A road at 30 mph, two minutes a mile. Roads join where they name the same place."""
    tags = {"highway": "secondary", "maxspeed": "30 mph"} | tags
    return Way(name, tags, [(hash(repr(place)), *at(*place)) for place in places])


def block(**tags):
    return [way("Main", (0, 0), (1, 0), **tags), way("Loop", (1, 0), (1, 1), (0, 1), (0, 0))]


def minutes(ways, start, end, barriers=()):
    [travel] = Router(roads.build(ways)).travel_to(at(*end), [at(*start)], barriers)
    assert not travel.estimated
    return pytest.approx(travel.seconds / 60, abs=0.02)


@pytest.mark.parametrize(
    ("tags", "allowed"),
    [
        ({}, (True, True)),
        ({"oneway": "yes"}, (True, False)),
        ({"oneway": "-1"}, (False, True)),
        ({"junction": "roundabout"}, (True, False)),
        ({"highway": "motorway"}, (True, False)),
        ({"highway": "motorway", "oneway": "no"}, (True, True)),
        ({"oneway": "yes", "oneway:emergency": "no"}, (True, True)),
    ],
)
def test_directions(tags, allowed):
    assert directions(tags) == allowed


@pytest.mark.parametrize(
    ("tags", "drivable"),
    [
        ({"access": "private"}, False),
        ({"motor_vehicle": "no"}, False),
        ({"access": "no", "motor_vehicle": "yes"}, True),
        ({"access": "no", "emergency": "yes"}, True),
        ({"highway": "footway"}, False),
        ({"highway": "footway", "emergency": "designated"}, True),
        ({"highway": "construction"}, False),
    ],
)
def test_access(tags, drivable):
    assert bool(kind_of({"highway": "residential"} | tags)) == drivable


@pytest.mark.parametrize(("limit", "speed"), [("45 mph", 45), ("50", 31.07), ("0", 25), ("x", 25)])
def test_speeds(limit, speed):
    assert mph({"maxspeed": limit}, "residential") == pytest.approx(speed, abs=0.01)


def test_a_one_way_street_is_driven_round():
    assert minutes(block(oneway="yes"), (0.3, 0), (0.4, 0)) == 0.2
    assert minutes(block(oneway="yes"), (0.4, 0), (0.3, 0)) == 7.8
    assert minutes(block(oneway="-1"), (0.4, 0), (0.3, 0)) == 0.2


def test_a_bridge_does_not_join_the_road_under_it():
    over = way("Over", (0, 1), (0.5, 0.5), (0.5, -0.5), bridge="yes")
    assert minutes([*block(), over], (0.5, -0.5), (0.6, 0)) == 2 * (1 + 0.5**0.5 + 1.6)


def test_parallel_roads_are_not_added_up():
    ways = [way("A", (0, 0), (0.1, 0), (0.2, 0), (0.3, 0)), way("B", (0.1, 0), (0.2, 0))]
    assert minutes(ways, (0, 0), (0.3, 0)) == 0.6


def test_a_point_never_snaps_to_an_island_or_the_freeway_beside_it():
    island = way("Lot", (0.5, 0.1), (0.55, 0.1))
    freeway = way("I-10", (0, 0), (0, 0.13), (1, 0.13), (1, 0), highway="motorway")
    assert minutes([*block(), island, freeway], (0, 0), (0.5, 0.1)) == 1 + 0.3


def test_a_barrier_parts_a_road_and_traps_nobody():
    closed = [("Main", *at(0.4))]
    assert minutes(block(), (0.3, 0), (0.45, 0), closed) == 7.7
    assert minutes(block(), (0.3, 0), (0.35, 0), closed) == 0.1
    assert minutes(block(), (0.1, 0), (0.4, 0), closed) == 0.6
    assert minutes(block(), (0.9, 0), (0.4, 0), closed) == 1


def test_a_barrier_closes_both_sides_of_a_divided_road():
    north = way("Main", (0, 0), (1, 0), oneway="yes")
    south = way("Main", (1, 0), (0.9, 0.01), (0.1, 0.01), (0, 0), oneway="yes")
    assert minutes([north, south, block()[1]], (1, 0), (0, 0), [("Main", *at(0.4))]) == 6


def test_an_estimate_is_marked_and_ranks_among_the_routes():
    router = Router(roads.build([way("Main", (0, 0), (5, 0))]))
    near, off, far = router.travel_to(at(0), [at(1), at(0, 2), at(4)])
    assert [each.estimated for each in (near, off, far)] == [False, True, False]
    assert off.seconds == pytest.approx(240, rel=0.1)  # as two miles of these roads take


def test_past_the_horizon_of_a_large_network_times_are_estimates(monkeypatch):
    monkeypatch.setattr(routing, "LARGE_NETWORK", 10)
    monkeypatch.setattr(routing, "SEARCHED_NODES", 10)
    router = Router(roads.build([way("Main", (0, 0), (20, 0))]))
    near, far = router.travel_to(at(0), [at(7), at(19)])
    assert (near.seconds, near.estimated) == (pytest.approx(840), False)
    assert far.estimated
    assert far.seconds > 900


def test_times_outward_and_lines_for_the_map(db):
    roads.store(roads.build(block(oneway="yes")))
    [row] = roads.seconds_from([at(0.5)], [at(1), at(0.4)], limit=240)
    assert list(row) == [pytest.approx(60), inf]
    south, west, north, east = *at(0.4, 0.9), *at(0.6, 1.1)
    assert [line.name for line in roads.lines_within((west, south, east, north), 14)] == ["Loop"]
