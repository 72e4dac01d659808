import re
from datetime import UTC, timedelta

import pytest
from django.db import IntegrityError, connection
from django.test.utils import CaptureQueriesContext

from dispatch.incidents.models import Assignment, Disclosure, Incident
from dispatch.plans.models import ResponseType
from dispatch.review.models import ReviewNote
from dispatch.review.timeline import LEFT, RIGHT, timeline


@pytest.fixture
def fire(cad):
    fire = cad.enter("HOUSE", comments="Asthma")
    cad.wait(30)
    cad(f"DISP {fire} E1 L1 BC1 E5")
    cad.wait(30)
    cad("ACK E1 L1 BC1")
    cad.wait(40)
    cad("ACK E5")
    cad.wait(200)
    for line in ("ONS E1", "CMD E1 Main", f"MS {fire} PAC", f"NOTE {fire} <i>Dry</i> hydrant"):
        cad(line)
    cad.wait(300)
    cad(f"CLOSE {fire}")
    return fire


@pytest.fixture
def supervisor(sign_in):
    return sign_in("supervisor")


def read(client, incident, **filters):
    return client.get(f"/incidents/{incident.number}/history/", filters)


def picture_of(incident, longest=None):
    incident = Incident.objects.get(pk=incident.pk)
    units, entries = list(incident.assignments.order_by("id")), list(incident.entries.all())
    return timeline(incident, units, entries, UTC, longest)


def test_the_timeline_has_a_bar_for_each_unit_and_its_marks(fire):
    picture = picture_of(fire)
    rows = {row.name: row.phases for row in picture.rows}
    assert set(rows) == {"Call", "E1", "L1", "BC1", "E5"}
    assert [(phase.phase, phase.label) for phase in rows["E1"]] == [
        ("dispatched", "0:30"),
        ("responding", "4:00"),
        ("on_scene", "5:00"),
    ]
    marks = {mark.label: mark for mark in picture.marks}
    assert marks["PAC"].x == rows["E1"][2].x == (LEFT + RIGHT) / 2
    assert marks["PAC"].y != marks["Command"].y
    assert marks["Ask to acknowledge E5"].kind == "notice"
    assert "PAC" not in [mark.label for mark in picture_of(fire, timedelta(minutes=2)).marks]


def test_missing_times_are_not_drawn(fire, supervisor):
    Incident.objects.update(received_known=False, answered_at=None, entered_at=None, closed_at=None)
    Assignment.objects.update(dispatched_at=None, responding_at=None, cleared_at=None)
    rows = {row.name: [(p.phase, p.label) for p in row.phases] for row in picture_of(fire).rows}
    assert rows == {"E1": [("on_scene", "")], "L1": [], "BC1": [], "E5": []}
    assert read(supervisor, fire).text.count("Not recorded") >= 3


def test_a_recommendation_is_shown_as_it_was_made(fire, supervisor):
    asked = fire.requests.get().requirements
    ResponseType.objects.update(requirements="9 ENG")
    page = read(supervisor, fire)
    [decision] = page.context["decisions"]
    assert (decision.dropped, decision.added, decision.dispatch.actor) == (["E2"], ["E5"], "desk")
    for words in (f"<code>{asked}</code>", "version 1", "Left out: E2."):
        assert words in page.text


def test_units_passed_over_are_shown_but_not_to_a_terminal(cad, supervisor, sign_in):
    cad("UNAV E1 30 Flat tire")
    tree = cad.respond("TREE")
    assert re.search(r"Passed over.*>E1<.*Unavailable", read(supervisor, tree).text, re.S)
    own = read(sign_in("unit", unit=tree.assigned().get().unit.code), tree)
    assert (own.status_code, "Passed over" in own.text) == (200, False)


def test_filters(fire, supervisor, sign_in):
    def kinds(client=supervisor, **filters):
        return [entry.kind for entry in read(client, fire, **filters).context["entries"]]

    assert kinds(kind="scene") == ["command", "milestone", "command_vacated"]
    assert kinds(unit="E5", person="system", kind="notices") == ["closer", "ack_request"]
    assert kinds(q="hydrant dry") == ["note"]
    assert (kinds(q="asthma"), kinds(sign_in("viewer"), q="asthma")) == (["entered"], [])
    assert kinds(unit="E77") == kinds()
    assert "E77 is not one of" in read(supervisor, fire, unit="E77").text


def test_review_notes_are_for_supervisors_and_permanent(fire, supervisor, sign_in):
    address, entries = f"/incidents/{fire.number}/review-notes/", fire.entries.count()
    for _twice in range(2):
        assert supervisor.post(address, {"text": "<b>Slow</b> turnout"}).status_code == 302
    assert read(supervisor, fire).text.count("&lt;b&gt;Slow") == 1
    refused = supervisor.post(address, {"text": "long " * 3000})
    assert (refused.status_code, "long long" in refused.text) == (400, True)
    for role in ("dispatcher", "viewer"):
        other = sign_in(role)
        assert other.post(address, {"text": "Mine"}).status_code == 403
        assert "Slow" not in read(other, fire).text
    assert fire.entries.count() == entries
    with pytest.raises(IntegrityError):
        ReviewNote.objects.update(text="Fine")


def test_a_changed_entry_is_named(fire, supervisor):
    assert "The history matches its seals" in read(supervisor, fire).text
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
        cursor.execute("UPDATE incidents_entry SET text = 'Nothing.' WHERE seq = 3")
    assert re.search(r"does not match its seals.*Entry 3", read(supervisor, fire).text, re.S)


def test_a_view_of_personal_details_is_logged(fire, supervisor, sign_in):
    before = set(Disclosure.objects.all())
    read(sign_in("viewer"), fire), read(supervisor, fire)
    assert [row.role for row in set(Disclosure.objects.all()) - before] == ["supervisor"]


def test_more_history_costs_no_more_queries(cad, fire, supervisor):
    def queries():
        with CaptureQueriesContext(connection) as made:
            read(supervisor, fire)
        return len(made)

    few = queries()
    for line in (f"REOPEN {fire}", f"SC {fire} 2 ENG", f"DISP {fire}", f"CLOSE {fire}"):
        cad(line)
    assert queries() <= few


def test_an_imported_call_claims_no_response_code(fire, supervisor):
    assert "Code 3" in read(supervisor, fire).text
    Incident.objects.update(origin="imported")
    assert "Code 3" not in read(supervisor, fire).text


def test_only_a_long_timeline_offers_its_start(cad, fire, supervisor):
    assert "Show the first 15 minutes" not in read(supervisor, fire).text
    cad.wait(301)
    cad(f"REOPEN {fire}")
    assert "Show the first 15 minutes" in read(supervisor, fire).text
    assert "Show all of it" in read(supervisor, fire, start=1).text


@pytest.mark.parametrize(
    ("request_line", "source"),
    [
        ("BAL {} WF1A", "from response type WF1A, version 1"),
        ("GA {} STRUCT 2", "from the greater alarms, version 1"),
        ("BAL {} STR1A", "response type 1A, version 1"),
        ("SC {} HM", "Special call"),
    ],
)
def test_it_opens_after_a_request_that_no_plan_made(cad, supervisor, request_line, source):
    fire = cad.respond("HOUSE")
    cad(request_line.format(fire))
    cad(f"DISP {fire}")
    assert source in read(supervisor, fire).text
