import pytest
from django.core.exceptions import ValidationError
from django.core.management import call_command

from dispatch.incidents.scripts import voice_queue, voice_script
from dispatch.plans.models import Nature, VoiceScript
from dispatch.region.models import Unit
from tests.builders import north
from tests.desk import Desk, assigned, history, recommended

MAIN = "one-oh-one south Main Street, one-zero-one south Main Street"


@pytest.fixture
def rogers(db, clock):
    call_command("import_region", "rogers", verbosity=0)
    return Desk(clock)


def sent(cad, nature, units="", **details):
    incident = cad.enter(nature, **details)
    cad(f"DISP {incident} {units}")
    incident.refresh_from_db()
    return incident


def test_the_default_is_in_phoenix_order_with_its_cautions(cad):
    Nature.objects.filter(code="LOCK").update(stage=True)
    Unit.objects.filter(code="E9").update(name="Engine 9")
    cad("MOVE E9 1")
    call = sent(cad, "LOCK", "E9", address="5 Elm St", **north(0))
    units = "Engine 9 out of Station 1, channel A2"
    assert voice_script(call) == f"{units}, Lockout, 5 Elm St, stage for police, Code 2, {units}."


def test_later_dispatches_announce_level_2_staging(cad):
    fire = cad.respond("TREE")
    cad(f"STAGE {fire} A3 the school lot")
    cad(f"DISP {fire} L3")
    assert "Level II staging at the school lot on channel A3, L3" in voice_script(fire)


def test_the_short_form_on_request_and_on_condition_two(cad):
    fire = sent(cad, "TREE")
    assert cad(f"VOICE {fire} SHORT").endswith("E1, check your terminals for dispatch.")
    assert "Tree fire" in cad(f"VOICE {fire} FULL")
    cad("COND 2")
    assert voice_script(sent(cad, "TREE")) == "E2, check your terminals for dispatch."


def test_the_short_form_when_the_queue_is_long_by_an_inherited_limit(cad, town):
    VoiceScript.objects.create(jurisdiction=town, busy_at=2)
    calls = [cad.enter("TREE", 8, immediate=True) for _ in range(3)]
    assert ["terminals" in voice_script(call) for call in calls] == [False, False, True]


def test_a_script_is_checked_when_it_is_edited(town):
    with pytest.raises(ValidationError, match="not a placeholder"):
        VoiceScript(jurisdiction=town, normal="{units}, {callback}, {cautions}").full_clean()


def test_rogers_medical_primary_then_secondary(rogers):
    patient = "87 year old female, conscious and breathing"
    call = sent(rogers, "R-BREATH", address="101 S MAIN ST", map_page="1002", patient=patient)
    start = f"Medic 1, medical emergency — breathing problems, {MAIN}"
    assert voice_script(call, rogers.actor) == f"{start}, map page one-zero-zero-two"
    rogers("ACK RM1")
    secondary = (
        f"{start}, eighty seven year old female, conscious and breathing,"
        " map page one-zero-zero-two"
    )
    assert rogers(f"VOICE {call}") == f"Secondary dispatch given: {secondary}"
    assert "female" not in history(call, "voiced")[0]
    rogers("ONS RM1")
    assert not voice_queue()


def test_rogers_house_fire_secondary_waits_for_every_unit(rogers):
    details = {"address": "101 S MAIN ST", "map_page": "1002", "comments": "fire in the kitchen"}
    fire = sent(rogers, "R-HOUSE", **details)
    rogers("ACK RE2 RE7 RT1 RM1")
    assert not voice_queue()
    rogers("ONS RB1")
    assert rogers("VOICEQ") == (
        f"{fire}: Engine 2, Engine 7, Truck 1, Medic 1, and Battalion 1, house fire, {MAIN},"
        " fire in the kitchen, map page one-zero-zero-two"
    )


def test_the_secondary_is_due_when_the_last_silent_unit_leaves_until_a_strike(rogers):
    fire = sent(rogers, "R-CAR", "RE2 RE4 RT1", address="2304 N 2ND ST")
    rogers("ACK RE2 RT1")
    rogers("UNAV RE4 30 flat tire")
    assert rogers("VOICEQ") == (
        f"{fire}: Engine 2 and Truck 1, vehicle fire, twenty-three-oh-four north Second Street,"
        " two-three-zero-four north Second Street"
    )
    rogers(f"STRIKE {fire} {fire.entries.filter(code='responding').last().seq} wrong unit")
    assert not voice_queue()
    rogers("ACK RT1")
    assert len(voice_queue()) == 1


@pytest.mark.parametrize(("role", "told"), [("dispatcher", True), ("viewer", False)])
def test_patient_details_reach_only_those_who_may_see_them(rogers, sign_in, role, told):
    call = sent(rogers, "R-FALL", address="101 S MAIN ST", patient="hip pain")
    rogers("ACK RM1")
    client = sign_in(role)
    [row] = client.get("/api/v1/incidents/").json()["results"]
    assert row["voice"].startswith("Medic 1, medical emergency — fall")
    assert ("hip pain" in row["voice"]) == ("hip pain" in client.get("/queue/").text) == told
    rogers(f"VOICE {call}")
    assert ("hip pain" in client.get(f"/api/v1/incidents/{call.number}/history/").text) == told


def test_tempe_is_given_twice_and_rogers_stays_apart_beside_phoenix(phoenix, clock):
    call_command("import_region", "rogers", verbosity=0)
    assert not Unit.objects.filter(version__gt=1)
    assert not Nature.objects.filter(version__gt=1)
    cad = Desk(clock)
    place = {"address": "9 E 5TH ST", "latitude": 33.4255, "longitude": -111.94}
    tempe = sent(cad, "TREE", "E1", jurisdiction="TMP", **place)
    once = voice_script(tempe).partition(" Repeating: ")[0]
    assert once.startswith("Engine 1, channel A7, ")
    assert once.endswith("9 E 5TH ST, Tree fire.")
    assert voice_script(tempe) == f"{once} Repeating: {once}"

    fire = cad.enter("R-COMM", address="4200 W WALNUT ST")
    cad(f"SC {fire} 9 ENG")
    units = Unit.objects.filter(code__in=assigned(fire) + recommended(fire))
    assert {unit.station.jurisdiction.code for unit in units} == {"ROG"}
