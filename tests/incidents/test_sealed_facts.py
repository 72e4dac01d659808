from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.db import transaction
from django.db.models import F

from dispatch.incidents.models import Assignment, Incident
from dispatch.incidents.record import unsealed
from dispatch.incidents.record.chain import verify
from dispatch.incidents.record.chain.facts import OF_A_CALL, OF_A_RUN
from dispatch.plans.models import IncidentStatus, Nature
from dispatch.region.models import Channel, Jurisdiction, Station, Unit, Zone
from tests.builders import north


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


def said(call):
    return " ".join(fault.text for fault in verify(call))


def named_when_changed(call, rows, whose, changes):
    for name, value in changes.items():
        with transaction.atomic():
            rows.update(**{name: value})
            assert said(call).startswith(f"{whose} {name} is"), name
            transaction.set_rollback(True)


def test_each_of_a_calls_facts_is_named(cad, call, town):
    texts = "number report_number address location_flag business cross_streets map_page"
    texts += " determinant callback comments patient disposition calltaker_code"
    flags = "als freeway school location_verified received_known"
    changes = {
        **dict.fromkeys(texts.split(), "X"),
        **{name: ~F(name) for name in flags.split()},
        **{name: F(name) + 1 for name in ("priority", "alarm", "latitude", "longitude")},
        **dict.fromkeys(("closed_at", "answered_at", "entered_at")),
        "received_at": F("received_at") - timedelta(milliseconds=400),
        "due_at": F("received_at"),
        "state": "pending",
        "origin": "imported",
        "withheld": [1],
        "merged_into": cad.enter("TREE", 5),
        "nature": Nature.objects.get(code="HOUSE"),
        "jurisdiction": Jurisdiction.objects.create(code="OUT", name="Outside", parent=town),
        "zone": Zone.objects.create(code="Z9", name="Nine", jurisdiction=town),
        "channel": Channel.objects.exclude(incidents=call).first(),
        "status": IncidentStatus.objects.first(),
    }
    assert set(changes) >= OF_A_CALL
    named_when_changed(call, Incident.objects.filter(pk=call.pk), "Its", changes)


def test_each_of_a_runs_facts_is_named(call, town):
    changes = {
        "station": Station.objects.exclude(assignments__incident=call).first(),
        "destination": town.hospitals.create(code="GEN", name="General", **north(3)),
        "ending": "released",
        "officer_code": "C2",
        "stands_in": ["LAD"],
        "staffed": 9,
    }
    assert {name for name in OF_A_RUN if not name.endswith("_at")} == {*changes, "unit"}
    named_when_changed(call, call.assignments.all(), "E1's", changes)
    named_when_changed(call, call.assignments.all(), "E2's", {"unit": Unit.objects.get(code="E2")})


def test_a_run_that_is_moved_or_inserted_is_found(cad, call):
    other, run = cad.enter("TREE", 5), call.assignments.get()
    call.assignments.update(incident=other)
    assert f"Assignment {run.pk} is gone" in said(call)
    assert "E1's assignment was inserted, or its incident was changed" in said(other)
    other.assignments.update(incident=call)
    run.pk = None
    Assignment.objects.bulk_create([run])
    assert "E1's assignment was inserted" in said(call)


def test_working_a_call_on_does_not_seal_what_was_tampered_with(cad):
    call, original = cad.respond("TREE"), cad.enter("TREE", 5)
    Incident.objects.filter(pk=call.pk).update(address="1 Elsewhere")
    call.assignments.update(officer_code="C2")
    cad("ONS E1")
    cad(f"DUP {call} {original} ANYWAY")
    assert "Its address is" in said(call)
    assert "E1's officer_code is" in said(original)


def test_a_chain_of_merges_passes_though_its_middle_is_reopened(cad):
    calls = first, second, third = cad.respond("TREE"), cad.enter("TREE", 3), cad.enter("HOUSE", 6)
    for line in (
        f"DUP {first} {second} ANYWAY",
        f"DUP {second} {third} ANYWAY",
        f"REOPEN {second}",
    ):
        cad(line)
        assert [said(each) for each in calls] == ["", "", ""]


def test_typed_words_are_sealed_without_being_copied_and_outlast_a_change_of_key(cad, settings):
    call = cad.enter("TREE", callback="555-0142", patient="Diabetic")
    held = str([entry.data for entry in call.entries.all()])
    assert "555-0142" not in held
    assert "Diabetic" not in held
    settings.HISTORY_KEYS = ["a newer key, of at least 32 characters", *settings.HISTORY_KEYS]
    assert verify(call) == []


def test_a_call_that_was_open_at_the_upgrade_is_checked_in_part(cad, monkeypatch, sign_in, capsys):
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr(unsealed, "carry", lambda *_: None)
        call = cad.respond("TREE")
    for line in ("ONS E1", f"NATURE {call} HOUSE", f"CLOSE {call}"):
        cad(line)
    page = sign_in("viewer").get(f"/incidents/{call.number}/history/").text
    assert "matches its seals" in page
    assert "cannot be checked unless they were set since the upgrade: the times of the call" in page
    call_command("verify_history")
    assert "Only in part: 1 incident" in capsys.readouterr().out
    named_when_changed(call, Incident.objects.all(), "Its", {"nature": call.nature})
    named_when_changed(
        call, call.assignments.filter(unit__code="E1"), "E1's", {"responding_at": None}
    )
