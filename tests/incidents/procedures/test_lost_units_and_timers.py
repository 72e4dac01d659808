"""Sequences in which a unit, a crew or a timer is easily lost."""

import pytest

from dispatch.incidents.models import Timer
from dispatch.plans.models import Nature, ResponseType
from dispatch.region.models import Unit
from tests import builders
from tests.desk import alerts, assigned, recommended, status


@pytest.fixture
def _one_crew(town):
    Unit.objects.filter(code__in=["E5", "R5", "BR5"]).update(crew="5")


def strike_last(cad, incident, code):
    cad(f"STRIKE {incident} {incident.entries.filter(code=code).last().seq} wrong unit")


@pytest.mark.usefixtures("_one_crew")
def test_a_crew_that_moves_up_leaves_its_other_vehicles_out_until_it_is_home(cad):
    cad("MOVE E5 1")
    assert status("BR5") == "unavailable"
    cad(f"DISP {cad.enter('TREE')} E5")
    cad("AOR E5")
    assert status("BR5") == "unavailable"
    cad("MOVE E5 5")
    assert status("BR5") == "in_quarters"


@pytest.mark.usefixtures("_one_crew")
@pytest.mark.parametrize("line", ["UNAV E5 60 flat tire", "AIQ R5"])
def test_any_word_from_a_lost_crew_frees_its_other_vehicles(cad, line):
    cad(f"DISP {cad.enter('TREE', 5)}")
    cad.wait(180)
    cad(line)
    assert (status("E5"), status("BR5")) == ("unavailable", "in_quarters")


def test_a_unit_whose_cover_was_cancelled_is_replaced_when_it_is_lost(cad):
    fire = cad.enter("HOUSE")
    cad(f"DISP {fire}")
    cad("ACK E2 L1 BC1")
    cad.wait(120)
    for line in ("ACK E1", "CANCEL E3", "UNAV E1 60 collision"):
        cad(line)
    assert recommended(fire) == ["E3"]


def test_striking_a_late_acknowledgment_brings_back_the_cover_that_it_cancelled(cad, town):
    builders.set_policy(town, cover_mode="recommend")
    fire = cad.enter("TREE")
    cad(f"DISP {fire}")
    cad.wait(130)
    cad("ACK E1")
    strike_last(cad, fire, "responding")
    assert recommended(fire) == ["E2"]


def test_striking_an_extended_transfer_brings_back_its_prompt(cad):
    call = cad.respond("FALL")
    for line in ("ONS E1", "TRN E1", "DST E1", f"EPT {call} E1"):
        cad(line)
    strike_last(cad, call, "EPT")
    cad.wait(1800)
    assert len(alerts("long_transfer")) == 1


def test_an_upgrade_whose_balance_already_waits_keeps_the_waiting_alert(cad):
    fire = cad.respond("TREE")
    cad(f"BAL {fire} WF")
    builders.nature("WF", "Working fire", ResponseType.objects.get(code="WF"), priority=1)
    cad(f"BAL {fire} WF")
    fire.refresh_from_db()
    assert fire.nature == Nature.objects.get(code="WF")
    assert Timer.objects.live().filter(incident=fire, kind="waiting").count() == 1


def test_a_greater_alarm_on_a_reopened_fire_brings_the_first_alarm_again(cad):
    fire = cad.respond("TREE")
    for line in ("BAL {} WF1A", "DISP {}", "CLOSE {}", "REOPEN {}", "GA {} STRUCT 2", "DISP {}"):
        cad(line.format(fire))
    assert {"U3", "BC1"} <= set(assigned(fire))


def test_the_last_notice_of_a_series_stays_until_it_is_passed_on(cad, town):
    builders.set_policy(town, elapsed_last_seconds=300)
    fire = cad.respond("TREE")
    cad(f"WF {fire}")
    cad.wait(300)
    cad(f"STATUS {fire} CO")
    assert [alert.confirmed_at for alert in alerts("elapsed")] == [None]


def test_a_freed_engine_takes_the_place_of_the_ladder_in_its_station(cad):
    cad("UNAV E3 30 fuel")
    call = cad.enter("FALL", 3)
    assert recommended(call) == ["L3"]
    cad("AIQ E3")
    assert recommended(call) == ["E3"]
