from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from dispatch.rules.clock_times import read_past_time
from dispatch.rules.errors import Conflict, NotUnderstood
from tests.desk import alerts, assigned, status


@pytest.fixture
def fire(cad):
    """Entered at 12:00 local time."""
    return cad.respond("HOUSE")


def last(incident, kind):
    return incident.entries.filter(kind=kind).last()


def minutes():
    return [int(alert.text.split()[1]) for alert in alerts("elapsed")]


def test_a_late_milestone_carries_the_time_it_happened(cad, fire):
    cad.wait(600)
    assert cad(f"PAC {fire} L1 AT 12:04").endswith("Logged 6 min late.")
    entry = last(fire, "milestone")
    assert (entry.at.minute, entry.recorded_at.minute) == (4, 10)
    for impossible in ("11:58", "12:11", "noon"):
        with pytest.raises(NotUnderstood):
            cad(f"PAC {fire} AT {impossible}")


def test_a_late_status_counts_its_notices_from_when_it_happened(cad, fire):
    cad.wait(420)
    cad(f"WF {fire} AT 1201")
    cad.wait(240)
    assert minutes() == [10]


def test_striking_under_control_restarts_the_notices_on_their_old_clock(cad, fire):
    cad(f"WF {fire}")
    cad.wait(310)
    cad(f"UC {fire}")
    cad.wait(400)
    wrong = last(fire, "milestone")
    cad(f"STRIKE {fire} {wrong.seq} wrong incident")
    cad.wait(190)
    assert minutes() == [5, 10, 15]
    assert fire.entries.get(seq=wrong.seq).struck_by.text.endswith("wrong incident")
    with pytest.raises(Conflict, match="already struck"):
        cad(f"STRIKE {fire} {wrong.seq} again")


def test_striking_a_status_stops_its_notices(cad, fire):
    cad(f"WF {fire}")
    cad(f"STRIKE {fire} {last(fire, 'status').seq} wrong incident")
    cad.wait(600)
    fire.refresh_from_db()
    assert (fire.status, minutes()) == (None, [])


def test_striking_an_acknowledgment_resumes_the_chase(cad):
    fire = cad.respond("TREE")
    cad.wait(90)
    cad(f"STRIKE {fire} {last(fire, 'unit_status').seq} that was E11")
    assert (status("E1"), len(alerts("ack_request"))) == ("dispatched", 1)
    cad.wait(59)  # It has only now been asked, and gets the whole interval to answer.
    assert assigned(fire) == ["E1"]
    cad.wait(1)
    assert assigned(fire) == ["E1", "E2"]


def test_striking_a_termination_gives_command_back(cad, fire):
    cad("CMD E1 Elm")
    cad(f"CT {fire}")
    cad(f"STRIKE {fire} {last(fire, 'milestone').seq} misheard")
    fire.refresh_from_db()
    assert (fire.command_unit.code, fire.command_name) == ("E1", "Elm")


def test_what_the_center_did_cannot_be_struck(cad, fire):
    with pytest.raises(Conflict, match="stands"):
        cad(f"STRIKE {fire} {last(fire, 'dispatch').seq} oops")


def utc(month, day, hour, minute=0):
    return datetime(2026, month, day, hour, minute, tzinfo=UTC)


def test_times_typed_around_midnight_and_daylight_saving():
    zone = ZoneInfo("America/Chicago")
    assert read_past_time("23:58", zone, utc(6, 2, 4), utc(6, 2, 5, 5)) == utc(6, 2, 4, 58)
    assert read_past_time("01:30", zone, utc(11, 1, 7), utc(11, 1, 8)) == utc(11, 1, 7, 30)
    with pytest.raises(NotUnderstood, match=r"came twice.*-05:00 or .*-06:00"):
        read_past_time("01:30", zone, utc(11, 1, 6), utc(11, 1, 8))
    with pytest.raises(NotUnderstood, match="not between"):
        read_past_time("02:30", zone, utc(3, 8, 7), utc(3, 8, 10))
