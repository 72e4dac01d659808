"""Whatever is done, each open screen shows what a fresh load would, and for little work.

For a longer search: `SHIFTS=20 pytest tests/consoles/test_live.py`.
"""

import os
import re
from random import Random

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from dispatch.plans.models import Checklist, Mode, Nature, StatusName
from dispatch.region.models import Place, PremiseNote, Unit
from dispatch.rules.errors import Refused
from tests import builders
from tests.desk import actor, assigned
from tests.incidents import test_state_machine as shifts
from tests.live.wall import Wall

PRIVATE = "Gate code 4711"


@pytest.fixture
def wall(town):
    return Wall()


@pytest.fixture
def fire(cad, town):
    for miles in (0, 2, 8):
        Place.objects.create(name=f"Mile {miles}", jurisdiction=town, **builders.north(miles))
    checklist = Checklist.objects.create(code="WF", name="Working fire", status="WF")
    checklist.items.create(code="BALANCE", text="Balance.", action="balance", argument="WF")
    return cad.respond("HOUSE", address="Mile 0", comments=PRIVATE)


def open_the_floor(wall, fire):
    tro, engine = actor("tro"), actor("unit", unit="E1")
    wall.open(actor("dispatcher"), "/queue/")
    wall.open(actor("viewer"), f"/queue/?incident={fire.number}")
    wall.open(tro, f"/incidents/{fire.number}/")
    wall.open(tro, "/tactical/", channels="A2")
    wall.open(engine, "/terminal/")
    wall.open(actor("unit", unit="E5"), "/terminal/?nearby")
    wall.open(actor("station", station="2"), "/terminal/")
    return tro, engine


@pytest.mark.parametrize("seed", range(int(os.environ.get("SHIFTS", "1"))))
def test_every_screen_equals_a_fresh_load_after_every_cad_line(wall, cad, fire, seed):
    random = Random(seed)
    Unit.objects.filter(code__in=shifts.CREW).update(crew="2")
    Mode.objects.create(code="STORM", name="Storm")
    tro, _engine = open_the_floor(wall, fire)
    wall.open(tro, "/units/E2/")
    wall.open(actor("station", station="1"), f"/incidents/{fire.number}/history/")
    wall.assert_current("opening")

    def fill(blank):
        if blank[1] == "inc" and random.random() < 0.5:
            return str(fire)
        return str(random.choice(shifts.Shift.choices(None, blank[1])))

    lines = shifts.forms(shifts.CALLS, shifts.SENDING, shifts.RESPONDING, shifts.LEAVING)
    lines += shifts.forms(shifts.ON_SCENE, shifts.RADIO, shifts.CORRECTIONS)
    done = 0
    for form in random.sample(lines, len(lines)):
        line = re.sub(r"{(\w+)}", fill, form)
        try:
            shifts.run_line(cad.actor, line)
        except Refused:
            continue
        wall.catch_up()  # As the screens stand before a worker has answered.
        cad.work()
        wall.assert_current(line)
        if (done := done + 1) % 12 == 0:
            cad.wait(61)
            wall.assert_current("a minute", by_the_clock=True)
    assert done > len(lines) / 3


def test_the_other_pages_and_the_rarer_changes_keep_up_too(wall, cad, town, fire):
    tro, engine = open_the_floor(wall, fire)
    for address in ("/incidents/", "/map/", "/coverage/", f"/incidents/{fire.number}/history/"):
        wall.open(tro, address)
    wall.open(engine, "/map/")
    wall.open(actor("station", station="9"), f"/incidents/{fire.number}/history/")
    cad.enter("TREE", 2)
    wall.assert_current("opening")
    for line in ("UNAV E3 30 Fuel", "EMER L1", "AIQ E2", "MOVE E2 9", "AIQ E2", "COND 2"):
        cad(line)
        wall.assert_current(line)

    PremiseNote.objects.create(address="Mile 0", jurisdiction=town, kind="hazard", text="Propane")
    wall.assert_current("a premise note")
    assert "Propane" in wall.browsers[4].html["mct"]
    StatusName.objects.create(jurisdiction=town, status="responding", name="en route")
    wall.assert_current("a status name")
    Nature.objects.filter(code="HOUSE").update(description="Dwelling fire")
    wall.assert_current("a nature")


