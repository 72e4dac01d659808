"""Head counts, a station's crews, crews that come from home, and neighbours asked by phone."""

import pytest
from django.core.exceptions import ValidationError

from dispatch.incidents.actions.center.alerts import confirm_alert
from dispatch.incidents.models import Assignment
from dispatch.incidents.recommend.alternates import alternates
from dispatch.incidents.record.chain.facts import differences
from dispatch.plans.checks_fleet import ConfiguredUnits
from dispatch.region.models import Jurisdiction, Schedule, Station, Unit
from dispatch.rules.errors import Conflict, Forbidden, NotUnderstood
from dispatch.rules.notation import read
from tests.builders import nature, north, response_type, set_policy
from tests.desk import actor, alerts, assigned, history, open_alerts, owed, recommended, status

HOUR = 3600


def unit(code, **values):
    row = Unit.objects.get(code=code)
    set_policy(row, **values)
    return row


def station(code, **values):
    row = Station.objects.get(code=code)
    set_policy(row, **values)
    return row


def shift(code, hours, staffed, **more):
    days, starts, ends = hours.split()
    schedule = Schedule.objects.create(code=f"S{staffed}", days=days, starts=starts, ends=ends)
    return schedule.staffing.create(unit=Unit.objects.get(code=code), staffed=staffed, **more)


def reasons(call):
    return {each["unit"]: each["reason"] for each in call.waiting_recommendation().passed_over}


def tampered(call):
    call.refresh_from_db()
    return list(differences(call, call.assignments.all(), list(call.entries.order_by("seq"))))


@pytest.fixture
def four(town):
    """The nature FOUR asks for an engine with four on board. The clock is at noon on a Monday."""
    nature("FOUR", "Fire", response_type("FOUR", town, "ENG staffed 4"))
    unit("E1", staffed=3)
    unit("E3", staffed=4)


def test_a_reported_count_rules_for_a_time_and_then_the_default(cad, four):
    call = cad.enter("FOUR")
    assert recommended(call) == ["E3"]
    assert cad("STAFF E1 4") == "E1 has 4 on board, until Tue 00:00."
    assert recommended(call) == ["E1"]
    assert cad("STAFF E1 DEFAULT") == "E1 has 3 on board, by default."
    assert recommended(call) == ["E3"]
    cad("STAFF E1 4")
    cad.outage(12 * HOUR)
    assert recommended(call) == ["E3"]


def test_the_shorter_of_two_schedules_gives_the_count(cad, four):
    shift("E1", "mon-fri 06:00 18:00", 5)
    shift("E1", "mon 13:00 14:00", 2)
    call = cad.enter("FOUR")
    picks = [recommended(call)]
    for hours in (1, 1, 4):
        cad.outage(hours * HOUR)
        picks.append(recommended(call))
    assert picks == [["E1"], ["E3"], ["E1"], ["E3"]]


def test_a_call_keeps_its_count_until_one_is_reported(cad, four):
    shift("E1", "mon 06:00 12:30", 4)
    call = cad.respond("FOUR")
    cad("ONS E1")
    cad.outage(HOUR)
    assert owed(call) == []
    cad("STAFF E1 3")
    assert owed(call) == ["ENG staffed 4"]
    assert history(call, "staffed") == ["E1 has 3 on board (was 4 on board)."]
    assert tampered(call) == []
    Assignment.objects.update(staffed=9)
    assert tampered(call) == ["E1's staffed is not what its history gives."]


def test_a_unit_with_nobody_on_board_does_not_go(cad):
    assert cad("STAFF E1 0").endswith("It will not be recommended.")
    call = cad.enter("TREE")
    assert (recommended(call), reasons(call)["E1"]) == (["E2"], "without anyone on board")
    with pytest.raises(Conflict, match="type STAFF E1"):
        cad(f"DISP {call} E1")


@pytest.mark.parametrize("line", ["STAFF E1 100", "STAFF E1 -1", "STAFF E1", "CREWS 1 2 3"])
def test_a_count_must_be_a_small_number(cad, line):
    with pytest.raises(NotUnderstood):
        cad(line)


