import pytest

from dispatch.backoffice.base.history import admin_url
from dispatch.connections.health import connections
from dispatch.connections.outbox import send_due
from dispatch.incidents.actions.calls.neris import send_to_neris
from dispatch.incidents.models import Alert, Delivery, Incident, NerisReport
from dispatch.region.models import NerisConnection, Unit
from dispatch.rules.errors import Conflict
from tests.backoffice.pages import edit, url_of
from tests.builders import north
from tests.neris_stand_in import DEPARTMENT, SECRET, neris_server


@pytest.fixture
def neris(cad, town, settings):
    with neris_server() as server:
        settings.WEBHOOK_HOSTS = [server.host]
        town.neris_connections.create(**server.connection, county="Lake County", state="AZ")
        yield server


@pytest.fixture
def day(sign_in):
    client = sign_in("supervisor")

    def lines():
        shown = client.get("/neris/").context["lines"]
        return {line.incident: (line.fate, line.why) for line in shown}

    lines.client = client
    return lines


def closed(cad, *lines):
    call = cad.respond("TREE", address="120 N Main St", **north(0))
    for line in ("ONS E1", *lines, f"CLOSE {call}"):
        cad.wait(60)
        cad(line)
    return call


def later(cad, seconds=1000):
    cad.outage(seconds)
    send_due()


def numbers(neris):
    return [each["base"]["incident_number"] for each in neris.incidents]


def test_a_closed_incident_goes_with_ids_staffing_hospital_and_county(cad, town, neris, day):
    Unit.objects.filter(code="E1").update(neris_id=f"{DEPARTMENT}S001U001", staffed=4)
    town.hospitals.create(code="GEN", name="General", **north(3))
    call = closed(cad, "TRN E1 TO GEN", "DST E1")
    assert day() == {call: ("Waiting", "")}
    send_due()
    [held] = neris.incidents
    [unit] = held["dispatch"]["unit_responses"]
    assert (unit["unit_neris_id"], unit["staffing"]) == (f"{DEPARTMENT}S001U001", 4)
    assert unit["med_responses"][0]["hospital_destination"] == "General"
    assert held["base"]["location"]["county"] == "Lake County"
    assert call.neris_reports.get().neris_id == held["neris_id"]
    assert day() == {call: ("Sent", "")}
    assert held["neris_id"] in day.client.get("/neris/", {"format": "csv"}).text


def test_corrections_and_merges_change_the_one_incident_and_spare_the_officers_work(
    cad, neris, day
):
    first = closed(cad)
    call = closed(cad)
    send_due()
    held = neris.incidents[1]
    held["base"]["outcome_narrative"] = "The officer's."
    cad(f"NOTE {call} nothing that NERIS is told")
    assert call.deliveries.count() == 1

    cad(f"TIME {call} E1 ONS AT 12:02:30; radio log")
    send_due()
    assert held["dispatch"]["unit_responses"][0]["on_scene"] == "2026-06-01T12:02:30-07:00"

    for line in (f"REOPEN {call}", f"DUP {first} {call}"):
        cad(line)
    Incident.objects.filter(pk=call.pk).update(address="7 Elm Ave")
    cad(f"CLOSE {call}")
    send_due()
    assert numbers(neris) == [first.number, call.number]
    assert len(held["dispatch"]["unit_responses"]) == 2
    assert held["base"]["location"] == held["dispatch"]["location"]
    assert held["base"]["outcome_narrative"] == "The officer's."
    assert "withdraw that in NERIS" in day()[first][1]


def test_a_lost_answer_makes_no_second_incident_even_if_a_merge_changes_the_times(cad, neris):
    earlier = cad.enter("TREE")
    cad.wait(30)
    neris.loses_answers = True
    call = closed(cad)
    send_due()
    assert (numbers(neris), call.neris_reports.get().neris_id) == ([call.number], "")
    for line in (f"REOPEN {call}", f"DUP {earlier} {call}", f"CLOSE {call}"):
        cad(line)
    later(cad)
    [held] = neris.incidents
    assert call.neris_reports.get().neris_id == held["neris_id"]
    assert held["dispatch"]["call_create"] == "2026-06-01T12:00:00-07:00"


