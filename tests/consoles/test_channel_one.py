"""Call entry and Channel 1, as a browser without JavaScript uses them."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from dispatch.incidents.models import Incident
from dispatch.incidents.recommend.alternates import alternates
from dispatch.region.models import Place, Station, Unit
from tests.builders import north
from tests.desk import assigned, recommended


@pytest.fixture
def desk(cad, sign_in):
    city = Station.objects.get(code="1").jurisdiction
    Place.objects.create(name="Mill", address="1 MAIN ST", jurisdiction=city, **north(0))
    return sign_in("dispatcher")


def offered(desk, path, **query):
    return [option["value"] for option in desk.get(path, query).json()["options"]]


@pytest.mark.parametrize(
    ("typed", "first"),
    [("house", ["HOUSE"]), ("str", ["STR1A"]), ("fire tr", ["TREE"]), ("zzz", []), ("\x00", [])],
)
def test_natures_are_found_by_code_or_words(desk, typed, first):
    assert offered(desk, "/call/natures/", q=typed)[:1] == first


def test_a_whole_description_is_a_nature_but_part_of_one_is_not(desk):
    assert desk.post("/call/", {"nature": "fire", "address": "Mill"}).status_code == 400
    desk.post("/call/", {"nature": "house  FIRE", "address": "Mill"})
    assert Incident.objects.get().nature.code == "HOUSE"


def test_the_outlook_shows_units_duplicates_and_earlier_calls(desk, cad):
    assert offered(desk, "/call/places/", q="main 1") == ["Mill"]
    past = cad.enter("TREE", address="Mill")
    cad(f"CLOSE {past} <b>Out")
    still_open = cad.enter("TREE", 0.01)
    response = desk.get("/call/outlook/", {"nature": "house", "address": "mill"})
    seen = response.context["outlook"]
    assert {pick["unit"] for pick in seen.proposal.units} == {"E1", "L1", "BC1", "E2"}
    assert (seen.duplicates, seen.earlier) == ([still_open], [past])
    assert "&lt;b&gt;Out" in response.text


@pytest.mark.parametrize("typed", [{"nature": "HO\x00"}, {"latitude": "33"}, {"address": "\x00"}])
def test_a_half_typed_call_is_no_error(desk, typed):
    assert "Choose a nature" in desk.get("/call/outlook/", typed).text


def test_looking_first_enters_nothing_and_keeps_the_typing(desk):
    page = desk.post("/call/", {"nature": "TREE", "address": "Mill", "look": ""}).text
    assert 'value="Mill"' in page
    assert "Closest now" in page
    assert not Incident.objects.exists()


def test_a_second_caller_is_added_to_the_open_incident(desk, cad):
    fire = cad.enter("HOUSE")
    desk.post("/call/", {"add_to": fire.number, "comments": "Flames", "patient": "Man, 80"})
    entry = fire.entries.get(kind="call")
    assert entry.text == "Another call: See the caller's details"
    assert entry.personal == "Flames Man, 80"
    assert Incident.objects.count() == 1


def test_the_head_of_the_queue_is_selected_unless_another_is_named(desk, cad):
    tree = cad.enter("TREE")
    cad.wait(1)
    older, newer = cad.enter("HOUSE", 2), cad.enter("HOUSE", 4)
    context = desk.get("/queue/").context
    assert (context["queue"], context["incident"]) == ([older, newer, tree], older)
    assert desk.get("/queue/", {"incident": tree.number}).context["incident"] == tree


def test_the_next_closest_capable_units_are_offered(desk, cad):
    cad("UNAV E3 30 Fuel")
    fire = cad.enter("HOUSE")
    found = alternates(fire, fire.waiting_recommendation())
    assert {each.candidate.unit: each.replaces for each in found} == {
        "E5": ["E1", "E2"],
        "E7": ["E1", "E2"],
        "L3": ["L1"],
        "L7": ["L1"],
        "BC7": ["BC1"],
    }
    assert offered(desk, "/queue/units/", incident=fire.number, q="lad") == ["L1", "L3", "L7"]


def test_a_recommendation_that_changed_is_refused_though_its_units_are_free(desk, cad):
    cad("UNAV E1 30 Fuel")
    tree = cad.enter("TREE")
    on_screen = {"reviewed": tree.waiting_recommendation().pk, "units": recommended(tree)}
    cad("AIQ E1")
    refusal = desk.post(f"/incidents/{tree.number}/dispatch/", on_screen)
    assert (refusal.status_code, assigned(tree)) == (409, [])
    assert "Now recommended: E1." in refusal.text


def test_a_recommendation_still_on_its_way_cannot_be_dispatched(desk):
    page = desk.post("/call/", {"nature": "TREE", "address": "Mill"}, follow=True).text
    assert 'name="reviewed" value="0"' in page


def test_the_dispatchers_alerts_are_shown(desk, cad):
    cad.enter("TREE", address="Nowhere")
    assert "is not a known place" in desk.get("/queue/").text


def test_more_units_and_past_calls_cost_no_more_queries(desk, cad):
    def queries():
        desk.get("/queue/")  # The first request after an edit also reads the configuration.
        with CaptureQueriesContext(connection) as made:
            desk.get("/queue/")
            desk.get("/call/outlook/", {"nature": "TREE", "address": "Mill"})
        return len(made)

    cad.enter("HOUSE")
    before = queries()
    for number in range(7):
        cad(f"CLOSE {cad.enter('TREE', address='Mill')}")
        Unit.objects.create(
            code=f"X{number}", station=Station.objects.first(), capabilities=["ENG"]
        )
    assert queries() == before