def test_a_terminal_counts_only_its_own(cad):
    house, engine = actor("station", station="1"), actor("unit", unit="E1")
    assert cad("CREWS 1 1", house).startswith("Station 1 has 1 crew")
    assert cad("STAFF L1 2", house).startswith("L1 has 2")
    for line, by in [("CREWS 2 1", house), ("CREWS 1 1", engine), ("STAFF L1 2", engine)]:
        with pytest.raises(Forbidden):
            cad(line, by)


def test_a_station_with_one_crew_sends_one_vehicle(cad):
    station("1", crews=1)
    call = cad.enter("HOUSE")
    assert len({"E1", "L1", "BC1"} & set(recommended(call))) == 1
    with pytest.raises(Conflict, match=r"a crew for only 1 of E1, L1\. .* type CREWS 1 2\."):
        cad(f"DISP {call} E1 L1")
    cad(f"DISP {call} E1")
    for line in (f"DISP {call} L1", f"AU L1 {call}", "MOVE L1 9"):
        with pytest.raises(Conflict, match=r"none left, with E1 out\. .* type CREWS 1 2\."):
            cad(line)
    cad("CREWS 1 2")
    cad(f"DISP {call} L1")
    assert assigned(call) == ["E1", "L1"]


def test_reported_crews_limit_any_station_for_a_time(cad):
    cad("CREWS 1 0")
    call = cad.enter("TREE")
    assert reasons(call)["E1"] == "without a crew: station 1 has none"
    assert cad("CREWS 1 DEFAULT") == "Station 1 has a crew for every vehicle, by default."
    assert recommended(call) == ["E1"]
    cad("CREWS 1 0")
    cad.outage(12 * HOUR)
    assert recommended(call) == ["E1"]


def test_undo_cannot_put_a_crew_on_two_vehicles(cad):
    station("1", crews=1)
    cad.respond("TREE")
    cad("ONS E1")
    cad("AOR E1")
    cad(f"DISP {cad.enter('TREE', 3)} L1")
    with pytest.raises(Conflict, match="CREWS 1 2"):
        cad("UNDO E1")


def test_a_unit_that_can_be_preempted_brings_its_crew(cad):
    station("1", crews=1)
    cad.respond("LOCK")
    call = cad.enter("TREE", 0.5)
    cad(f"DISP {call}")
    assert assigned(call) == ["E1"]


def test_the_delay_counts_until_the_crew_is_on_the_road(cad):
    unit("E1", delay_seconds=300)
    call = cad.enter("TREE")
    assert recommended(call) == ["E2"]
    cad("AOR E1")
    assert recommended(call) == ["E1"]
    cad("AIQ E1")
    assert recommended(call) == ["E2"]
    shift("E1", "mon 06:00 18:00", 4, delay_seconds=0)
    assert recommended(cad.enter("TREE", -1)) == ["E1"]


def test_a_station_has_its_own_chase(cad):
    station("1", ack_seconds=240, cover_seconds=360, no_contact_seconds=600)
    call = cad.enter("TREE")
    cad(f"DISP {call} E1 E2")
    cad.wait(700)
    after = {
        (alert.unit.code, alert.kind): (alert.due_at - call.received_at).total_seconds()
        for alert in call.alerts.filter(kind__in=("ack_request", "cover", "no_contact"))
    }
    assert [after["E1", kind] for kind in ("ack_request", "cover", "no_contact")] == [240, 360, 600]
    assert after["E2", "ack_request"] == 60


@pytest.mark.parametrize(
    ("timers", "cause"),
    [
        (
            {"ack_seconds": 240},
            r"\(240 s\) must come before the cover \(120 s, from CTY",
        ),
        ({"cover_seconds": 200}, r"cover \(200 s\) must come before no contact \(180 s"),
        ({"no_contact_seconds": 90}, r"before no contact \(90 s\)"),
    ],
)
def test_a_stations_timers_come_in_order(town, timers, cause):
    with pytest.raises(ValidationError, match=cause):
        station("1", **timers).full_clean()


