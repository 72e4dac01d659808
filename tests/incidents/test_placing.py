import pytest
from django.db import transaction
from django.urls import reverse

from dispatch.geo.addresses import resolve, store_addresses
from dispatch.incidents.actions.calls.changing import relocate
from dispatch.incidents.placing import Whereabouts, locate
from dispatch.region.ground import ground
from dispatch.region.models import Boundary, Jurisdiction, Zone
from tests.builders import north, outline
from tests.desk import alerts, history, recommended


def at(miles):
    return locate(Whereabouts(**north(miles)))


@pytest.fixture
def limits(town):
    """The city runs to mile 4, with a hole. The suburb begins there."""
    suburb = Jurisdiction.objects.get(code="SUB")
    Boundary.objects.create(jurisdiction=suburb, outline=outline(4, 9))
    return Boundary.objects.create(jurisdiction=town, outline=outline(0, 4, (2, 3)))


@pytest.fixture
def streets(town):
    houses = {"E OAK ST": 1, "W OAK ST": 5, "N ELM AVE": 3}
    store_addresses([("100", street, *north(miles).values()) for street, miles in houses.items()])


@pytest.mark.parametrize(
    ("miles", "code", "flag"),
    [
        (1, "CTY", ""),
        (4.1, "SUB", ""),
        (3.99, "CTY", "Within 100 feet of the border with Suburb."),
        (2.5, "CTY", "Outside every boundary. Taken as City, the nearest."),
        (12, "SUB", "Outside every boundary. Taken as Suburb, the nearest."),
    ],
)
def test_a_point_gives_its_jurisdiction_and_is_always_dispatched(cad, limits, miles, code, flag):
    call = cad.enter("TREE", miles)
    assert (call.jurisdiction.code, call.location_flag) == (code, flag)
    assert recommended(call)


def test_an_edit_and_its_rollback_are_both_noticed(limits):
    assert at(2.5).location_flag
    with transaction.atomic():
        limits.outline = outline(0, 4)
        limits.save()
        assert not at(2.5).location_flag
        transaction.set_rollback(True)
    assert at(2.5).location_flag


def test_a_point_is_in_every_zone_that_covers_it(town, limits):
    town.zones.create(code="RING", radius_miles=1, **north(4))
    town.zones.create(code="EDGE", border_of=["SUB"], border_miles=0.5)
    Boundary.objects.create(zone=town.zones.create(code="BOX"), outline=outline(4.2, 4.3))

    def zones(miles):
        return [zone.code for zone in ground().zones_at(tuple(north(miles).values()))]

    assert [zones(miles) for miles in (2.9, 3.1, 3.6, 4.25, 8.7)] == [
        *([], ["RING"], ["RING", "EDGE"]),
        *(["BOX", "RING", "EDGE"], ["EDGE"]),
    ]
    assert at(4.25).zone.code == "BOX"
    assert all(zone.shape().area for zone in Zone.objects.all())


def test_a_box_sends_its_stations_in_order_and_then_the_closest(cad, town):
    town.zones.create(code="BOX", radius_miles=1, station_order=["5", "2"], **north(0))
    sent = []
    for _ in range(3):
        call = cad.enter("TREE", 0)
        sent += recommended(call)
        cad(f"DISP {call}")
    assert sent == ["E5", "E2", "E1"]


def test_a_known_address_is_placed_and_the_history_keeps_what_was_typed(cad, streets):
    call = cad.enter("TREE", address="100 west oak street")
    assert (call.location_verified, recommended(call)) == (True, ["E5"])
    assert 'Typed as "100 west oak street".' in history(call, "entered")[0]


def test_an_ambiguous_address_stays_as_typed_until_someone_chooses(cad, streets, sign_in):
    call = cad.enter("TREE", address="100 oak st")
    assert (call.address, call.point, call.location_verified) == ("100 oak st", None, False)
    assert "100 W OAK ST" in str(alerts("no_location", call))
    offered = sign_in("dispatcher").get(reverse("call-outlook"), {"address": "100 oak st"}).text
    assert offered.count("data-address") == 2
    relocate(cad.actor, call, Whereabouts("100 e oak st"))
    call.refresh_from_db()
    assert (call.address, call.location_verified, call.location_flag) == ("100 E OAK ST", True, "")


def test_a_choice_between_two_cities_keeps_its_own_point(town):
    cities = {"CITY": 1, "SUBURB": 8}
    store_addresses([("5", "PINE RD", *north(n).values(), "", city) for city, n in cities.items()])
    chosen = [
        locate(Whereabouts(c.label, c.latitude, c.longitude)) for c in resolve("5 pine rd").choices
    ]
    assert {(each.address, each.jurisdiction.code) for each in chosen} == {
        ("5 PINE RD", "CTY"),
        ("5 PINE RD", "SUB"),
    }


def test_premise_notes_reach_the_floor_and_the_unit(cad, town, streets, sign_in):
    town.premise_notes.create(address="100 East Oak Street", kind="hazard", text="Oxygen <in> use")
    town.premise_notes.create(address="100 E OAK", kind="school", text="Use the north gate")
    town.premise_notes.create(address="100 W OAK ST", kind="hazard", text="Dogs")
    call = cad.enter("TREE", address="100 e oak st #12")
    cad(f"DISP {call}")
    assert call.school
    assert "#12" in call.address
    floor, crew = sign_in("dispatcher"), sign_in("unit", unit="E1")
    for page in (
        floor.get(reverse("review", args=[call.number]), follow=True),
        crew.get("/", follow=True),
    ):
        assert "<strong>Hazard.</strong> Oxygen &lt;in&gt; use" in page.text
        assert "Dogs" not in page.text
