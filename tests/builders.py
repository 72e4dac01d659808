"""Configuration for tests. Everything lies on one meridian, at a stated distance north."""

import json

from dispatch.geo import geojson
from dispatch.plans.models import (
    GreaterAlarm,
    IncidentStatus,
    Milestone,
    Nature,
    Plan,
    ResponseType,
)
from dispatch.region.models import Capability, Channel, Jurisdiction, Station, Unit
from dispatch.rules.distance import miles_between

LATITUDE, LONGITUDE = 33.0, -112.0
MILES_PER_DEGREE = miles_between(LATITUDE, LONGITUDE, LATITUDE + 1, LONGITUDE)


def north(miles):
    return {"latitude": LATITUDE + miles / MILES_PER_DEGREE, "longitude": LONGITUDE}


def ring(south, top, half_width=0.05):
    """A box across the meridian, between two distances north."""
    low, high = north(south)["latitude"], north(top)["latitude"]
    west, east = LONGITUDE - half_width, LONGITUDE + half_width
    return [[west, low], [east, low], [east, high], [west, high], [west, low]]


def outline(south, top, *holes):
    rings = [ring(south, top), *(ring(*hole, half_width=0.01) for hole in holes)]
    return geojson.outline(json.dumps({"type": "Polygon", "coordinates": rings}))


def station(code, miles, jurisdiction, units, **fields):
    row = Station.objects.create(code=code, jurisdiction=jurisdiction, **north(miles), **fields)
    for call_sign, capabilities in units.items():
        Unit.objects.create(code=call_sign, station=row, capabilities=capabilities.split())
    return row


def response_type(code, jurisdiction, requirements):
    return ResponseType.objects.create(
        code=code, jurisdiction=jurisdiction, requirements=requirements
    )


def nature(code, description, response, als=None, **fields):
    row = Nature.objects.create(code=code, description=description, **fields)
    Plan.objects.create(
        nature=row,
        jurisdiction=response.jurisdiction,
        response_type=response,
        als_response_type=als,
    )
    return row


def build_town():
    """CTY and its child SUB. Station N is N miles north of `north(0)`; 7 to 9 are SUB's."""
    for code, name, rank in [
        ("ENG", "engine", 10),
        ("LAD", "ladder", 20),
        ("RES", "rescue", 30),
        ("BC", "battalion chief", 40),
        ("U", "utility truck", 50),
        ("BR", "brush truck", 60),
        ("HM", "hazmat unit", 70),
        ("ALS", "ALS unit", None),
        ("BLS", "BLS unit", None),
    ]:
        Capability.objects.create(code=code, name=name, rank=rank)
    for code in ("A1", "A2", "A3", "A7"):
        Channel.objects.create(code=code)
    city = Jurisdiction.objects.create(
        code="CTY", name="City", timezone="America/Phoenix", tactical_channels=["A2", "A3"]
    )
    suburb = Jurisdiction.objects.create(
        code="SUB", name="Suburb", parent=city, tactical_channels=["A7"]
    )

    station("1", 1, city, {"E1": "ENG ALS BLS", "L1": "LAD BLS", "BC1": "BC"}, battalion="BC1")
    station("2", 2, city, {"E2": "ENG BLS", "R2": "RES"}, battalion="BC1")
    station("3", 3, city, {"E3": "ENG ALS BLS", "L3": "LAD BLS", "U3": "U"}, battalion="BC1")
    station("5", 5, city, {"E5": "ENG BLS", "R5": "RES", "BR5": "BR"}, battalion="BC1")
    station("7", 7, suburb, {"E7": "ENG ALS BLS", "L7": "LAD BLS", "BC7": "BC"}, battalion="BC7")
    station("8", 8, suburb, {"E8": "ENG BLS", "HM8": "HM"}, battalion="BC7")
    station("9", 9, suburb, {"E9": "ENG BLS"}, battalion="BC7")

    still = response_type("ST", city, "ENG")
    bls, als = response_type("BLS", city, "BLS"), response_type("ALS", city, "BLS, (ALS)")
    nature("TREE", "Tree fire", still)
    nature(
        "HOUSE",
        "House fire",
        response_type("2-1", city, "2 ENG, LAD, BC"),
        priority=2,
        structure=True,
    )
    nature(
        "STR1A",
        "Structure fire",
        response_type("1A", city, "3 ENG, 2 LAD, BC"),
        priority=1,
        structure=True,
        first_alarm=True,
    )
    nature("FALL", "Fall injury", bls, als, response_code="none")
    nature("CODE", "Cardiac arrest", als, priority=1, immediate=True)
    nature("LOCK", "Lockout", still, priority=5, response_code="2", aoi=True)
    nature("DRILL", "Drill", response_type("NONE", city, ""))
    response_type("WF", city, "3 ENG, LAD, BC, U")
    response_type("WF1A", city, "4 ENG, 2 LAD, BC, U")
    for alarm_type, level, through, requirements in [
        ("STRUCT", 2, None, "2 ENG, LAD"),
        ("HAZMAT", 2, None, "ENG, HM"),
        ("", 3, 9, "ENG"),
    ]:
        GreaterAlarm.objects.create(
            alarm_type=alarm_type,
            jurisdiction=city,
            level=level,
            through_level=through,
            requirements=requirements,
        )

    IncidentStatus.objects.create(
        code="WF", name="Working fire", starts_elapsed=True, working_fire=True
    )
    IncidentStatus.objects.create(code="CO", name="Code")
    for code, name, effect in [
        ("PAC", "Primary all clear", ""),
        ("CO", "CO below 50 ppm", ""),
        ("UC", "Under control", "stop_elapsed"),
        ("CT", "Command terminated", "end_command"),
        ("MAY", "Mayday", "emergency"),
        ("TCA", "Channel acknowledged", "channel_ack"),
        ("ITC", "Channel change complete", "channel_done"),
        ("EPT", "Extended patient transfer", "long_transfer"),
        ("PAR", "Roll call", "sector_roll"),
        ("XCM", "Cancel Command", "clear_command"),
    ]:
        Milestone.objects.create(code=code, name=name, effect=effect)
    return city


def set_policy(jurisdiction, **values):
    for name, value in values.items():
        setattr(jurisdiction, name, value)
    jurisdiction.save()
