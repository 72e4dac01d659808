"""Real threads on real connections."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from dispatch.incidents.actions.sending.dispatching import dispatch
from dispatch.incidents.finding import find_units
from dispatch.incidents.forms.call import CallForm
from dispatch.incidents.models import Assignment, Incident
from dispatch.incidents.reconcile import recommending
from dispatch.incidents.reconcile.due import run_due
from dispatch.rules.errors import Conflict
from tests.builders import north
from tests.desk import alerts, assigned
from tests.lost_session import lose_unit_and_session

pytestmark = pytest.mark.django_db(transaction=True)


def at_once(*jobs):
    start = Barrier(len(jobs))

    def run(job):
        try:
            start.wait()
            return job()
        except Conflict as refusal:
            return refusal
        finally:
            connection.close()

    with ThreadPoolExecutor(len(jobs)) as pool:
        return list(pool.map(run, jobs))


def test_two_dispatchers_never_commit_one_unit_twice(cad):
    first, second = cad.enter("TREE"), cad.enter("TREE")
    answers = at_once(
        lambda: dispatch(cad.actor, first, find_units(["E1", "E2"])),
        lambda: dispatch(cad.actor, second, find_units(["E2", "E1"])),
    )
    [refusal] = [answer for answer in answers if isinstance(answer, Conflict)]
    assert "Now recommended: E3" in str(refusal)
    assert Assignment.objects.values("incident").distinct().count() == 1


def test_two_dispatchers_never_send_one_crew_on_two_vehicles(cad):
    cad("CREWS 1 1")
    first, second = cad.enter("TREE"), cad.enter("TREE")
    answers = at_once(
        lambda: dispatch(cad.actor, first, find_units(["E1"])),
        lambda: dispatch(cad.actor, second, find_units(["L1"])),
    )
    [refusal] = [answer for answer in answers if isinstance(answer, Conflict)]
    assert "type CREWS 1 2" in str(refusal)
    assert Assignment.objects.count() == 1


def test_simultaneous_submits_make_one_incident(cad):
    def submit():
        form = CallForm({"nature": "TREE", "key": "one form", **north(0)})
        assert form.is_valid()
        return form.enter(cad.actor)

    assert len(set(at_once(submit, submit, submit))) == Incident.objects.count() == 1


def test_three_workers_fire_each_timer_once(cad):
    cad(f"DISP {cad.enter('HOUSE')}")
    cad.clock.shift(60)
    at_once(*[lambda: run_due(by="worker")] * 3)
    cad.work()
    assert sorted(alert.unit.code for alert in alerts("ack_request")) == ["BC1", "E1", "E2", "L1"]


def test_a_cover_that_loses_its_unit_and_its_session_stays_due(cad, monkeypatch):
    fire = cad.enter("TREE")
    cad(f"DISP {fire}")
    cad.wait(119)
    cad.clock.shift(1)
    with monkeypatch.context() as patch:
        patch.setattr(recommending, "send", lose_unit_and_session)
        assert run_due(by="worker", incident_id=fire.pk) == 0
    assert fire.timers.get(kind="cover").outcome == ""
    assert run_due(by="worker", incident_id=fire.pk) == 1
    assert (assigned(fire), len(alerts("cover")), alerts("timer_failed")) == (["E1", "E2"], 1, [])
