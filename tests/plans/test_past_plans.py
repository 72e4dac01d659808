"""The clock starts at 2026-06-01 12:00 in the town."""

from datetime import timedelta

import pytest

from dispatch.plans.models import Mode, ModeSwitch, Nature, Plan, ResponseType
from dispatch.plans.rspreq import rspreq
from dispatch.region.models import Capability, Jurisdiction
from dispatch.rules.errors import NotUnderstood
from tests.backoffice.pages import text_of
from tests.builders import set_policy as change

DAY = timedelta(days=1)
THEN, FIRST = "2026-06-01 13:00", "2 ENG, LAD, BC"


@pytest.fixture
def town(clock, town):
    clock.shift(DAY)
    return town


def house_type():
    return ResponseType.objects.get(code="2-1")


def override(code="ST", **more):
    return Plan.objects.create(
        nature=Nature.objects.get(code="HOUSE"),
        jurisdiction=Jurisdiction.objects.get(code="SUB"),
        response_type=ResponseType.objects.get(code=code),
        **more,
    )


def test_every_route_takes_a_past_date(cad, sign_in):
    change(house_type(), requirements="LAD")
    client, asked = sign_in("viewer"), {"nature": "house", "jurisdiction": "sub", "at": THEN}
    answer = client.get("/api/v1/rspreq/", asked).json()
    assert (answer["requirements"], answer["at"]) == (FIRST, "2026-06-01T13:00:00-07:00")
    for text in (
        text_of(client.get("/rspreq/", asked)),
        cad(f"RSPREQ HOUSE, SUB AT {THEN}"),
        cad(f"rspreq house sub als {THEN}"),
    ):
        assert "As it stood at 2026-06-01 13:00:00 MST." in text
        assert FIRST in text
    for route in ("/rspreq/", "/api/v1/rspreq/"):
        assert client.get(route, asked | {"at": "last\x00week"}).status_code == 400


def test_the_last_of_two_changes_at_one_instant_holds(town):
    change(house_type(), requirements="LAD")
    change(house_type(), requirements="BC")
    for at, sent in [
        ("2026-06-02", FIRST),
        ("2026-06-02 11:59:59", FIRST),
        ("2026-06-02 12:00", "BC"),
        ("2026-06-02T19:00Z", "BC"),
        ("2026-06-02T20:59 02:00", FIRST),
    ]:
        assert rspreq("HOUSE", "CTY", at=at).requirements == sent, at


def test_parents_names_and_deleted_rows_are_as_they_stood(town):
    change(Jurisdiction.objects.get(code="SUB"), parent=None, code="NEW")
    change(Capability.objects.get(code="ENG"), name="pumper")
    Plan.objects.get(nature__code="HOUSE").delete()
    Nature.objects.get(code="HOUSE").delete()
    house_type().delete()
    for code in ("SUB", "NEW"):
        answer = rspreq("HOUSE", code, at=f"{THEN}-07:00")
        assert (answer.source, answer.primary[0].words) == ("inherited from CTY", "2 engines")
    with pytest.raises(NotUnderstood, match="HOUSE was not on file at 2026-06-02 12:00:00 MST"):
        rspreq("HOUSE", "CTY", at="2026-06-02 12:00")


def test_the_mode_is_the_one_then_in_force(town, clock):
    plan = override(mode=Mode.objects.create(code="STORM", name="Storm"))
    ModeSwitch.objects.create(
        jurisdiction=plan.jurisdiction, mode=plan.mode, at="2026-06-02 20:00Z"
    )
    ModeSwitch.objects.create(jurisdiction=plan.jurisdiction, at="2026-06-02 22:00Z")
    clock.shift(DAY)
    answers = [rspreq("HOUSE", "SUB", at=f"2026-06-02 {hour}:00") for hour in (12, 14, 16)]
    assert [answer.requirements for answer in answers] == [FIRST, "ENG", FIRST]
    assert "Suburb was in Storm mode" in answers[1].text()


@pytest.mark.parametrize(
    ("at", "cause"),
    [
        ("2026-06-03", "in the future"),
        ("2026-05-31", "not on file"),
        ("3/4/26", "not a date"),
        ("0001-01-01", "not a date"),
        ("2026-03-08 02:30", "never came"),
        ("2025-11-02 01:30", "came twice"),
    ],
)
def test_a_time_that_has_no_answer_says_why(town, at, cause):
    change(town, timezone="America/Denver")
    with pytest.raises(NotUnderstood, match=cause):
        rspreq("HOUSE", "SUB", at=at)


def pages_of(client, incident):
    return text_of(client.get(f"/incidents/{incident.number}/", follow=True))


@pytest.mark.parametrize("role", ["tro", "viewer"])
def test_an_incident_keeps_its_plan_and_says_when_it_changed(cad, sign_in, role):
    client, incident = sign_in(role), cad.enter("HOUSE")
    assert "Changed since" not in pages_of(client, incident)
    change(house_type(), requirements="LAD")
    page = pages_of(client, incident)
    assert f"when the call came Changed since Response type 2-1: {FIRST}" in page
    assert "Today HOUSE here gets LAD" in page
    assert "1 edit since" in page


def test_an_incident_notices_a_new_override_and_a_deleted_plan(cad, sign_in):
    client, incident = sign_in("tro"), cad.enter("HOUSE", 8, jurisdiction="SUB")
    own = override()
    assert "gets ENG by the plan for HOUSE in SUB" in pages_of(client, incident)
    own.delete()
    Plan.objects.get(nature__code="HOUSE").delete()
    assert "Today HOUSE here gets no plan. 1 edit since" in pages_of(client, incident)
