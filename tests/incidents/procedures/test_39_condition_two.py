import pytest
from django.db import IntegrityError
from django.urls import reverse

from dispatch.incidents.conditions import on_condition_two
from dispatch.incidents.forms.notifications import NotifyForm
from dispatch.incidents.models import ConditionChange, Delivery, Timer, UnitLog
from dispatch.region.models import Recipient, Unit
from dispatch.rules.errors import Conflict, Forbidden, NotUnderstood
from tests.desk import actor, alerts, history, status


def test_a_supervisor_sets_it_and_each_change_is_kept(cad):
    assert cad("COND") == "Alarm is on Condition One."
    with pytest.raises(Forbidden):
        cad("COND 2", by=actor("dispatcher"))
    with pytest.raises(NotUnderstood, match="Give 1 or 2"):
        cad("COND 3")
    assert cad("COND 2") == alerts("condition")[0].text == 'Announce: "Alarm is on Condition Two."'
    assert "already" in cad("COND 2")
    assert cad("COND") == "Alarm is on Condition Two, set by desk at 2026-06-01 12:00 MST."
    cad("COND 1")
    assert [bool(alert.confirmed_at) for alert in alerts("condition")] == [True, False]
    assert ConditionChange.objects.count() == 2
    with pytest.raises(IntegrityError, match="permanent"):
        ConditionChange.objects.update(actor="another")


def test_only_non_emergency_transactions_are_refused(cad):
    closed = cad.enter("TREE")
    cad(f"CLOSE {closed}")
    cad("COND 2")
    routine = ["UNAV E5 60 Hose drills", f"NOTE {closed} Late thought"]
    for line in routine:
        with pytest.raises(Conflict, match="must wait for Condition One"):
            cad(line)
    assert (status("E5"), history(closed, "note")) == ("in_quarters", [])
    cad("UNAV E3 60 Restraining strap broken")
    cad(f"NOTE {cad.respond('TREE')} Spreading")
    cad("COND 1")
    for line in routine:
        cad(line)
    assert (status("E5"), history(closed, "note")) == ("unavailable", ["Late thought"])


def test_units_on_routine_work_are_recalled_unless_their_crew_is_out(cad):
    Unit.objects.filter(code__in=["E5", "BR5"]).update(crew="5")
    for line in ("UNAV E1 60 Training", "UNAV E2 60 Flat tire", "UNAV BR5 60 Maintenance"):
        cad(line)
    cad(f"DISP {cad.enter('TREE')} E5")
    cad("COND 2")
    assert alerts("condition")[0].text.endswith("available on radio: E1 (Training).")
    assert [*map(status, ["E1", "E2", "BR5"])] == ["on_radio", "unavailable", "unavailable"]
    logged = UnitLog.objects.filter(unit__code="E1").latest("id")
    assert (logged.actor, "recalled" in logged.text) == ("desk", True)
    assert not Timer.objects.live().filter(unit__code="E1").exists()


def test_routine_notifications_are_held_until_condition_one(cad, town):
    Recipient.objects.create(name="PD", role="police", jurisdiction=town, email="pd@example.org")
    fire = cad.enter("TREE")
    cad("COND 2")
    form = NotifyForm(fire, {"role": "police", "text": "Report wanted", "routine": True})
    assert form.is_valid()
    assert "held until Condition One" in form.perform(cad.actor)
    cad(f"NOTIFY {fire} PD Crowd control")
    assert Delivery.objects.get().notification.text == "Crowd control"
    assert len(alerts("notify")) == len(history(fire, "notify_held")) == 1
    assert "now going out: 1" in cad("COND 1")
    cad.work()
    assert Delivery.objects.count() == len(alerts("notify")) == 2


def test_the_form_sets_it_and_every_console_shows_a_banner(town, sign_in):
    supervisor = sign_in("supervisor")
    consoles = [supervisor, sign_in("tro"), sign_in("unit", unit="E1")]
    for condition in (2, 1):
        supervisor.post(reverse("center-action", args=["condition"]), {"condition": condition})
        assert on_condition_two() == (condition == 2)
        for client in consoles:
            page = client.get("/", follow=True).content.decode()
            assert ("<strong>Alarm is on Condition Two." in page) == (condition == 2)