def test_a_refusal_blocks_nothing_and_can_be_sent_again(cad, neris, day):
    bad = cad.enter("TREE")
    neris.refuses.add(bad.number)
    cad(f"CLOSE {bad}")
    good = closed(cad)
    later(cad)
    later(cad)
    why = "NERIS answered 422: body.dispatch: Not acceptable."
    assert day() == {bad: ("Refused", why), good: ("Sent", "")}
    assert bad.deliveries.get().attempts == 1
    assert not Alert.objects.filter(kind="undelivered").exists()
    neris.refuses.clear()
    assert day.client.post(f"/incidents/{bad.number}/send-to-neris/").status_code == 302
    send_due()
    assert numbers(neris) == [good.number, bad.number]


def test_one_incident_that_breaks_the_server_is_given_up_but_an_outage_is_not(cad, neris, day):
    bad, good = closed(cad), closed(cad)
    neris.breaks_on.add(bad.number)
    neris.outage = 500
    for _ in range(8):
        later(cad)
    assert day()[bad][0] == "Waiting"
    neris.outage = None
    later(cad)
    assert (day()[bad][0], numbers(neris)) == ("Refused", [good.number])


def test_an_outage_is_waited_out_quietly(cad, neris):
    neris.outage = 503
    call = closed(cad)
    for _ in range(10):
        later(cad, 8 * 3600)
    assert not Alert.objects.filter(kind="undelivered").exists()
    neris.outage = None
    later(cad)
    assert numbers(neris) == [call.number]


def test_what_never_goes_and_what_goes_only_when_asked(cad, neris, day):
    connection = NerisConnection.objects.get()
    connection.retired = True
    connection.save()
    old = closed(cad)
    cad.wait(60)
    connection.retired = False
    connection.save()
    cad(f"TIME {old} E1 ONS AT 12:00:30; radio log")
    drill, imported, duplicate, going_on = (cad.enter("TREE") for _ in range(4))
    for call, origin in ((drill, "simulated"), (imported, "imported")):
        Incident.objects.filter(pk=call.pk).update(origin=origin)
        cad(f"CLOSE {call}")
    cad(f"DUP {duplicate} {going_on}")
    for call in (drill, imported, duplicate, going_on):
        with pytest.raises(Conflict, match="cannot go to NERIS"):
            send_to_neris(cad.actor, call)
    assert not Delivery.objects.exists()
    assert {call: why for call, (_, why) in day().items()} == {
        old: "It closed before the connection was turned on.",
        drill: "It is simulated.",
        imported: "It is imported.",
        duplicate: f"It is a duplicate of {going_on}.",
        going_on: "It is still open.",
    }
    send_to_neris(cad.actor, old)
    send_due()
    assert numbers(neris) == [old.number]
    assert day.client.get("/neris/", {"day": "9999-12-31"}).status_code == 400


def test_a_test_sends_no_incident_and_the_secret_is_never_shown(neris, sign_in):
    def tried():
        [row] = [each for each in connections() if each.kind == "NERIS"]
        row.send_test()
        send_due()
        return Delivery.objects.latest("id")

    assert tried().outcome == "sent"
    assert neris.requests == [("POST", "token"), ("GET", "entity")]
    assert not NerisReport.objects.exists()
    admin, row = sign_in("admin"), NerisConnection.objects.get()
    for url in (
        *(url_of(row), url_of(row, "history"), admin_url(NerisConnection, "export_csv")),
        *(
            "/api/v1/config/neris_connections/",
            f"/api/v1/config/neris_connections/{row.pk}/history/",
        ),
    ):
        answer = admin.get(url)
        assert (answer.status_code, SECRET in answer.text) == (200, False), url
    [shown] = admin.get("/api/v1/config/neris_connections/").json()["results"]
    put = admin.put(f"/api/v1/config/neris_connections/{row.pk}/", shown, "application/json")
    assert (put.status_code, NerisConnection.objects.get().client_secret) == (200, SECRET)
    assert sign_in("supervisor").get(url_of(row)).status_code == 403
    assert "omits it" in edit(admin, row, address="http://127.0.0.1:9/v1").text
    assert edit(admin, row, client_secret="mistyped").status_code == 302
    failed = tried()
    assert failed.outcome == "failed"
    assert failed.error == "NERIS did not accept the client id and secret (401)."


def test_a_corrected_secret_sends_what_waits_at_once(
    cad, neris, django_capture_on_commit_callbacks
):
    connection = NerisConnection.objects.get()
    connection.client_secret = "mistyped"
    connection.save()
    call = closed(cad)
    assert (send_due(), send_due(), numbers(neris)) == (1, 0, [])
    cad.outage(1)
    with django_capture_on_commit_callbacks(execute=True):
        connection.client_secret = SECRET
        connection.save()
    send_due()
    assert numbers(neris) == [call.number]
