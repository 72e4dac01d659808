from datetime import timedelta

import pytest
from django.utils import timezone

from dispatch.incidents.actions.calls.changing import relocate
from dispatch.incidents.models import Incident
from dispatch.incidents.placing import Whereabouts
from dispatch.plans.models import Nature
from dispatch.region.models import Place, Station
from dispatch.rules.errors import Conflict, Forbidden, NotUnderstood
from tests.builders import north
from tests.desk import actor, alerts, assigned, history, recommended


def test_a_worker_recommends_the_closest_capable_units(cad):
    fire = cad.enter("HOUSE")
    recommendation = fire.waiting_recommendation()
    assert (fire.state, recommendation.computed_by) == ("pending", "worker")
    assert [(pick["unit"], pick["fills"]) for pick in recommendation.units] == [
        ("E1", ["ENG"]),
        ("L1", ["LAD"]),
        ("BC1", ["BC"]),
        ("E2", ["ENG"]),
    ]


def test_a_recommendation_keeps_its_inputs(cad):
    first = cad.respond("TREE")
    recommendation = cad.enter("TREE").waiting_recommendation()
    [request] = recommendation.requests.all()
    assert (request.requirements, request.plan_version["response_type_version"]) == ("ENG", 1)
    reasons = {unit["unit"]: unit["reason"] for unit in recommendation.passed_over}
    assert reasons["E1"] == f"responding on {first}"


def test_the_three_times_of_a_call_are_kept_apart(cad):
    now = timezone.now()
    arrived, answered = now - timedelta(seconds=50), now - timedelta(seconds=42)
    call = cad.enter("TREE", received_at=arrived, answered_at=answered)
    assert (call.received_at, call.answered_at, call.entered_at) == (arrived, answered, now)
    with pytest.raises(NotUnderstood, match="answered before it arrived"):
        cad.enter("TREE", received_at=answered, answered_at=arrived)
    with pytest.raises(NotUnderstood, match="future"):
        cad.enter("TREE", received_at=now + timedelta(hours=1))


def test_a_double_submit_makes_one_incident(cad):
    assert cad.enter("TREE", key="k") == cad.enter("TREE", key="k")
    assert Incident.objects.count() == 1


def test_the_place_gives_the_jurisdiction_unless_the_calltaker_does(cad):
    assert cad.enter("TREE", 8).jurisdiction.code == "SUB"
    assert cad.enter("TREE", 8, jurisdiction="cty").jurisdiction.code == "CTY"


def test_a_known_place_needs_no_coordinates(cad, town):
    Place.objects.create(name="Old Mill", address="5 MILL RD", jurisdiction=town, **north(5))
    call = cad.enter("TREE", address="old mill")
    assert (call.address, call.location_verified, recommended(call)) == ("5 MILL RD", True, ["E5"])


def test_an_unknown_address_stays_as_typed_and_never_blocks(cad):
    call = cad.enter("TREE", address="12 Nowhere Ln")
    assert (call.address, call.location_verified) == ("12 Nowhere Ln", False)
    assert alerts("no_location", call)
    with pytest.raises(Conflict, match="no location"):
        cad(f"DISP {call}")

    relocate(cad.actor, call, Whereabouts(station=Station.objects.get(code="8")))
    cad.work()
    call.refresh_from_db()
    assert (call.address, call.location_verified) == ("12 Nowhere Ln", False)
    assert (call.jurisdiction.code, recommended(call)) == ("SUB", ["E8"])


def test_a_missing_plan_warns_and_never_blocks(cad):
    Nature.objects.create(code="NEW", description="Something new")
    call = cad.enter("NEW")
    assert "NEW has no plan in CTY" in history(call, "request")[0]
    cad(f"DISP {call} E2")
    assert assigned(call) == ["E2"]


def test_an_immediate_dispatch_needs_no_review(cad):
    assert assigned(cad.enter("CODE")) == ["E1"]
    assert assigned(cad.enter("TREE", immediate=True)) == ["E2"]


@pytest.mark.parametrize(
    ("nature", "details", "code"),
    [
        ("TREE", {}, "3"),
        ("FALL", {}, "none"),
        ("LOCK", {}, "2"),
        ("FALL", {"als": True}, "3"),
        ("FALL", {"als": True, "freeway": True}, "2"),
        ("TREE", {"freeway": True, "response_code": "3"}, "3"),
    ],
)
def test_the_strongest_say_sets_the_response_code(cad, nature, details, code):
    assert cad.enter(nature, **details).response_code == code


def test_personal_details_are_kept_from_a_viewer(cad):
    entered = cad.enter("FALL", callback="555-0100", comments="Uses a walker").entries.first()
    assert "555-0100. Uses a walker" in entered.text_for(cad.actor)
    assert entered.text_for(actor("viewer")) == entered.text
    assert "555" not in entered.text


def test_a_viewer_cannot_enter_a_call(cad):
    with pytest.raises(Forbidden):
        cad.enter("TREE", by=actor("viewer"))


def test_coordinates_far_from_every_station_are_flagged_and_still_taken(cad):
    call = cad.enter("TREE", None, latitude=0, longitude=0)
    assert not call.location_verified
    assert "far from every station" in alerts("no_location", call)[0].text


def test_a_personal_note_is_kept_from_a_viewer(cad):
    call = cad.enter("FALL")
    cad(f"PT {call} Takes warfarin")
    note = call.entries.last()
    assert ("warfarin" in note.text_for(cad.actor), "warfarin" in note.text) == (True, False)
