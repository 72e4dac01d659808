import pytest

from dispatch.incidents.models import Timer, UnitLog
from dispatch.region.models import Station, Unit
from dispatch.rules.errors import Conflict, Forbidden
from tests.desk import actor, alerts, assigned, history, recommended, state, status


def test_each_status_is_timed_on_the_assignment_and_logged(cad):
    call = cad.enter("FALL")
    cad(f"DISP {call} R2")
    for key in ("ACK", "STG", "ONS", "TRN", "DST", "AOR"):
        cad.wait(10)
        cad(f"{key} R2")
    run = call.assignments.get()
    steps = ("responding", "staged", "on_scene", "transporting", "at_destination", "cleared")
    seconds = [(getattr(run, f"{step}_at") - run.dispatched_at).seconds for step in steps]
    assert seconds == [10, 20, 30, 40, 50, 60]
    assert (len(history(call, "unit_status")), UnitLog.objects.count()) == (6, 7)


def test_an_impossible_change_is_refused_with_its_reason(cad):
    cad.respond("TREE")
    with pytest.raises(Conflict, match="E2 is not on an incident"):
        cad("ONS E1 E2")
    assert status("E1") == "responding"
    with pytest.raises(Conflict, match="must be on scene"):
        cad("TRN E1")


def test_a_repeated_status_changes_nothing(cad):
    fire = cad.respond("TREE")
    assert cad("ACK E1") == "E1 is already responding."
    assert len(history(fire, "unit_status")) == 1


def test_an_incident_closes_when_its_last_unit_clears(cad):
    fire = cad.respond("HOUSE")
    cad("AOR E1 L1 BC1")
    assert state(fire) == "active"
    cad("AIQ E2")
    assert (state(fire), fire.disposition) == ("closed", "All units clear")


def test_an_incident_whose_last_unit_breaks_down_is_pending_again(cad):
    fire = cad.respond("TREE")
    cad("UNAV E1 60 flat tire")
    assert (state(fire), recommended(fire)) == ("pending", ["E2"])
    assert alerts("uncovered", fire)


def test_a_terminal_that_clears_without_answering_does_not_close_the_call(cad):
    fire = cad.enter("TREE")
    cad(f"DISP {fire}")
    cad("AIQ E1", by=actor("unit", unit="E1"))
    assert state(fire) == "pending"


def test_the_tro_sees_a_unit_clear_itself(cad):
    fire = cad.respond("HOUSE")
    cad("AOR L1", by=actor("unit", unit="L1"))
    assert [alert.unit.code for alert in alerts("cleared", fire)] == ["L1"]


def test_a_terminal_acts_only_for_its_own_units(cad):
    cad.respond("HOUSE")
    cad("ONS E1 L1", by=actor("station", station="1"))
    for outsider in (actor("unit", unit="E1"), actor("station", station="3"), actor("viewer")):
        with pytest.raises(Forbidden):
            cad("ONS E2", by=outsider)


def test_an_absence_that_runs_over_is_chased(cad):
    cad("UNAV E1 10 fuel")
    cad("UNAV E2 10 fuel")
    cad("AIQ E2")
    cad.wait(600)
    assert [alert.unit.code for alert in alerts("overdue")] == ["E1"]


def test_an_incident_with_ten_units_closes(cad):
    fire = cad.enter("HOUSE")
    cad(f"DISP {fire} E1 E2 E3 E5 E7 E8 E9 L1 L3 L7")
    cad(f"CLOSE {fire} False alarm")
    assert (state(fire), fire.disposition, assigned(fire)) == ("closed", "False alarm", [])
    assert status("L7") == "on_radio"
    assert not Timer.objects.live().exists()


def test_no_old_timer_touches_a_reopened_incident(cad):
    fire = cad.enter("TREE")
    cad(f"DISP {fire}")
    cad(f"WF {fire}")
    cad(f"CLOSE {fire}")
    cad(f"REOPEN {fire}")
    cad.wait(3600)
    assert (state(fire), recommended(fire)) == ("pending", ["E1"])
    assert not alerts("elapsed") + alerts("ack_request")


def test_a_new_home_station_is_logged_however_it_was_set(cad):
    Unit.objects.filter(code="E1").update(station=Station.objects.get(code="9"))
    assert UnitLog.objects.get().text == "E1 now belongs to station 9."