@pytest.mark.parametrize("mode", ["dispatch", "recommend"])
@pytest.mark.parametrize(("cover_from", "cover"), [("any", "L1"), ("other_station", "E2")])
def test_a_cover_comes_from_where_the_policy_says(cad, town, mode, cover_from, cover):
    set_policy(
        town, cover_mode=mode, cover_from=cover_from, closer_seconds=1, ems_turnout_seconds=1
    )
    call = cad.enter("FALL")
    cad(f"DISP {call}")
    cad.wait(121)
    if mode == "recommend":
        others = alternates(call, call.waiting_recommendation())
        assert "L1" not in [each.candidate.unit for each in others]
        cad(f"DISP {call}")
    assert assigned(call) == ["E1", cover]
    assert not open_alerts(call, "closer")


@pytest.fixture
def lent(cad):
    """A call that has just been sent E9, of a neighbour that only lends units."""
    set_policy(Jurisdiction.objects.get(code="SUB"), dispatched=False)
    call = cad.enter("TREE", 9)
    assert call.waiting_recommendation().units[0]["by_phone"]
    assert "Phone Suburb to ask for E9" in cad(f"DISP {call}")
    return call


def test_a_neighbour_is_not_chased_and_the_phone_call_is_not_forgotten(cad, lent):
    cad.wait(300)
    [prompt] = open_alerts(lent)
    assert prompt.startswith("E9 has not been asked for in 5 min. Phone Suburb")
    confirm_alert(cad.actor, alerts("phone")[-1])
    cad.wait(600)
    assert (open_alerts(lent), assigned(lent), status("E9")) == ([], ["E9"], "dispatched")
    cad("CANCEL E9")
    assert open_alerts(lent, "phone") == ["Phone Suburb: E9 is no longer needed."]


@pytest.mark.parametrize("line", ["ACK E9", "CANCEL E9"])
def test_the_prompt_to_phone_ends_with_its_cause(cad, lent, line):
    cad(line)
    cad.wait(300)
    assert not open_alerts(lent, "phone")


def test_the_prompt_to_phone_returns_with_an_undone_answer(cad, lent):
    cad("ACK E9")
    cad("UNDO E9")
    assert len(open_alerts(lent, "phone")) == 1


def test_the_plan_checks_know_the_best_count_and_the_crews(four):
    shift("E1", "sat 06:00 18:00", 4)
    station("1", crews=1)
    lacks = ConfiguredUnits.load().lacks
    assert lacks(read("3 ENG staffed 4")) == "ENG staffed 4"
    assert lacks(read("E1, L1")) in ("E1", "L1")


def test_the_recommendation_totals_the_people(cad, sign_in):
    call, client = cad.enter("HOUSE"), sign_in("dispatcher")
    page = f"/queue/?incident={call.number}"
    assert "on the recommended units" not in client.get(page).text
    for line in ("STAFF E1 4", "STAFF E2 3", "STAFF L1 4"):
        cad(line)
    assert "At least 11 people (no head count for BC1)" in client.get(page).text
    token = {"Authorization": f"Token {client.token}"}
    stored = client.get(f"/api/v1/incidents/{call.number}/", headers=token).json()
    asked = {"nature": "HOUSE", **north(0)}
    what_if = client.post("/api/v1/recommend/", asked, "application/json", headers=token).json()
    for shown in (stored["recommendation"], what_if):
        assert (shown["people"], shown["without_count"]) == (11, ["BC1"])


def test_terminals_show_and_change_the_counts_that_are_in_use(cad, sign_in):
    house, engine = sign_in("station", station="1"), sign_in("unit", unit="E1")
    assert "head-count" not in house.get("/terminal/").text + engine.get("/terminal/").text
    station("1", crews=1)
    shift("E1", "mon 06:00 18:00", 3)
    assert "by the schedule S3" in engine.get("/terminal/").text
    engine.post("/units/E1/staff/", {"staffed": 4})
    house.post("/stations/1/crews/", {"crews": 2})
    shown = house.get("/terminal/").text
    assert "4 on board" in shown
    assert "2 crews at station 1" in shown
    assert shown.count("as reported, until") == 2
    assert "2 crews at station 1" in sign_in("dispatcher").get("/units/E1/").text
    house.post("/stations/1/crews/", {"crews": ""})
    assert "1 crew at station 1" in house.get("/terminal/").text
