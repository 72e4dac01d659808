"""The illustrative fleet can answer everything that the Phoenix tables ask of it."""

import csv
from collections import Counter
from importlib.resources import files

import pytest

from dispatch.rules import notation
from dispatch.rules.distance import estimated_seconds, miles_between
from dispatch.rules.selection import Candidate, select


def table(name):
    path = files("dispatch.exchange") / "regions" / "phoenix" / f"{name}.csv"
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


STATIONS = {row["station"]: row for row in table("stations")}
UNITS = {row["unit"]: row for row in table("units")}
PLACES = {row["place"]: row for row in table("places")}
OUTSIDERS = {row["code"] for row in table("jurisdictions") if row["aid_group"]}
CONSORTIUM = [u for u in UNITS if STATIONS[UNITS[u]["station"]]["jurisdiction"] not in OUTSIDERS]
RANKS = {row["capability"]: int(row["rank"]) for row in table("capabilities") if row["rank"]}
CAPABILITIES = {row["capability"] for row in table("capabilities")}
TYPES = {
    (r["response_type"], r["jurisdiction"]): r["requirements"] for r in table("response_types")
}
ALARMS = {
    (row["alarm_type"], row["jurisdiction"], int(row["level"])): row["requirements"]
    for row in table("greater_alarms")
}
REQUIREMENTS = sorted({*TYPES.values(), *ALARMS.values()})
CALL_SIGNS = "AT19 C85 C93 C94 C274 C307 C599 C957 E1 E2 E8 E19 F1 F2 F3 HM4 L1 R41 S8 VENT1"


def position(row):
    return float(row["latitude"]), float(row["longitude"])


def capabilities(unit):
    return UNITS[unit]["capabilities"].split()


def fleet_at(place):
    def candidate(unit):
        miles = miles_between(*position(place), *position(STATIONS[UNITS[unit]["station"]]))
        has = capabilities(unit)
        crew = UNITS[unit]["crew"]
        return Candidate(unit, has, miles, estimated_seconds(miles), RANKS[has[0]], crew=crew)

    return [candidate(unit) for unit in CONSORTIUM]


def test_requirements_are_canonical_and_name_only_what_exists():
    for text in REQUIREMENTS:
        assert notation.canonical(notation.parse(text, CAPABILITIES | UNITS.keys())) == text


def test_the_names_that_are_not_capabilities_are_the_manuals_call_signs():
    named = set().union(*(notation.names_in(notation.read(text)) for text in REQUIREMENTS))
    assert named - CAPABILITIES == set(CALL_SIGNS.split())
    assert not CAPABILITIES & UNITS.keys()


def test_every_capability_is_declared_and_carried():
    assert {code for unit in UNITS for code in capabilities(unit)} == CAPABILITIES


def test_made_up_rows_say_so():
    rows = [*STATIONS.values(), *UNITS.values(), *PLACES.values()]
    assert all(row["notes"].startswith("Illustrative.") for row in rows)


def test_phoenix_starts_at_twice_its_low_coverage_limits():
    own = [u for u, row in UNITS.items() if STATIONS[row["station"]]["jurisdiction"] == "PHX"]
    types = Counter(capabilities(unit)[0] for unit in own)
    assert types["ENG"] >= 24
    assert types["LAD"] >= 8


def test_companies_give_the_care_and_rescues_only_transport():
    for unit in UNITS:
        has = set(capabilities(unit))
        if has & {"ENG", "LAD"}:
            assert has >= {"MPW", "BLS"}, unit
        else:
            assert not has & {"MPW", "BLS", "ALS"}, unit


def test_each_brush_truck_shares_a_crew_with_its_stations_engine():
    trucks = [row for unit, row in UNITS.items() if capabilities(unit) == ["BR"]]
    assert trucks
    for truck in trucks:
        engine = UNITS[truck["crew"]]
        assert (engine["crew"], engine["station"]) == (truck["crew"], truck["station"])
        assert capabilities(engine["unit"])[0] == "ENG"


def test_every_station_answers_to_a_battalion_chief():
    assert all("BC" in capabilities(row["battalion"]) for row in STATIONS.values())


def test_every_city_and_zone_has_a_place():
    cities = {row["code"] for row in table("jurisdictions")}
    assert {row["jurisdiction"] for row in PLACES.values()} == cities
    assert {row["zone"] for row in PLACES.values()} == {"", *(r["zone"] for r in table("zones"))}


def test_an_als_call_takes_an_als_engine_alone():
    selection = select(notation.read(TYPES["ALS", "PHX"]), fleet_at(STATIONS["1"]))
    assert [pick.unit for pick in selection.picks] == ["E1"]


def test_every_response_is_filled_from_every_place():
    for name, place in PLACES.items():
        fleet = fleet_at(place)
        for text in REQUIREMENTS:
            assert not select(notation.read(text), fleet).shortfall, f"{text} at {name}"


@pytest.mark.parametrize("jurisdiction", ["PHX", "TMP"])
def test_a_third_alarm_fire_leaves_enough_for_a_second_alarm_hazmat(jurisdiction):
    requests = [
        TYPES["WF1A", jurisdiction],
        ALARMS["STRUCT", jurisdiction, 2],
        ALARMS["", jurisdiction, 3],
        ALARMS["HAZMAT", "PHX", 2],
    ]
    for name, place in PLACES.items():
        available = fleet_at(place)
        for text in requests:
            selection = select(notation.read(text), available)
            assert not selection.shortfall, f"{text} at {name}"
            sent = {pick.unit for pick in selection.picks}
            crews = {UNITS[unit]["crew"] for unit in sent} - {""}
            available = [u for u in available if u.unit not in sent and u.crew not in crews]
