"""Calls at real address points get the units that an independent calculation gives.

The stations and addresses are © OpenStreetMap contributors. The fleet and plans are illustrative.
"""

import csv
import math
import random
from collections import namedtuple
from functools import cache

import pytest

from tests.e2e.stack import Stack, eventually
from tests.real_data import REAL_DATA

DATA = REAL_DATA / "tempe"
pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason=f"The Tempe extract is not in {DATA}.")

CALLS = 200
Unit = namedtuple("Unit", "call_sign station point capabilities rank")
Plan = namedtuple("Plan", "notation slots secondary")
Slot = namedtuple("Slot", "names miles", defaults=[math.inf])

ENG, LAD, BC = Slot({"ENG"}), Slot({"LAD"}), Slot({"BC"})
# Each plan is written twice, so that the calculation does not rely on the product's parser.
PLANS = {
    "TREE": Plan("ENG", [ENG], {}),
    "ODOR": Plan("ENG, LAD", [ENG, LAD], {}),
    "WIRES": Plan("2 ENG|LAD", [Slot({"ENG", "LAD"})] * 2, {}),
    "CHEST": Plan("BLS, RES, (ALS)", [Slot({"BLS"}), Slot({"RES"})], {"ALS": 1}),
    "HOUSE": Plan("3 ENG, LAD, BC, RES within 2 mi", [*[ENG] * 3, LAD, BC, Slot({"RES"}, 2)], {}),
    "STR1A": Plan("4 ENG, 2 LAD, 3 BC, (3 ALS)", [*[ENG] * 4, LAD, LAD, *[BC] * 3], {"ALS": 3}),
}
# By station, in turn: ALS and BLS engines, ladders, quints, ambulances and two chiefs.
HOUSES = [
    {"E": "ENG ALS BLS", "L": "LAD BLS"},
    {"E": "ENG BLS", "R": "RES"},
    {"Q": "ENG LAD BLS"},
    {"E": "ENG BLS", "BC": "BC"},
    {"E": "ENG ALS BLS"},
]
RANKS = {"E": 1, "Q": 2, "L": 3, "R": 4, "BC": 5}


def rows_of(name):
    with (DATA / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def point_of(row):
    return float(row["lat"]), float(row["lon"])


def miles(a, b):
    """From the chord between two points on a sphere; the product uses the haversine."""

    def in_space(point):
        lat, lon = map(math.radians, point)
        return math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)

    return 2 * 3958.76 * math.asin(math.dist(in_space(a), in_space(b)) / 2)


def expected_units(plan, fleet, scene):
    """The units to send, closest first, and how many slots stay empty."""
    away = {unit: miles(scene, unit.point) for unit in fleet}
    every_slot = frozenset(range(len(plan.slots)))

    @cache
    def seated(units, free=every_slot):
        """The most slots that these units can fill, by trying every seating."""
        if not units:
            return 0
        unit, rest = units[0], units[1:]
        fits = [
            i
            for i in free
            if plan.slots[i].names & unit.capabilities and away[unit] <= plan.slots[i].miles
        ]
        return max([seated(rest, free), *(1 + seated(rest, free - {i}) for i in fits)])

    def gain(unit):
        return (seated((unit, *sent)) - seated(sent)) + sum(
            name in unit.capabilities and sum(name in u.capabilities for u in sent) < count
            for name, count in plan.secondary.items()
        )

    sent = ()
    while useful := [unit for unit in fleet if unit not in sent and gain(unit)]:
        sent = (min(useful, key=lambda u: (away[u], -gain(u), u.rank, u.call_sign)), *sent)
    return sent[::-1], len(plan.slots) - seated(sent)


def write_region(folder, stations, fleet):
    tables = {
        "jurisdictions": [("code", "name", "timezone"), ("TMP", "Tempe", "America/Phoenix")],
        "stations": [
            ("station", "name", "jurisdiction", "latitude", "longitude"),
            *((n, row["name"], "TMP", row["lat"], row["lon"]) for n, row in stations.items()),
        ],
        "units": [
            ("unit", "station", "capabilities", "rank"),
            *((u.call_sign, u.station, " ".join(sorted(u.capabilities)), u.rank) for u in fleet),
        ],
        "natures": [("nature", "description"), *((code, code.title()) for code in PLANS)],
        "plans": [
            ("nature", "jurisdiction", "requirements"),
            *((code, "TMP", plan.notation) for code, plan in PLANS.items()),
        ],
    }
    folder.mkdir()
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
    return folder


def test_the_worker_recommends_what_an_independent_calculation_gives(tmp_path):
    buildings = rows_of("stations_and_hospitals.csv")
    stations = dict(enumerate((b for b in buildings if b["amenity"] == "fire_station"), start=1))
    fleet = [
        Unit(f"{kind}{n}", n, point_of(row), frozenset(capabilities.split()), RANKS[kind])
        for n, row in stations.items()
        for kind, capabilities in HOUSES[n % len(HOUSES)].items()
    ]
    chance = random.Random(1993)
    addresses = chance.sample(rows_of("addresses.csv"), CALLS)

    with Stack(tmp_path / "data").start() as stack:
        stack.manage("import_region", write_region(tmp_path / "tempe", stations, fleet))
        token = stack.add_user("calltaker", "dispatcher").token

        def api(method, route, **body):
            response = stack.api(method, route, token, json=body or None)
            assert response.ok, response.text
            return response.json()

        def recommendation_for(nature, scene):
            call = api("POST", "incidents/", nature=nature, latitude=scene[0], longitude=scene[1])
            route = f"incidents/{call['number']}/"
            return eventually(lambda: api("GET", route)["recommendation"])

        eventually(stack.is_healthy)
        by_worker = 0
        for address in addresses:
            nature, scene = chance.choice(list(PLANS)), point_of(address)
            units, unfilled = expected_units(PLANS[nature], fleet, scene)
            got = recommendation_for(nature, scene)

            case = nature, address["osm_id"]
            assert [pick["unit"] for pick in got["units"]] == [u.call_sign for u in units], case
            distances = [miles(scene, unit.point) for unit in units]
            assert [pick["miles"] for pick in got["units"]] == pytest.approx(distances, abs=0.001)
            assert len(got["shortfall"] + got["out_of_range"]) == unfilled, case
            by_worker += got["computed_by"] == "worker"

    # The web process rightly takes over when a busy machine holds the worker up.
    assert by_worker >= 0.95 * CALLS
