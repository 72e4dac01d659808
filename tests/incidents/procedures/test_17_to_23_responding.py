import pytest

from dispatch.incidents.record.access import visible_incidents
from dispatch.rules.errors import Conflict
from tests.desk import actor, alerts, assigned, history, recommended, state, status


def is_aoi(incident):
    return incident.assigned().get().aoi


def test_17_a_dispatch_reaches_the_units_and_the_stations_terminals(cad):
    fire = cad.respond("TREE")
    sees = [
        fire in visible_incidents(terminal)
        for terminal in (
            actor("unit", unit="E1"),
            actor("station", station="1"),
            actor("station", station="2"),
        )
    ]
    assert (sees, fire.channel.code) == ([True, True, False], "A2")


def test_19_the_terminal_the_station_or_the_tro_acknowledges(cad):
    cad(f"DISP {cad.enter('HOUSE')}")
    cad("ACK E1", by=actor("unit", unit="E1"))
    cad("ACK L1", by=actor("station", station="1"))
    cad("ACK BC1", by=actor("tro"))
    cad.wait(60)
    assert [alert.unit.code for alert in alerts("ack_request")] == ["E2"]


def test_21_the_officers_code_is_recorded(cad):
    call = cad.respond("FALL")
    cad("C2 E1", by=actor("unit", unit="E1"))
    assert history(call, "response_code") == ["E1 is Code 2."]
    with pytest.raises(Conflict, match="not on an incident"):
        cad("C3 E2")


def test_22_aoi_starts_at_the_acknowledgment_of_a_code_2_aoi_call(cad):
    lockout = cad.enter("LOCK")
    cad(f"DISP {lockout}")
    assert recommended(cad.enter("TREE")) == ["E2"]
    cad("ACK E1")
    assert is_aoi(lockout)
    assert not is_aoi(cad.respond("LOCK", 5, response_code="3"))


@pytest.mark.parametrize("line", ["ONS E1", "C3 E1", "UOI E1", "BAL E1 HOUSE", "RESP E1 3"])
def test_22_aoi_ends(cad, line):
    lockout = cad.respond("LOCK")
    cad(line)
    assert not is_aoi(lockout)
    assert "E1" not in recommended(cad.enter("STR1A"))


def test_22_aoi_ends_by_timer_and_can_be_resumed_on_scene(cad):
    lockout = cad.respond("LOCK")
    cad.wait(600)
    assert not is_aoi(lockout)
    with pytest.raises(Conflict, match="too long"):
        cad("AOI E1")
    cad("ONS E1")
    cad("AOI E1")
    cad.wait(3600)
    assert is_aoi(lockout)


def test_22_only_a_call_of_higher_priority_takes_an_aoi_unit(cad):
    cad.respond("LOCK")
    equal = cad.enter("LOCK")
    assert recommended(equal) == ["E2"]
    with pytest.raises(Conflict, match="E1 is responding"):
        cad(f"DISP {equal} E1")


def test_22_the_call_that_it_leaves_gets_an_alert_and_a_recommendation(cad):
    lockout = cad.respond("LOCK")
    arrest = cad.enter("CODE")
    assert (assigned(arrest), status("E1")) == (["E1"], "dispatched")
    assert (state(lockout), recommended(lockout)) == ("pending", ["E2"])
    assert str(arrest) in alerts("preempted", lockout)[0].text


def test_22_a_unit_that_arrives_meanwhile_drops_out_of_the_recommendation(cad):
    cad.respond("LOCK")
    fire = cad.enter("TREE")
    assert recommended(fire) == ["E1"]
    cad("ONS E1")
    assert recommended(fire) == ["E2"]


def test_23_a_unit_adds_itself(cad):
    fire = cad.respond("TREE")
    cad(f"AU L3 {fire}", by=actor("unit", unit="L3"))
    assert (assigned(fire), status("L3")) == (["E1", "L3"], "responding")
    assert "in addition" in alerts("self_dispatch", fire)[0].text


def test_23_the_tro_sees_which_is_closer_and_cancels_the_other(cad):
    fire = cad.respond("TREE")
    assert "E1 is closer (1.0 mi against 5.0 mi): cancel E5." in cad(f"AU E5 {fire} FOR E1")
    cad("CANCEL E5")
    assert (assigned(fire), status("E5"), recommended(fire)) == (["E1"], "on_radio", None)
