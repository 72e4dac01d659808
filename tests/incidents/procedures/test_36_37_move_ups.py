import pytest

from dispatch.incidents.models import UnitLog
from dispatch.region.models import Station
from dispatch.rules.errors import Conflict, Forbidden
from tests.desk import actor, alerts, recommended


def prompts():
    return [alert.text for alert in alerts("move_up")]


def test_36_a_moved_up_unit_is_measured_from_its_new_station(cad):
    waiting = cad.enter("TREE", 9)
    cad("UNAV E9 60 repair")
    assert cad("MOVE E1 9") == "E1 out of Station 9, Code 2."
    assert recommended(waiting) == ["E1"]
    assert UnitLog.objects.latest("id").station.code == "9"
    assert cad("MOVE E1 1 C3") == "E1 returning to Station 1, Code 3."
    assert recommended(waiting) == ["E8"]


def test_36_it_is_alerted_there_and_chased_like_any_other(cad):
    cad("MOVE E1 9")
    cad(f"DISP {cad.enter('TREE', 9)} E1")
    with pytest.raises(Forbidden):
        cad("ACK E1", by=actor("station", station="1"))
    with pytest.raises(Conflict, match="cannot be moved"):
        cad("MOVE E1 2")
    cad.wait(60)
    assert alerts("ack_request")[0].unit.code == "E1"
    assert cad("ACK E1", by=actor("station", station="9")) == "E1 responding."


def test_37_a_working_fire_and_a_greater_alarm_each_prompt_once(cad):
    fire = cad.respond("HOUSE")
    for line in ("WF E1", "WF E1", "GA E1 STRUCT 2", f"DISP {fire}"):
        cad(line)
    assert prompts() == [
        f"Consider move-ups: a working fire at {fire.location}.",
        "Consider move-ups: Alarm 2 STRUCT was dispatched.",
    ]


def test_37_three_units_in_an_outlying_area(cad):
    Station.objects.filter(code="9").update(outlying=True)
    cad.respond("HOUSE", 0)
    assert prompts() == []
    cad.respond("HOUSE", 9)
    assert prompts() == [
        "Consider move-ups: 4 units are committed in the outlying area of Station 9."
    ]


def test_37_working_incidents_in_one_area(cad):
    first, far, near = cad.respond("TREE", 1), cad.respond("TREE", 9), cad.respond("TREE", 2)
    for incident in (first, far, near):
        cad(f"STATUS {incident} CO")
    assert prompts() == [
        f"Consider move-ups: {near} and {first} are working incidents in one area."
    ]
