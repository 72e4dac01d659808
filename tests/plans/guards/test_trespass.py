"""A planner stays inside their city. City's ground runs 6 miles north, and Suburb's on to 12."""

import pytest

from dispatch.drafts.publishing import publish
from dispatch.geo.addresses import AddressRow, store_addresses
from dispatch.plans.models import Plan, ResponseType
from dispatch.region.models import (
    Boundary,
    Channel,
    Hospital,
    Jurisdiction,
    Place,
    PremiseNote,
    Station,
    Unit,
    Zone,
    ZoneGroup,
)
from dispatch.rules.errors import Conflict
from tests import builders
from tests.builders import north, outline
from tests.drafts.pages import Drafter

CITYS = "needs rights in City (CTY)"


@pytest.fixture
def suburb(town):
    return Jurisdiction.objects.get(code="SUB")


@pytest.fixture
def planner(suburb, sign_in):
    return sign_in("planner", jurisdiction="SUB")


@pytest.fixture
def outlines(town, suburb):
    Boundary.objects.create(jurisdiction=town, outline=outline(0, 6))
    return Boundary.objects.create(jurisdiction=suburb, outline=outline(6, 12))


def test_a_zone_stays_off_anothers_ground(attempt, planner, suburb, outlines):
    zone = {"code": "Z", "name": "Z", "jurisdiction": suburb, "radius_miles": 1}
    assert CITYS in attempt(planner, Zone, **zone, **north(2))
    assert attempt(planner, Zone, **zone, **north(8)) == ""
    saved = Zone.objects.get()
    assert CITYS in attempt(planner, saved, radius_miles=2.5)
    assert CITYS in attempt(planner, saved, reaches=["CTY"])
    border = {"code": "B", "name": "B", "jurisdiction": suburb, "border_miles": 0.5}
    assert CITYS in attempt(planner, Zone, **border, border_of=["SUB"])


def test_with_no_outlines_the_stations_say_whose_ground_it_is(by_form, planner, suburb):
    zone = {"code": "Z", "name": "Z", "jurisdiction": suburb, "radius_miles": 1}
    assert CITYS in by_form(planner, Zone, **zone, **north(2))
    assert CITYS in by_form(planner, Boundary, jurisdiction=suburb, outline=outline(3, 12))
    assert by_form(planner, Zone, **zone, **north(7)) == ""


def test_an_overlap_on_file_may_stay_or_shrink(attempt, planner, suburb, outlines):
    zone = Zone.objects.create(
        code="Z", name="Z", jurisdiction=suburb, radius_miles=2, reaches=["CTY"], **north(7)
    )
    assert attempt(planner, zone, name="Lake") == ""
    assert attempt(planner, Zone.objects.get(), radius_miles=1.5) == ""
    assert CITYS in attempt(planner, Zone.objects.get(), radius_miles=1.8)


def test_an_outline_stops_at_a_neighbours_but_for_a_sliver(by_form, planner, outlines):
    assert CITYS in by_form(planner, outlines, outline=outline(5, 12))
    assert by_form(planner, outlines, outline=outline(5.995, 14)) == ""


def test_a_zones_outline_is_neither_drawn_nor_lifted_over_anothers(
    by_form, planner, suburb, outlines
):
    zone = Zone.objects.create(code="Z", name="Z", jurisdiction=suburb)
    assert CITYS in by_form(planner, Boundary, zone=zone, jurisdiction="", outline=outline(5, 7))
    assert by_form(planner, Boundary, zone=zone, jurisdiction="", outline=outline(6, 7)) == ""
    assert by_form(planner, zone, radius_miles=2, **north(6.5)) == ""
    drawn = Boundary.objects.get(zone=zone)
    assert CITYS in by_form(planner, drawn, retired=True)
    assert planner.post(f"/admin/region/boundary/{drawn.pk}/delete/", {"post": "yes"})
    assert Boundary.objects.filter(zone=zone).exists()


