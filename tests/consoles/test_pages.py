"""The pages as a browser without JavaScript uses them, and the news that open pages ask for."""

import re
from datetime import UTC, datetime, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from dispatch.incidents.forms import CENTER_FORMS, INCIDENT_FORMS, UNIT_FORMS
from dispatch.incidents.models import Incident
from dispatch.incidents.reconcile import heartbeat
from dispatch.incidents.reconcile.due import run_due
from dispatch.region.models import Jurisdiction
from tests.builders import north

pytestmark = pytest.mark.usefixtures("town")


@pytest.fixture
def desk(sign_in):
    return sign_in("dispatcher")


def enter(desk, nature="HOUSE", **details):
    response = desk.post("/call/", {"nature": nature, **north(0), **details})
    assert response.status_code == 302, response.text
    run_due(by="worker")
    return Incident.objects.latest("id")


@pytest.fixture
def fire(desk):
    incident = enter(desk, callback="555-0142", comments="<b>Asthma</b>")
    desk.post(f"/incidents/{incident.number}/dispatch/")
    return f"/incidents/{incident.number}/"


@pytest.mark.parametrize(
    ("role", "scope", "words", "reads", "works"),
    [
        ("dispatcher", {}, "Waiting for dispatch", True, True),
        ("tro", {}, "No alert is open", True, True),
        ("supervisor", {}, "House fire", True, True),
        ("admin", {}, "Response plans", True, True),
        ("viewer", {}, "House fire", True, False),
        ("planner", {"jurisdiction": "CTY"}, "Response plans", True, False),
        ("unit", {"unit": "E1"}, "E1 on scene", False, False),
        ("station", {"station": "1"}, "Acknowledge for L1", False, False),
    ],
)
def test_each_role_gets_its_home_and_its_pages(sign_in, fire, role, scope, words, reads, works):
    client = sign_in(role, "someone", **scope)
    assert words in client.get("/", follow=True).text
    for path in ("/queue/", "/tactical/", "/incidents/", "/rspreq/"):
        assert client.get(path).status_code == (200 if reads else 403)
    for path in ("/call/", "/center/", f"{fire}review/"):
        assert client.get(path).status_code == (200 if works else 403)
    assert client.post(f"{fire}close/").status_code == (302 if works else 403)


def test_a_terminal_sees_only_its_own(sign_in, fire):
    other = sign_in("unit", unit="E9")
    assert other.get(f"{fire}history/").status_code == 404
    assert other.post("/units/E1/status/", {"status": "responding"}).status_code == 404


def test_personal_details_are_escaped_and_kept_from_viewers(desk, sign_in, fire):
    assert "&lt;b&gt;Asthma" in desk.get(f"{fire}history/").text
    viewer = sign_in("viewer")
    for path in (f"{fire}history/", "/units/E1/"):
        assert not re.search("Asthma|555-0142", viewer.get(path).text)


def test_every_registered_form_has_a_page(desk, fire):
    for prefix, registry in (
        (fire, INCIDENT_FORMS),
        ("/units/E1/", UNIT_FORMS),
        ("/center/", CENTER_FORMS),
    ):
        for slug in registry:
            assert desk.get(f"{prefix}{slug}/").status_code == 200
    assert f"{fire}location/" in desk.get(fire).text


def test_a_refusal_keeps_the_typing(desk, fire):
    response = desk.post(f"{fire}command/", {"unit": "E9", "name": "Main Street"})
    assert response.status_code == 409
    assert 'value="Main Street"' in response.text
    assert 'value="ONZ E1"' in desk.post("/command/", {"line": "ONZ E1"}).text


def test_ticked_and_typed_units_go_together(desk):
    incident = enter(desk)
    chosen = {"units": ["E1", "e5 r2"], "reviewed": incident.waiting_recommendation().pk}
    desk.post(f"/incidents/{incident.number}/dispatch/", chosen)
    assert {each.unit.code for each in incident.assigned()} == {"E1", "E5", "R2"}


def test_one_form_submitted_twice_is_one_call_unless_the_call_differs(desk):
    assert enter(desk, key="k") == enter(desk, key="k") != enter(desk, "TREE", key="k")


def test_the_call_was_answered_when_the_calltaker_began(desk):
    began = timezone.now() - timedelta(seconds=40)
    assert enter(desk, began_at=began.isoformat()).answered_at == began
    assert desk.get("/call/").context["form"]["began_at"].value() is None


def test_times_are_typed_and_shown_in_the_zone_of_the_call(desk):
    Jurisdiction.objects.filter(code="SUB").update(timezone="America/Chicago")
    incident = enter(desk, jurisdiction="SUB", received_at="2020-01-05 14:05")
    assert incident.received_at == datetime(2020, 1, 5, 20, 5, tzinfo=UTC)
    assert "2020-01-05 14:05:00" in desk.get("/queue/").text


def test_an_open_page_is_sent_only_what_changed(desk, fire):
    page = desk.get(fire).text
    assert "Workers are down" in page
    seen = {"Console-Seen": " ".join(re.findall(r'data-digest="(\w+)"', page))}
    assert desk.get(fire, headers=seen).text == ""
    desk.post(f"{fire}note/", {"text": "Hydrant is dry"})
    heartbeat.beat()
    news = desk.get(fire, headers=seen).text
    assert re.findall(r'id="live-(\w+)"', news) == ["health", "latest"]


@pytest.mark.parametrize("path", ["/queue/", "/tactical/", "/incidents/"])
def test_more_rows_cost_no_more_queries(desk, fire, path):
    def queries():
        with CaptureQueriesContext(connection) as made:
            desk.get(path)
        return len(made)

    enter(desk, "TREE")
    enter(desk, "CODE")  # It is dispatched at once, so that the voice queue is not empty.
    queries()  # The first load after an edit also reads the configuration.
    before = queries()
    enter(desk, "CODE", jurisdiction="SUB")
    enter(desk, "FALL")
    assert queries() == before
