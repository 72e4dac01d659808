"""The shipped county: boxes, tankers, volunteers and weekday plans."""

from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
from django.core.management import call_command

from dispatch.plans.models import Plan
from tests import snapshots
from tests.desk import Desk, assigned, open_alerts, recommended

FARM, BOROUGH, CAMP = "2210 HOLLOW RD", "40 MARKET ST", "75 RIDGE RD"
MONDAY, SATURDAY = 8, 13


@pytest.fixture
def desk(db, clock):
    snapshots.restored("county", lambda: call_command("import_region", "county", verbosity=0))
    return Desk(clock)


def at(desk, day, hour):
    desk.clock.move_to(
        datetime(2026, 6, day, hour, tzinfo=ZoneInfo("America/New_York")).timestamp()
    )


@pytest.mark.parametrize(
    ("nature", "address", "day", "hour", "units"),
    [
        # Engine 3 has two on weekdays: it goes because it is closer, but is not counted.
        ("C-HOUSE", FARM, MONDAY, 10, "LRE1 LRE2 LRE3 LRT3 LRT5 LRBC1"),
        ("C-HOUSE", FARM, MONDAY, 22, "LRE1 LRE3 LRT3 LRT5 LRBC1"),
        ("C-HOUSE", FARM, SATURDAY, 10, "LRE1 LRE3 LRT3 LRT5 LRBC1"),
        # Station 5's paid crew beats two nearer stations whose crews are at work.
        ("C-HOUSE", BOROUGH, MONDAY, 10, "LRE1 LRE2 LRE5 LRL1 LRBC1"),
        ("C-HOUSE", BOROUGH, MONDAY, 22, "LRE1 LRE2 LRL1 LRBC1"),
        ("C-CHEST", FARM, MONDAY, 22, "LRM1 LRE3"),
        ("C-CHEST", BOROUGH, MONDAY, 22, "LRM1"),
    ],
)
def test_a_call_gets_the_units_of_its_box_and_hour(desk, nature, address, day, hour, units):
    at(desk, day, hour)
    assert set(recommended(desk.enter(nature, address=address))) == set(units.split())


def test_a_station_with_one_crew_sends_one_vehicle(desk):
    at(desk, MONDAY, 22)
    # Its crew takes the tanker, as the next engine is nearer in time than the next tanker.
    assert recommended(desk.enter("C-CAR", address=CAMP)) == ["LRT5", "LRE2"]


def test_the_neighbour_is_phoned(desk):
    at(desk, MONDAY, 22)
    fire = desk.enter("C-BARN", address=CAMP)
    desk(f"DISP {fire}")
    assert "EFT1" in assigned(fire)
    assert any("EFT1" in text and "phone" in text.lower() for text in open_alerts(fire))


def test_no_row_is_repeated_for_each_zone(desk):
    assert not Plan.objects.filter(zone__isnull=False).exists()
    assert Plan.objects.filter(nature__code="C-CAR").count() == 2
