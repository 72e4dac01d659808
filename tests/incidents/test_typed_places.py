"""Typed cities, and suggestions that are typed back, on the demo's ground."""

import pytest

from dispatch.consoles import suggestions
from dispatch.exchange.schematic import ground
from dispatch.geo.addresses import replace_intersections, store_addresses
from dispatch.geo.addresses.cities import typed_city
from dispatch.incidents.models import Incident
from dispatch.incidents.placing import CITY_GUESSED, Whereabouts, locate
from dispatch.region.models import Jurisdiction, Station
from tests.builders import north
from tests.desk import Desk


@pytest.fixture
def demo(phoenix):
    ground.lay()


def place(text, **more):
    return locate(Whereabouts(text, **more))


@pytest.mark.parametrize(
    ("text", "before"),
    [
        ("742 Evergreen Terrace, Mesa", "742 Evergreen Terrace"),
        ("742 Evergreen Terrace mesa", "742 Evergreen Terrace"),
        ("742 Evergreen Terrace, Mesa, AZ 85201-1234", "742 Evergreen Terrace"),
        ("742 Evergreen Terrace Mesa Arizona", "742 Evergreen Terrace"),
        ("742 Evergreen Terrace #4 Mesa 85201", "742 Evergreen Terrace #4"),
        ("The library in Paradise Valley", "The library"),
        ("1 Mesa Dr, City of Mesa", "1 Mesa Dr"),
        ("100 N Mesa", None),
        ("100 Mesa", None),
        ("100 Black Mesa Ct", None),
        ("Main St & Mesa", None),
        ("Main St and Mesa", None),
        ("Bank of Mesa", None),
        ("100 Mesa Dr", None),
    ],
)
def test_a_city_is_told_from_a_street_named_after_one(text, before):
    found = typed_city(text, ["Mesa", "Paradise Valley"])
    assert (found and found.before) == before


def test_a_typed_city_gives_the_jurisdiction_and_is_not_repeated(demo):
    text = "742 Evergreen Terrace, Tempe, AZ"
    in_phoenix = Station.objects.get(code="1")
    for more in ({}, {"station": in_phoenix}, {"latitude": 33.40, "longitude": -111.93}):
        found = place(text, **more)
        assert (found.address, found.jurisdiction.code) == ("742 Evergreen Terrace", "TMP")
        assert found.location_flag == ""
    assert place("1820 E Southern Ave, Phoenix").point == place("Nursing home on Southern").point
    assert place("1820 E Southern Ave, Tempe").jurisdiction.code == "TMP"


def test_a_boundary_or_a_named_jurisdiction_outranks_a_typed_city_and_says_so(demo):
    mesa = Jurisdiction.objects.get(code="MES")
    for more, name in (
        ({"latitude": 33.48, "longitude": -112.07}, "Phoenix"),
        ({"jurisdiction": mesa}, "Mesa"),
    ):
        found = place("742 Evergreen Terrace, Tempe", **more)
        assert (found.address, found.jurisdiction.name) == ("742 Evergreen Terrace", name)
        assert found.location_flag == f"Tempe was given as the city, but it is taken as {name}."


def test_a_guessed_city_and_a_shared_block_are_flagged_at_entry(demo, sign_in):
    desk = sign_in("dispatcher")
    for text, flag in [
        ("742 Evergreen Terrace", f"{CITY_GUESSED}: Phoenix, since none was recognized."),
        ("742 Evergreen Tempe", f"{CITY_GUESSED}: Tempe, from the end of the address."),
        ("1233 S Mill Ave", f"{CITY_GUESSED}: Tempe, which has that block."),
        ("1453 E Southern Ave", "though that block is in Mesa and Phoenix and Tempe."),
        ("1820 E Southern Ave", "The same block is also in Mesa and Tempe. Ask which city."),
    ]:
        assert flag in place(text).location_flag
        assert flag in desk.get("/call/outlook/", {"address": text}).text
    assert place("Nursing home on Southern").location_flag == ""


def test_a_listed_address_is_flagged_if_another_city_has_its_block(town):
    rows = [("110", 1, "City"), ("180", 8, "Suburb")]
    store_addresses([(n, "OAK ST", *north(miles).values(), "", city) for n, miles, city in rows])
    assert place("110 Oak St").location_flag == "The same block is also in Suburb. Ask which city."
    assert place("110 Oak St, City").location_flag == ""


def test_a_typed_city_is_checked_on_the_ground_where_the_file_names_none(town):
    store_addresses([("5", "CASA SUBURB", *north(1).values()), ("5", "OAK ST", *north(8).values())])
    assert place("5 Oak St, Suburb").location_verified
    assert place("5 Oak St, City").point is None
    assert place("5 Casa Suburb").jurisdiction.code == "CTY"


def assert_offers_are_accepted(text):
    found = place(text)
    for choice in found.choices:
        for back in (choice.label, choice.label.lower()):
            assert place(back).point == pytest.approx((choice.latitude, choice.longitude)), back
    assert all(choice.label in found.may_mean for choice in found.choices[:4])
    completed = suggestions.places(text)
    assert found.choices or completed, text
    for option in completed:
        assert place(option["value"]).point, option


def test_whatever_is_offered_is_accepted_when_typed_back(demo):
    for text in (
        *("1234 W Thomas Rd", "1234 W Tomas Rd #5", "1453 E Southern Ave", "1450 southern"),
        *("1234 W Thomas Rd, Tempe", "12XX W Thomas", "7th/bell", "1200 w", "-112.07, 33.45"),
    ):
        assert_offers_are_accepted(text)


def test_places_that_share_a_label_can_be_typed_back_too(town):
    store_addresses([("5", "PINE RD", *north(n).values(), "", "CITY") for n in (1, 3)])
    replace_intersections([("LOOP RD", "ELM ST", *north(n).values()) for n in (1, 3)])
    for text, address in (("5 Pine Rd", "5 PINE RD"), ("Elm/Loop", "ELM ST/LOOP RD")):
        assert_offers_are_accepted(text)
        assert [place(choice.label).address for choice in place(text).choices] == [address] * 2


def test_an_estimate_typed_back_is_placed_and_flagged_by_every_route(demo, clock, sign_in):
    (offer,) = place("1234 W Thomas Rd").choices
    cad, client = Desk(clock), sign_in("dispatcher")
    cad(f"CALL TREE {offer.label}")
    by_page, by_api = (cad.enter("TREE", address="Somewhere") for _ in range(2))
    client.post(f"/incidents/{by_page.number}/location/", {"address": "1234 W Thomas Rd"})
    client.post(
        f"/api/v1/incidents/{by_api.number}/location/",
        {"address": "1234 West Thomas Road Phoenix AZ"},
        content_type="application/json",
    )
    placed = [(each.address, each.point, each.location_flag) for each in Incident.objects.all()]
    assert placed == [("1234 W THOMAS RD", (offer.latitude, offer.longitude), offer.caveat)] * 3
