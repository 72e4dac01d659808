import pytest

from dispatch.incidents.actions.units.unit_statuses import report_position
from dispatch.incidents.finding import find_unit, incident_of
from dispatch.incidents.models import Incident
from dispatch.plans.models import Nature, Plan
from dispatch.region.models import Place, Zone
from dispatch.rules.errors import Conflict, Forbidden, NotUnderstood
from tests.builders import north, response_type
from tests.desk import actor, alerts, assigned, history, recommended, state, status


def test_01_a_nature_and_a_place_are_enough(cad):
    assert "TREE Tree fire at behind the old mill" in cad("CALL TREE behind the old mill")
    details = {"business": "Corner Shop", "map_page": "1002", "determinant": "17A1"}
    call = cad.enter("FALL", patient="80, female", **details)
    assert {name: getattr(call, name) for name in details} == details
    assert "female" not in history(call)[0]


def test_02_the_place_gives_the_zone_and_so_the_plan(cad, town):
    lake = Zone.objects.create(code="LAKE", name="Lake", jurisdiction=town)
    Place.objects.create(name="Marina", jurisdiction=town, zone=lake, **north(0))
    Plan.objects.create(
        nature=Nature.objects.get(code="TREE"),
        jurisdiction=town,
        zone=lake,
        response_type=response_type("BOAT", town, "RES"),
    )
    assert recommended(cad.enter("TREE", address="marina")) == ["R2"]
    assert recommended(cad.enter("TREE", zone="lake")) == ["R2"]


def test_03_sent_as_als_later_balances_and_makes_it_code_3(cad):
    call = cad.respond("FALL", 2)
    cad(f"ALS {call}")
    call.refresh_from_db()
    assert (assigned(call), call.response_code) == (["E2"], "3")
    assert recommended(call) in (["E1"], ["E3"])


def test_03_some_natures_are_never_sent_as_als(cad):
    call = cad.enter("TREE", als=True)
    assert not call.als
    with pytest.raises(Conflict, match="cannot be sent as ALS"):
        cad(f"ALS {call}")


def test_04_the_calltaker_sets_the_code_and_the_officer_outranks_it(cad):
    call = cad.respond("TREE")
    cad(f"RESP {call} 2")
    assert Incident.objects.get().assigned().get().response_code == "2"
    cad("C3 E1")
    assert Incident.objects.get().assigned().get().response_code == "3"


def test_05_units_stage_until_police_secure_the_scene(cad):
    Nature.objects.filter(code="FALL").update(stage=True)
    call = cad.respond("FALL")
    assert "Stage until police secure" in history(call)[0]
    cad("ONS E1")
    cad(f"SECURE {call}")
    [warning] = alerts("unsecured", call)
    assert warning.confirmed_at
    with pytest.raises(Conflict, match="not staging"):
        cad(f"SECURE {call}")


def test_06_an_immediate_dispatch_starts_the_chase_at_entry(cad):
    call = cad.enter("CODE")
    cad.wait(60)
    assert (status("E1"), len(alerts("ack_request", call))) == ("dispatched", 1)


def test_07_a_later_call_reaches_the_assigned_units(cad):
    fire = cad.respond("HOUSE")
    cad(f"ADD {fire} Dog inside")
    assert alerts("update", fire)[0].text == "Relay to E1, L1, BC1, E2: Dog inside"


def test_07_a_likely_duplicate_is_pointed_out_and_merged_only_when_asked(cad):
    fire = cad.respond("HOUSE")
    again, elsewhere = cad.enter("TREE", 0.1, callback="555-0100"), cad.enter("TREE", 1)
    assert str(fire) in alerts("duplicate", again)[0].text
    assert (state(again), alerts("duplicate", elsewhere)) == ("pending", [])
    cad(f"DUP {again} {fire}")
    assert (state(again), again.disposition) == ("closed", f"Duplicate of {fire}")
    assert fire.entries.filter(personal__contains="555-0100").exists()


def test_08_a_unit_starts_an_incident_where_it_is_and_counts_towards_it(cad):
    terminal = actor("unit", unit="E5")
    report_position(terminal, find_unit("E5"), **north(0))
    cad("INIT E5 HOUSE", by=terminal)
    fire = incident_of(find_unit("E5"))
    assert (status("E5"), recommended(fire)) == ("on_scene", ["E1", "L1", "BC1"])
    with pytest.raises(Forbidden):
        cad("INIT E7 TREE", by=terminal)


def test_08_a_unit_that_is_enough_leaves_nothing_waiting(cad):
    cad("INIT E5 TREE")
    assert recommended(incident_of(find_unit("E5"))) is None
    cad("AOR E5 E7")
    assert Incident.objects.get().state == "closed"
    with pytest.raises(NotUnderstood, match="Give the place"):
        cad("INIT E7 TREE")


def test_08_a_call_is_referred_with_a_record(cad):
    call = cad.enter("LOCK")
    cad(f"REFER {call} a locksmith")
    assert (state(call), history(call, "referred")) == ("closed", ["Referred to a locksmith."])
