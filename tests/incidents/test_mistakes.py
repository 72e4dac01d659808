"""Late presses and wrong keys are put right, and nothing is erased. It is 12:00 in the town."""

import pytest

from dispatch.connections.neris.payloads import Payloads, Unreportable
from dispatch.rules.errors import Conflict, Forbidden, NotUnderstood
from tests.desk import actor, alerts, assigned, history, open_alerts, owed, state, status


def clock_times(incident, unit="E1"):
    zone = incident.jurisdiction.policy.tzinfo
    times = incident.assignments.get(unit__code=unit).times
    return {name[:-3]: f"{at.astimezone(zone):%H:%M:%S}" for name, at in times.items() if at}


@pytest.fixture
def late(cad):
    """Ten minutes after a call that was dispatched by voice alone."""
    tree = cad.enter("TREE")
    cad.clock.shift(600)
    cad(f"DISP {tree} E1 AT 12:01")
    return tree


def test_a_call_that_is_logged_late_has_its_true_times(cad, late):
    assert cad("ACK E1 at 1202") == "E1 responding. Logged 8 min late."
    cad("STG E1 N AT 12:04"), cad("ONS E1 AT 12:05:30"), cad("AOR E1 AT 12:09")
    assert list(clock_times(late).values()) == [
        "12:01:00",
        "12:02:00",
        "12:04:00",
        "12:05:30",
        "12:09:00",
    ]
    assert (state(late), late.closed_at) == ("closed", late.assignments.get().cleared_at)


def test_a_backdated_dispatch_is_chased_from_when_it_was_typed(cad, late):
    cad.wait(59)
    assert alerts("ack_request") == []
    cad.wait(1)
    assert len(alerts("ack_request")) == 1


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("ONS E1 AT 12:11", "12:00:00 and 12:10:00"),
        ("ONS E1 AT 11:59", "12:00:00 and 12:10:00"),
        ("ONS E1 AT 12:01", "before it was responding, at 12:02:00"),
        ("TIME {} E1 DISP AT 12:03; late", "after it was responding, at 12:02:00"),
        ("TIME {} E1 ACK AT 12:03", "reason is missing"),
    ],
)
def test_an_impossible_time_is_refused_with_the_one_that_it_clashes_with(cad, late, line, cause):
    cad("ACK E1 AT 12:02")
    with pytest.raises(NotUnderstood, match=cause):
        cad(line.format(late))


def test_a_time_is_corrected_on_a_closed_incident_days_later(cad, late):
    cad("ONS E1"), cad("AOR E1")
    cad.clock.shift(3 * 86400)
    cad(f"TIME {late} E1 ONS AT 12:05; pressed late"), cad(f"TIME {late} E1 ACK AT 12:02; unheard")
    cad(f"TIME {late} E1 AOR AT 12:08; pressed late")
    assert list(clock_times(late).values()) == ["12:01:00", "12:02:00", "12:05:00", "12:08:00"]
    assert (
        history(late, "corrected")[0]
        == "Corrected: E1 on scene at 12:05:00 (was 12:10:00): pressed late"
    )
    late.refresh_from_db()
    assert Payloads().of(late)["unit_responses"][0]["on_scene"].endswith("12:05:00-07:00")
    assert late.closed_at == late.assignments.get().cleared_at


def test_undoing_a_later_status_keeps_a_corrected_time(cad, late):
    cad("ACK E1"), cad(f"TIME {late} E1 ACK AT 12:02; late"), cad("ONS E1")
    assert cad("UNDO E1") == "E1 is responding again, by a correction."
    assert clock_times(late) == {"dispatched": "12:01:00", "responding": "12:02:00"}


@pytest.mark.parametrize("by_striking", [False, True])
def test_a_clearing_is_undone_with_all_that_followed_from_it(cad, by_striking):
    fire = cad.enter("HOUSE")
    for line in ("DISP {} E1", "ONS E1", "CMD E1 Elm", "SECTO E1 A", "WF {}", "AOR E1"):
        cad(line.format(fire))
    assert state(fire) == "closed"
    cleared = fire.entries.filter(kind="unit_status").last()
    assert "is open again" in cad(
        f"STRIKE {fire} {cleared.seq} wrong key" if by_striking else "UNDO E1"
    )
    assert (state(fire), status("E1"), fire.disposition) == ("active", "on_scene", "")
    assert (fire.command_name, fire.channel.code, fire.assignments.get().sector) == (
        "Elm",
        "A2",
        "A",
    )
    assert owed(fire) == ["ENG", "LAD", "BC"]
    cad.wait(300)
    assert len(open_alerts(fire, "elapsed")) == 1


