from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.db.models import F

from dispatch.incidents.models import Incident
from dispatch.incidents.record.chain import verify


@pytest.fixture
def call(cad):
    call = cad.enter("TREE")
    for line in (f"DISP {call}", "ACK E1", "STG E1", "ONS E1", "TRN E1", "DST E1", "AOR E1"):
        cad.wait(20)
        cad(line)
    assert verify(call) == []
    return call


STEPS = "dispatched responding staged on_scene transporting at_destination cleared"


@pytest.mark.parametrize("field", [f"{step}_at" for step in STEPS.split()])
def test_a_units_time_changed_in_sql_is_named(call, field):
    call.assignments.update(**{field: F(field) - timedelta(seconds=9)})
    assert any(f"E1's {field} is" in fault.text for fault in verify(call))


@pytest.mark.parametrize("field", ["received_at", "answered_at", "entered_at", "closed_at"])
def test_a_calls_time_changed_in_sql_is_named(call, field, sign_in):
    Incident.objects.update(**{field: F(field) + timedelta(seconds=9)})
    assert f"Its {field} is" in sign_in("viewer").get(f"/incidents/{call.number}/history/").text
    with pytest.raises(CommandError, match="Faults in 1"):
        call_command("verify_history")


def test_a_correction_passes_and_cannot_be_quietly_reversed(cad, call, sign_in):
    was = call.assignments.get().on_scene_at
    cad(f"TIME {call} E1 ONS AT 12:01:10; pressed late")
    assert verify(call) == []
    page = sign_in("viewer").get(f"/incidents/{call.number}/history/").text
    assert 'E1 on scene. <a class="tag"' in page
    call.assignments.update(on_scene_at=was)
    assert len(verify(call)) == 1


def test_a_real_call_cannot_be_hidden_as_simulated(call):
    Incident.objects.update(origin="simulated")
    assert "origin" in verify(call)[0].text
