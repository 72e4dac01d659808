"""A slot is owed until a unit fills it or a person waives it."""

import re

import pytest

from dispatch.incidents.models import Entry
from dispatch.plans.models import ResponseType
from dispatch.region.models import Unit
from dispatch.rules.errors import Conflict, NotUnderstood
from tests.desk import actor, assigned, history, open_alerts, owed, recommended, state


@pytest.fixture
def short(cad):
    fire = cad.enter("HOUSE")
    assert "Dispatched short of: ENG, LAD, BC." in cad(f"DISP {fire} E1")
    cad("ACK E1")
    return fire


def test_sending_fewer_ends_no_slot(cad, short):
    assert (owed(short), recommended(short)) == (["ENG", "LAD", "BC"], ["L1", "BC1", "E2"])
    assert open_alerts(short) == [f"{short} is short of ENG, LAD, BC."]
    cad(f"DISP {short}")
    assert (owed(short), recommended(short), open_alerts(short)) == ([], None, [])


def test_a_short_call_is_in_the_queue_with_what_it_lacks(short, sign_in):
    page = sign_in("dispatcher").get("/queue/").text
    assert f"queued-{short.number}" in page
    assert "Short: ENG, LAD, BC" in page


def test_a_short_call_gets_the_next_unit_and_says_so_again(cad):
    cad("UNAV BC1 30 meeting"), cad("UNAV BC7 30 meeting")
    fire = cad.respond("HOUSE")
    cad(f"CONFIRM {fire.alerts.get(kind='shortfall').pk}")
    cad("AIQ BC7")
    assert recommended(fire) == ["BC7"]
    assert open_alerts(fire) == [f"{fire} is short of BC. BC7 can go now."]


@pytest.mark.parametrize("line", ["DISP {} E1 WAIVE", "DISP {} E1; waive"])
def test_the_rest_is_waived_in_the_same_step(cad, line):
    fire = cad.enter("HOUSE")
    assert "Waived: ENG, LAD, BC." in cad(line.format(fire))
    assert (owed(fire), open_alerts(fire)) == ([], [])


def test_some_slots_are_waived_on_the_record(cad, short):
    assert cad(f"WAIVE {short} lad, BC; food on the stove").endswith("Still owed: ENG.")
    assert history(short, "waived") == ["Waived: LAD, BC (food on the stove)."]
    with pytest.raises(Conflict, match="owed only ENG"):
        cad(f"WAIVE {short} 2 ENG")
    cad(f"WAIVE {short}")
    with pytest.raises(Conflict, match="owed nothing"):
        cad(f"WAIVE {short}")


def test_a_stale_form_waives_only_what_it_showed(cad, short, sign_in):
    cad(f"SC {short} HM")
    sign_in("dispatcher").post(f"/incidents/{short.number}/waive/", {"owed": "ENG, LAD, BC"})
    assert owed(short) == ["HM"]


def test_the_same_slot_is_not_waived_again_from_a_stale_form(cad, sign_in):
    fire, desk = cad.enter("HOUSE"), sign_in("dispatcher")
    url, form = f"/incidents/{fire.number}/waive/", {"items": "ENG", "owed": "2 ENG, LAD, BC"}
    assert "Owed: 2 ENG, LAD, BC." in desk.get(url).text
    desk.post(url, form)
    again = desk.post(url, form)
    assert (again.status_code, owed(fire)) == (409, ["ENG", "LAD", "BC"])
    assert 'name="owed" value="ENG, LAD, BC"' in again.text


def test_a_unit_stands_in_for_a_slot_that_it_does_not_fit(cad):
    fire = cad.enter("HOUSE")
    with pytest.raises(NotUnderstood, match="HM is not owed"):
        cad(f"DISP {fire} L3 FOR HM")
    assert "L3 stands in for ENG" in cad(f"DISP {fire} L3 FOR ENG BR5 FOR ENG L1 BC1")
    assert owed(fire) == []
    cad("UNAV L3 30 flat tire")
    assert owed(fire) == ["ENG"]


@pytest.mark.parametrize(
    ("lines", "left"),
    [
        (["ONS E2", "AOR E2"], []),
        (["STG E2", "AOR E2"], []),
        (["CANCEL E2"], []),
        (["AOR E2"], ["ENG"]),
        (["ONS E2", "UNAV E2 30 pump"], ["ENG"]),
    ],
)
def test_a_unit_that_leaves_has_served_its_slot_or_not(cad, lines, left):
    fire = cad.respond("HOUSE")
    for line in lines:
        answer = cad(line)
    assert owed(fire) == left
    assert ("is short of ENG" in answer) == bool(left)


def test_the_only_unit_cannot_close_a_call_by_turning_back(cad):
    fire = cad.respond("TREE")
    cad("AOR E1", by=actor("unit", unit="E1"))
    assert (state(fire), owed(fire)) == ("pending", ["ENG"])


def test_a_unit_that_loses_the_capability_is_missed(cad):
    fire = cad.respond("HOUSE")
    Unit.objects.filter(code="L1").update(capabilities=["BLS"])
    cad.work()
    assert (owed(fire), recommended(fire)) == (["LAD"], ["L3"])