def test_a_clearing_that_cannot_be_undone_says_why(cad):
    first = cad.respond("TREE")
    cad("CANCEL E1")
    with pytest.raises(Forbidden):
        cad("UNDO E1", by=actor("unit", unit="E1"))
    second = cad.enter("TREE")
    cad(f"DISP {second}")
    with pytest.raises(Conflict, match=f"sent to {second}"):
        cad("UNDO E1")
    cad(f"CLOSE {second}")
    with pytest.raises(Conflict, match=f"desk closed {second}"):
        cad("UNDO E1")
    assert (state(first), state(second)) == ("closed", "closed")


def test_a_status_off_a_call_is_undone(cad):
    cad("UNAV E1 30 wrong unit")
    cad("UNDO E1")
    cad.wait(1900)
    assert (status("E1"), alerts("overdue")) == ("in_quarters", [])


def test_striking_a_size_up_ends_the_command_that_it_assumed(cad):
    fire = cad.respond("HOUSE")
    cad("SIZEUP E1 smoke showing; CMD Elm")
    cad(f"STRIKE {fire} {fire.entries.get(kind='report').seq} wrong unit")
    assert (state(fire), fire.command_name) == ("active", "")


def test_a_press_on_a_stale_screen_is_not_logged_on_a_new_call(cad, sign_in):
    terminal, old = sign_in("unit", unit="E1"), cad.respond("TREE")
    assert f"/units/E1/status/?incident={old.number}" in terminal.get("/terminal/").text
    cad("CANCEL E1")
    cad(f"DISP {(new := cad.enter('TREE'))}")
    press = terminal.post(f"/units/E1/status/?incident={old.number}", {"status": "on_scene"})
    assert (press.status_code, status("E1")) == (409, "dispatched")
    assert terminal.post(f"/units/E1/emergency/?incident={old.number}").status_code == 302
    assert f"ITS SCREEN SHOWED {old}" in new.alerts.get(kind="emergency").text
    cad.wait(181)
    terminal.post(f"/units/E1/status/?incident={new.number}", {"status": "responding"})
    assert "E1" in assigned(new)


def test_a_merged_duplicate_is_not_an_incident(cad, sign_in):
    first = cad.respond("TREE")
    cad.wait(30)
    second = cad.respond("TREE")
    cad("ONS E1 E2"), cad("AOR E1"), cad(f"DUP {first} {second}"), cad("AOR E2")
    client = sign_in("supervisor")
    token = {"Authorization": f"Token {client.token}"}
    shown = client.get(f"/api/v1/incidents/{second.number}/", headers=token).json()
    assert [run["unit"] for run in shown["assignments"]] == ["E1", "E2"]
    assert shown["received_at"].startswith("2026-06-01T19:00:00")
    assert '<span class="tag">Duplicate</span>' in client.get("/incidents/").text
    first.refresh_from_db()
    with pytest.raises(Unreportable, match=f"duplicate of {second}"):
        Payloads().of(first)
    day = {"after": "2026-06-01T00:00:00Z", "before": "2026-06-02T00:00:00Z"}
    report = client.get("/api/v1/reports/response-times/", day, headers=token).json()
    assert report["incidents"] == 1


def test_the_access_log_filters_by_day_and_any_letter_case_and_exports(cad, sign_in):
    call, client = cad.enter("TREE", callback="555-0101"), sign_in("supervisor", "Pat")
    client.get(f"/incidents/{call.number}/history/")

    def exported(**asked):
        return client.get("/access-log/", {"format": "csv", **asked}).text.splitlines()[1:]

    [row] = exported(account="PAT", first="2026-06-01", last="2026-06-01")
    assert row.startswith("2026-06-01T12:00:00-07:00,Pat,supervisor")
    assert exported(first="2026-06-02") == []