def test_every_table_that_a_floor_page_reads_announces_its_changes(wall, cad, town, fire):
    open_the_floor(wall, fire)
    StatusName.objects.create(jurisdiction=town, status="responding", name="en route")
    for line in (f"STATUS {fire} WF", f"SC {fire} ENG", f"DISP {fire} R2", "EMER E1"):
        cad(line)
    cad.enter("TREE")
    wall.catch_up()
    read = set(re.findall(r'(?:FROM|JOIN) "(\w+)"', " ".join(wall.queries)))
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT tgrelid::regclass::text FROM pg_trigger"
            " WHERE tgname IN ('announce_table', 'announce_configuration', 'announce_crews')"
        )
        announced = {table for (table,) in cursor.fetchall()}
    # The links are written with their announcement. The others are read again by the clock.
    excused = {"incidents_announcement_assignments", "incidents_heartbeat"}
    excused.add("region_user")  # only for the name beside a volunteer's answer
    assert len(read) > 15
    assert {table for table in read - announced if not table.startswith("geo_")} == excused


def test_roles_share_a_memory_but_not_what_they_may_see(wall, cad, fire):
    address = f"/queue/?incident={fire.number}"
    desk, viewer = (wall.open(actor(role), address) for role in ("dispatcher", "viewer"))
    own = wall.open(actor("unit", unit="E1"), f"/incidents/{fire.number}/history/")
    other = wall.open(actor("unit", unit="E9"), f"/incidents/{fire.number}/history/")
    wall.assert_current("opening")
    shown = [PRIVATE in "".join(each.html.values()) for each in (desk, viewer, own, other)]
    assert shown == [True, False, True, False]
    assert not other.html


def grow(cad, town, stations):
    for number in range(stations):
        units = {f"E{number}0{each}": "ENG" for each in range(4)}
        builders.station(f"N{number}", 20 + number, town, units, battalion=f"B{number}")
        cad(f"DISP {cad.enter('TREE', 20 + number, comments=PRIVATE)}")
    cad.wait(61)


def test_a_status_change_costs_the_same_in_a_larger_center(wall, cad, town, fire):
    cad.enter("TREE", 2)
    dispatcher, tro = actor("dispatcher"), actor("tro")
    channel_one = wall.open(dispatcher, "/queue/")
    touched = [channel_one, wall.open(tro, f"/incidents/{fire.number}/")]
    touched += [wall.open(actor("unit", unit=unit), "/terminal/") for unit in assigned(fire)]
    touched.append(wall.open(actor("station", station="1"), "/terminal/"))
    wall.open(actor("unit", unit="E9"), "/terminal/")
    wall.open(actor("station", station="2"), "/terminal/")
    wall.open(dispatcher, "/incidents/")

    def queries(line):
        wall.catch_up(by_the_clock=True)
        cad(line)
        assert wall.catch_up() == touched
        return len(wall.queries)

    in_a_town = queries("STG E1")
    grow(cad, town, 5)
    assert queries("STG L1") == in_a_town <= 14
    sent = channel_one.received
    assert re.findall(r'id="(working-\w+|battalion-\w+)" class', sent) == [
        f"working-{fire.number}",
        "battalion-BC1",
    ]


def test_a_fresh_load_costs_the_same_in_a_larger_center(wall, cad, town, fire):
    open_the_floor(wall, fire)
    cad(f"DISP {cad.enter('TREE', 9)}")
    cad.enter("TREE", 2)
    cad.wait(121)  # A cover is sent, so that no list is empty.

    def queries(browser):
        browser.draw()  # Some lookups are kept by the process.
        with CaptureQueriesContext(connection) as made:
            assert browser.draw()
        return len(made)

    in_a_town = list(map(queries, wall.browsers))
    grow(cad, town, 5)
    assert list(map(queries, wall.browsers)) == in_a_town
    assert max(in_a_town) <= 40