@pytest.mark.parametrize("line", ["BAL {} HOUSE", "REOPEN {}"])
def test_served_and_waived_slots_count_only_against_the_need_that_stood(cad, short, line):
    cad(f"WAIVE {short}")
    if "REOPEN" in line:
        cad(f"CLOSE {short}")
    cad(line.format(short))
    assert sorted(owed(short) + ["ENG"] * len(assigned(short))) == ["BC", "ENG", "ENG", "LAD"]


@pytest.mark.parametrize("line", ["HOLD {} E1", "UC {}", "AOR E1", "CANREQ {} enough"])
def test_what_is_left_over_ends_and_the_answer_says_so(cad, short, line):
    cad("ONS E1")
    assert "ENG, LAD, BC" in cad(line.format(short))
    assert (owed(short), open_alerts(short)) == ([], [])
    assert state(short) == ("closed" if "AOR" in line else "active")


def test_striking_out_under_control_brings_it_back(cad, short):
    cad(f"UC {short}")
    cad(f"STRIKE {short} {Entry.objects.get(code='UC').seq} wrong fire")
    assert owed(short) == ["ENG", "LAD", "BC"]


def test_a_hold_ends_a_waiting_balance_but_not_a_special_call(cad):
    fire = cad.respond("HOUSE")
    cad(f"BAL {fire} WF"), cad(f"SC {fire} HM")
    answer = cad(f"HOLD {fire} E1")
    assert "Cancelled: Balance to WF." in answer
    assert (owed(fire), recommended(fire)) == (["HM"], ["HM8"])


def test_a_named_unit_does_not_swallow_a_waiting_alarm(cad):
    fire = cad.respond("TREE")
    cad(f"SC {fire} HM")
    cad(f"DISP {fire} R2")
    cad("ONS E1 R2"), cad("AOR E1 R2")
    assert (state(fire), owed(fire)) == ("pending", ["HM"])


def test_nobody_in_range_is_not_owed(cad):
    fire = cad.respond("TREE")
    cad(f"SC {fire} RES within 1 mi, HM")
    assert owed(fire) == ["HM"]
    cad(f"DISP {fire}"), cad("MOVE R2 1")
    assert (owed(fire), recommended(fire)) == ([], None)


def test_a_balance_credits_a_special_calls_unit_once(cad):
    fire = cad.respond("HOUSE")
    cad(f"SC {fire} ENG"), cad(f"DISP {fire}"), cad(f"BAL {fire} WF")
    assert owed(fire) == ["U"]
    cad("UNAV E3 30 flat tire")
    assert sorted(owed(fire)) == ["ENG", "U"]


def test_an_alarm_is_not_called_twice_without_a_question(cad):
    fire = cad.respond("TREE")
    cad(f"GA {fire} STRUCT 2"), cad(f"DISP {fire}")
    with pytest.raises(Conflict, match="already been dispatched"):
        cad(f"GA {fire} STRUCT 2")
    cad(f"GA {fire} STRUCT 2 ANYWAY")
    assert len(open_alerts(fire, "all_call")) == 2
    cad(f"CANREQ {fire} twice")
    assert len(open_alerts(fire, "all_call")) == 1
    cad(f"CLOSE {fire}")
    assert open_alerts(fire) == []


def test_a_struck_out_mayday_takes_its_banner_down(cad):
    fire = cad.respond("HOUSE")
    cad(f"MAY {fire} E1"), cad(f"MAY {fire} E2")
    cad(f"STRIKE {fire} {fire.entries.filter(code='MAY').first().seq} wrong key")
    [left] = open_alerts(fire, "emergency")
    assert "E2" in left


def test_an_entered_call_says_what_is_not_well(cad, town):
    assert "NO LOCATION" in cad("CALL CODE nowhere known")
    assert "Dispatched E1." in cad("CALL CODE 33.0, -112.0")
    assert "may be the same event" in cad("CALL TREE 33.0, -112.0")
    assert "no plan suggests units" in cad("CALL DRILL 33.1, -112.0")
    Unit.objects.filter(capabilities__contains=["BLS"]).update(retired=True)
    answer = cad("CALL CODE 33.05, -112.0")
    assert "Nobody was sent" in answer
    assert "no unit is available for BLS, (ALS)" in answer


def test_a_stand_in_takes_the_slot_named_and_not_one_of_its_own_kind(cad):
    ResponseType.objects.filter(code="2-1").update(requirements="LAD, RES within 4 mi")
    fire = cad.enter("HOUSE")
    cad(f"DISP {fire} L3 FOR RES")
    assert (owed(fire), recommended(fire)) == (["LAD"], ["L1"])


def test_a_cover_sends_nothing_that_the_dispatcher_left_out(cad):
    fire = cad.enter("STR1A")
    cad(f"DISP {fire} E1 E2")
    cad.wait(121)
    assert (assigned(fire), owed(fire)) == (["E1", "E2", "E3", "E5"], ["ENG", "LAD", "LAD", "BC"])


def test_a_form_opens_ready_for_typing(short, sign_in):
    page = sign_in("dispatcher").get(f"/incidents/{short.number}/nature/").text
    assert re.search(r'<input type="text" name="nature"[^>]* autofocus', page)


def test_an_alarms_all_call_ends_when_its_units_are_sent_home(cad):
    fire = cad.respond("TREE")
    cad(f"GA {fire} STRUCT 2"), cad(f"DISP {fire}")
    assert len(open_alerts(fire, "all_call")) == 1
    cad(f"HOLD {fire} E1")
    assert open_alerts(fire, "all_call") == []
