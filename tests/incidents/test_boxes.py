"""A call that is known only by its box."""

import pytest

from dispatch.backoffice.plans.trial import TrialForm
from dispatch.consoles.mapping.situation import situation
from dispatch.incidents.models import Incident
from dispatch.region.models import Jurisdiction, Zone
from dispatch.rules.errors import Refused
from tests import builders
from tests.builders import north
from tests.desk import assigned, open_alerts, recommended


@pytest.fixture
def boxes(cad, town):
    def box(code, **fields):
        return Zone.objects.create(code=code, name=code, **{"jurisdiction": town} | fields)

    box("12", **north(8), radius_miles=0.5, jurisdiction=Jurisdiction.objects.get(code="SUB"))
    box("13", station_order=["5", "2"])
    box("ELDER")
    box("WIDE", **north(7), radius_miles=3, station_order=["1"])


def call(cad, line):
    cad(f"CALL {line}")
    return Incident.objects.latest("id")


@pytest.mark.parametrize(("box", "unit"), [("12", "E8"), ("13", "E5"), ("wide", "E1")])
def test_units_go_by_its_own_order_or_else_from_its_middle(cad, boxes, box, unit):
    fire = call(cad, f"TREE box {box}")
    assert (fire.address, fire.point) == (f"Box {box.upper()}", None)
    assert fire.jurisdiction == fire.zone.jurisdiction
    assert (recommended(fire), open_alerts(fire)) == ([unit], [])


def test_it_gets_the_plan_of_its_zone(cad, boxes, town):
    tree, zone = call(cad, "TREE BOX 12").nature, Zone.objects.get(code="13")
    brush = builders.response_type("BRUSH", town, "BR")
    tree.plans.create(jurisdiction=town, zone=zone, response_type=brush)
    assert recommended(call(cad, "TREE BOX 13")) == ["BR5"]


def test_a_zone_with_neither_says_what_is_missing_and_takes_a_station(cad, boxes, sign_in):
    assert "no station order and no outline" in cad("CALL TREE BOX ELDER")
    fire = Incident.objects.get()
    assert recommended(fire) is None
    sign_in("dispatcher").post(f"/incidents/{fire.number}/location/", {"station": "3"})
    fire.refresh_from_db()
    assert (fire.zone.code, recommended(fire), open_alerts(fire)) == ("ELDER", ["E3"], [])


def test_a_street_named_box_stays_an_address(cad, boxes):
    fire = call(cad, "TREE BOX ELDER RD")
    assert (fire.address, fire.zone) == ("BOX ELDER RD", None)


def test_covers_balances_and_reservations_work(cad, boxes):
    fire = call(cad, "HOUSE BOX 13")
    assert recommended(cad.enter("TREE", 2.2)) == ["E3"]
    cad(f"CLOSE {fire}")
    fire = call(cad, "TREE BOX 13")
    cad(f"DISP {fire}")
    cad.wait(fire.jurisdiction.policy.cover_seconds)
    assert assigned(fire) == ["E5", "E2"]
    cad(f"BAL {fire} WF")
    assert "U3" in recommended(fire)


def test_no_point_is_made_up(cad, boxes, sign_in):
    desk = sign_in("supervisor")
    api = {"headers": {"Authorization": f"Token {desk.token}"}}
    body = {"nature": "TREE", "zone": "12"}
    made = desk.post("/api/v1/incidents/", body, "application/json", **api).json()
    assert (made["latitude"], made["jurisdiction"], made["address"]) == (None, "SUB", "Box 12")
    cad.work()
    assert situation(cad.actor)["incidents"] == []
    assert open_alerts(cad.enter("FALL", 8), "duplicate") == []
    assert open_alerts(call(cad, "TREE BOX 13"), "duplicate") == []
    assert open_alerts(call(cad, "TREE BOX 12"), "duplicate")
    page = f"/incidents/{made['number']}/"
    cad(f"DISP #{made['number']}")
    for address in (page, f"{page}review/"):
        assert "Box only" in desk.get(address).text
    assert "Box only" in sign_in("unit", unit="E8").get("/", follow=True).text
    for address in (f"{page}history/", f"{page}location/", f"/map/?incident={made['number']}"):
        assert desk.get(address).status_code == 200
    cad("AOR E8")
    payload = desk.get(f"/api/v1{page}neris/", **api).json()
    assert "point" not in payload
    assert payload["location"] == {"additional_info": "Box 12"}


def test_the_forms_take_a_box_and_a_real_place_replaces_it(cad, boxes, sign_in):
    desk = sign_in("dispatcher")
    typed = {"nature": "TREE", "address": "BOX 12"}
    assert "E8" in desk.post("/call/", typed | {"look": ""}).text
    desk.post("/call/", typed)
    fire = Incident.objects.get()

    def move(**place):
        desk.post(f"/incidents/{fire.number}/location/", place)
        cad.work()
        fire.refresh_from_db()
        return fire.address, bool(fire.point), recommended(fire)

    assert move(zone="13") == ("Box 13", False, ["E5"])
    assert move(address="1 Elm St", **north(2)) == ("1 Elm St", True, ["E2"])
    assert (fire.zone, fire.location_flag) == (None, "")
    assert move(address="BOX ELDER") == ("1 Elm St", True, ["E2"])
    assert move(address="BOX 12") == ("Box 12", False, ["E8"])
    assert move(**north(3)) == ("", True, ["E3"])


def test_two_boxes_are_refused(cad, boxes):
    with pytest.raises(Refused, match="another zone"):
        cad.enter("TREE", address="BOX 12", zone="13")


def test_a_mistyped_or_retired_box_is_said_to_be_no_box(cad, boxes):
    Zone.objects.filter(code="13").update(retired=True)
    assert "No box 99 is in use." in cad("CALL TREE BOX 99")
    assert "No box 13 is in use." in cad("CALL TREE box 13")
    assert "No box" not in cad("CALL TREE BOX CANYON")


def test_rspreq_takes_a_box_as_a_call_does(cad, boxes):
    answer = cad("RSPREQ TREE, SUB 12")
    assert cad("RSPREQ TREE BOX 12") == cad("RSPREQ TREE, SUB BOX 12") == answer


@pytest.mark.parametrize(("box", "unit"), [("12", "E8"), ("13", "E5"), ("wide", "E1")])
def test_a_plan_can_be_tried_at_a_box(cad, boxes, box, unit):
    form = TrialForm({"place": f"box {box}", "requirements": "ENG"})
    assert form.is_valid()
    assert [each["unit"] for each in form.outcome()["proposal"].units] == [unit]