def test_a_place_takes_neither_anothers_address_nor_point(attempt, planner, town, suburb, outlines):
    store_addresses([AddressRow("100", "N Elm St", *north(2).values())])
    Place.objects.create(name="Mall", address="5 W OAK AVE", jurisdiction=town, **north(3))
    place = {"name": "Shop", "jurisdiction": suburb, **north(8)}
    for theirs in (
        {"address": "100 North Elm Street"},
        {"name": "100 N Elm St"},
        {"address": "5 West Oak Avenue"},
        {"name": "MALL"},
        north(2),
    ):
        assert CITYS in attempt(planner, Place, **place | theirs)
    assert attempt(planner, Place, **place, address="7 E PINE ST") == ""


def test_nor_does_a_note_a_hospital_or_a_station(by_form, planner, suburb, outlines):
    store_addresses([AddressRow("100", "N Elm St", *north(2).values())])
    note = {"kind": "hazard", "text": "Dogs", "jurisdiction": suburb}
    assert CITYS in by_form(planner, PremiseNote, address="100 N Elm St", **note)
    assert CITYS in by_form(planner, Hospital, code="H", name="H", jurisdiction=suburb, **north(2))
    assert CITYS in by_form(planner, Station.objects.get(code="7"), **north(2))


def test_the_aid_group_and_a_neighbours_name_are_an_administrators(
    attempt, planner, suburb, sign_in
):
    assert CITYS in attempt(planner, suburb, aid_group="ALONE")
    assert CITYS in attempt(planner, suburb, dispatched=False)
    assert CITYS in attempt(planner, suburb, name="City")
    assert attempt(sign_in("admin"), suburb, aid_group="ALONE") == ""


def test_what_anothers_plan_sends_is_not_changed(attempt, town, suburb, sign_in):
    village = Jurisdiction.objects.create(code="VIL", name="Village", parent=town)
    lent = builders.response_type("LENT", village, "ENG")
    Plan.objects.filter(nature__code="TREE").update(response_type=lent)
    planner = sign_in("planner", jurisdiction="VIL")
    refusal = attempt(planner, lent, requirements="LAD")
    assert "TREE in CTY" in refusal
    assert CITYS in refusal
    assert attempt(planner, lent, name="Lent out") == ""


def test_a_parents_planner_still_edits_what_is_inherited(by_form, town, suburb, sign_in):
    shared = ResponseType.objects.get(code="ST")
    Plan.objects.create(
        nature=shared.plans.first().nature, jurisdiction=suburb, response_type=shared
    )
    assert by_form(sign_in("planner", jurisdiction="CTY"), shared, requirements="2 ENG") == ""


def test_the_fleet_and_channels_that_another_relies_on(by_form, planner, town, suburb):
    Unit.objects.filter(code="E1").update(crew="A")
    assert CITYS in by_form(planner, Unit.objects.get(code="E7"), crew="A")
    assert CITYS in by_form(planner, Unit.objects.get(code="HM8"), code="LAD")

    Zone.objects.create(code="BOX", name="Box", jurisdiction=town, station_order=["9"])
    assert CITYS in by_form(planner, Station.objects.get(code="9"), retired=True)
    group = {"code": "G", "name": "G", "jurisdiction": suburb}
    assert CITYS in by_form(planner, ZoneGroup, zones=["BOX"], **group)

    lent = Channel.objects.create(code="S1", jurisdiction=suburb)
    builders.set_policy(town, tactical_channels=["A2", "S1"])
    assert CITYS in by_form(planner, lent, retired=True)
    assert CITYS in by_form(planner, lent, tx_mhz="154.19")
    village = Jurisdiction.objects.create(code="VIL", name="Village", parent=town)
    Channel.objects.create(code="V1", jurisdiction=village)
    assert "rights in Village" in by_form(planner, suburb, tactical_channels=["A7", "V1"])


def test_a_draft_is_judged_again_when_it_is_published(planner, town, suburb, outlines):
    drafter = Drafter(planner)
    drafter.save(Zone, code="Z", name="Z", jurisdiction=suburb.pk, radius_miles=1, **north(15))
    village = Jurisdiction.objects.create(code="VIL", name="Village", parent=town)
    Boundary.objects.create(jurisdiction=village, outline=outline(12, 20))
    with pytest.raises(Conflict, match="rights in Village"):
        publish(drafter.draft, planner.user)
