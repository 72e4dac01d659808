"""Whole incidents on the Phoenix region, typed as CAD commands."""

import pytest

from dispatch.incidents.models import Incident, Timer, UnitState
from dispatch.region.models import Unit
from tests.desk import Desk, alerts, assigned, history, recommended, state


@pytest.fixture
def cad(phoenix, clock):
    return Desk(clock)


def having(capability, call_signs):
    units = Unit.objects.filter(code__in=call_signs, capabilities__contains=[capability])
    return [code for code in call_signs if code in {unit.code for unit in units}]


def send(cad, incident, line=None):
    """Ask, dispatch and acknowledge. Returns the units that were added."""
    if line:
        cad(line)
    before, proposed = assigned(incident), recommended(incident)
    cad(f"DISP {incident}")
    assert assigned(incident) == before + proposed
    cad(f"ACK {' '.join(proposed)}")
    return proposed


def test_a_tree_fire_grows_to_a_third_alarm_with_a_mayday(cad):
    cad("CALL TREE House in Willo")
    fire = Incident.objects.get()
    [first] = send(cad, fire)
    cad.wait(240)
    cad(f"ONS {first}")
    cad(f"CMD {first} Virginia")

    # It has reached the house. The engine on scene counts towards the 3-1.
    assert len(having("ENG", send(cad, fire, f"BAL {first} HOUSE"))) == 2
    cad(f"BAL {first} HOUSE")
    assert recommended(fire) is None
    cad(f"WF {first}")
    send(cad, fire, f"BAL {first} WF1A")
    first_alarm = assigned(fire)
    assert len(having("ENG", first_alarm)) >= 7
    assert len(having("LAD", first_alarm)) >= 3
    assert "Working first alarm" in alerts("all_call")[0].text
    cad.wait(300)
    [notice] = alerts("elapsed")
    assert cad(f"CONFIRM {notice.pk}").startswith("Passed to Command")

    second = send(cad, fire, f"GA {first} STRUCT 2")
    assert len(having("ENG", second)) >= 6
    assert len(having("LAD", second)) == 3
    assert alerts("staging")[0].confirmed_at is None
    cad(f"STAGE {first} A9 Central and Thomas")
    assert alerts("staging")[0].confirmed_at
    third = send(cad, fire, f"GA {first} STRUCT 3")
    assert (len(third), len(having("LAD", third)), len(having("BC", third))) == (7, 2, 1)
    assert len(alerts("all_call")) == 3

    officer, member = having("LAD", first_alarm)[:2]
    for line in (f"ONS {officer} {member}", f"SECTO {officer} ROOF", f"SECTM {member} ROOF"):
        cad(line)
    cad(f"MAY {first} {member}")
    [mayday] = alerts("emergency")
    assert cad("ALERTS").startswith(f"{mayday.pk} {fire}: MAYDAY from {member}")
    cad(f"CONFIRM {mayday.pk}")
    assert f"sector ROOF: {officer}, {member}" in cad(f"PAR {first} ROOF")

    cad(f"UC {first}")
    cad.wait(900)
    assert alerts("elapsed") == [notice]
    assert alerts("ack_request") == []
    cad(f"HOLD {first} {first} {officer}; Tree fire that spread to the house")
    assert assigned(fire) == [first, officer]
    assert UnitState.objects.filter(status="on_radio").count() == (
        len(first_alarm + second + third) - 2
    )
    for line in (f"CT {first}", f"XCM {first}", f"AOR {officer}", f"AIQ {first}"):
        cad(line)
    assert (state(fire), fire.alarm) == ("closed", 3)
    assert history(fire, "closed") == [f"{fire} closed: Tree fire that spread to the house."]
    assert not Timer.objects.live().exists()
    assert not UnitState.objects.filter(status="unavailable").exists()


def test_hazmat_units_come_with_the_second_alarm_even_after_the_fourth(cad):
    cad("CALL TREE House in Willo")
    fire = Incident.objects.get()
    send(cad, fire, f"BAL {fire} WF1A")

    fourth = send(cad, fire, f"GA {fire} HAZMAT 4")
    assert len(fourth) == 7
    assert having("HM", fourth) == having("AHE", fourth) == []
    second = send(cad, fire, f"GA {fire} HAZMAT 2")
    assert "HM4" in second
    assert len(having("AHE", second)) >= 2
    fire.refresh_from_db()
    assert fire.alarm == 4
