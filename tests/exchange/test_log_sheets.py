import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from dispatch.connections.neris.payloads import Payloads
from dispatch.exchange.log_sheets import HEADINGS, import_log_sheets
from dispatch.exchange.problems import BadFile
from dispatch.incidents.models import Alert, Incident, Timer, UnitLog
from dispatch.incidents.record.chain import verify
from tests.builders import north

HEAD = "Sheet number,Date,Time received,Location and cross streets,Nature,Unit,Dispatched,"
HEAD += "Responding,On scene,Available\n"
FIRE = "7,5/31/2026,23:58,12 Oak St,house,E1,2359,23:59:50,0:04,1:10 AM\n,,,,,L1,00:00,,,00:20\n"


def enter(cad, rows):
    return import_log_sheets(cad.actor, "paper.csv", (HEAD + rows).encode("utf-8-sig"))


def test_a_sheet_crosses_midnight_alerts_nobody_and_is_entered_once(cad):
    live = cad.respond("TREE")
    before = [each.objects.count() for each in (Alert, Timer, UnitLog)]
    enter(cad, FIRE)
    assert "already entered" in enter(cad, FIRE.replace("23:58", "23:57"))[0]
    fire = Incident.objects.exclude(pk=live.pk).get()
    assert (fire.state, fire.owed, verify(fire)) == ("closed", [], [])
    assert [each.objects.count() for each in (Alert, Timer, UnitLog)] == before
    run = fire.assignments.get(unit__code="E1")
    since = [at and (at - fire.received_at).seconds for at in run.times.values()]
    assert (since, fire.closed_at) == ([60, 110, None, 360, None, None, 4320], run.cleared_at)


def test_a_head_that_is_repeated_in_another_spelling_is_the_same_call(cad):
    enter(cad, FIRE.replace("\n,,,,,L1", "\n\uff17,5/31/2026,23:58,12\xa0OAK ST,house,L1"))
    assert Incident.objects.get().assignments.count() == 2


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("8,2026-06-01,9:00,Elm,TREE,E1,9:05,9:02,,", "row 4: E1 responding .* before dispatched"),
        ("8,2026-06-01,13:00,Elm,TREE,,,,,", "in the future"),
        ("8,4/5/2026,9:00,Elm,TREE,,,,,", "may be 2026-04-05 or 2026-05-04"),
        ("8,2026-06-01,9:00,Elm,TREE,E99,9:01,,,", "column Unit: Unknown unit"),
        ("8,2026-06-01,9:00,Elm,TREE,E1,,9:01,,", "column Dispatched"),
    ],
)
def test_one_bad_sheet_stops_the_file(cad, row, cause):
    with pytest.raises(BadFile, match=cause):
        enter(cad, FIRE + row)
    assert not Incident.objects.exists()


def test_the_page_has_the_printed_headings_and_takes_a_sheet_or_a_file(cad, sign_in):
    desk = sign_in("dispatcher")
    book, page = desk.get("/run-cards/").text, desk.get("/paper-call/").text
    assert [heading for heading in HEADINGS if heading not in book or heading not in page] == []
    sheet = {"date": "2026-06-01", "received": "9:00", "address": "Elm", "nature": "HOUSE"}
    sheet |= {
        f"{rows}-{name}_FORMS": count
        for rows in ("run", "report")
        for name, count in (("TOTAL", 11), ("INITIAL", 0))
    }
    sheet |= {"run-3-unit": "E1", "run-3-dispatched_at": "901", "run-3-cleared_at": "9:30"}
    sheet |= {"report-0-at": "9:10", "report-0-source": "e1", "report-0-text": "pac"}
    assert [desk.post("/paper-call/", sheet).status_code for _ in range(2)] == [302, 409]
    assert Incident.objects.get().entries.get(kind="milestone").unit.code == "E1"
    upload = SimpleUploadedFile("paper.csv", (HEAD + FIRE).encode())
    assert "The file is entered" in desk.post("/paper-call/", {"file": upload}).text
    for call in Incident.objects.all():
        assert "matches its seals" in desk.get(f"/incidents/{call.number}/history/").text


def test_a_program_enters_one_that_neris_takes(cad, sign_in):
    desk = sign_in("dispatcher")
    run = {"unit": "E1", "dispatched_at": "2026-06-01T10:01:00Z", "cleared_at": None}
    body = {"nature": "TREE", **north(0), "received_at": "2026-06-01T10:00:00Z"}
    body |= {"closed_at": "2026-06-01T11:00:00Z", "assignments": [run]}
    token = {"Authorization": f"Token {desk.token}"}
    made = desk.post("/api/v1/paper-calls/", body, "application/json", headers=token)
    assert (made.status_code, made.json()["state"], made.json()["units"]) == (201, "closed", [])
    call = Incident.objects.get()
    assert (verify(call), bool(Payloads().of(call))) == ([], True)
