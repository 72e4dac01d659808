"""When units run short, keeping the waiting recommendations current must hold up nothing else."""

from datetime import timedelta

import pytest

from dispatch.commands.run import run_line
from dispatch.incidents import due, heartbeat
from dispatch.incidents.actions.dispatching import dispatch
from dispatch.incidents.forms.call import CallForm
from dispatch.incidents.models import Timer
from dispatch.plans.models import Nature
from dispatch.rules.errors import Conflict
from tests.builders import north
from tests.desk import assigned, recommended

STANDING_IN = {"by": "web", "overdue_by": timedelta(seconds=1.5)}


@pytest.fixture
def outdated(cad, monkeypatch):
    """Five calls that all name E1, which has just gone out of service."""
    monkeypatch.setattr(due, "REFRESHES_PER_SWEEP", 2)
    calls = [cad.enter("TREE") for _ in range(5)]
    run_line(cad.actor, "UNAV E1 30 flat tire")
    return calls


def fresh(calls):
    return [recommended(call) == ["E2"] for call in calls]


def test_each_sweep_refreshes_a_few_until_all_are_fresh(outdated):
    assert due.run_due(by="worker") == 2
    assert fresh(outdated) == [True, True, False, False, False]
    assert [due.run_due(by="worker") for _ in range(3)] == [2, 1, 0]
    assert all(fresh(outdated))


def test_a_call_is_refreshed_once_however_many_units_have_moved(cad, outdated):
    run_line(cad.actor, "AIQ E1")
    run_line(cad.actor, "UNAV E1 30 another flat tire")
    assert Timer.objects.live().filter(kind="refresh", incident=outdated[0]).count() > 1
    cad.work()
    assert Timer.objects.filter(kind="refresh", outcome="fired").count() == len(outdated)


def test_a_new_call_does_not_wait_behind_them(cad, outdated, monkeypatch):
    monkeypatch.setattr(due, "BATCH", 3)
    cad.clock.shift(1)
    form = CallForm({"nature": "TREE", **north(0)})
    assert form.is_valid()
    new = form.enter(cad.actor)
    due.run_due(by="worker")
    assert recommended(new) == ["E2"]
    assert not all(fresh(outdated))


def test_the_most_urgent_call_is_refreshed_first(cad, monkeypatch):
    monkeypatch.setattr(due, "REFRESHES_PER_SWEEP", 1)
    Nature.objects.filter(code="TREE").update(priority=4)
    Nature.objects.filter(code="HOUSE").update(priority=1)
    tree, fire = cad.enter("TREE"), cad.enter("HOUSE")
    run_line(cad.actor, "UNAV E1 30 flat tire")
    due.run_due(by="worker")
    assert "E1" not in recommended(fire)
    assert recommended(tree) == ["E1"]


def test_the_web_process_takes_them_only_while_no_worker_sweeps(cad, outdated):
    cad.clock.shift(2)
    heartbeat.beat()
    assert due.run_due(**STANDING_IN) == 0
    cad.clock.shift(2)
    assert due.run_due(**STANDING_IN) == 2


def test_a_dispatch_does_the_refresh_that_was_put_off(cad, outdated):
    cad.clock.shift(1)
    dispatch(cad.actor, outdated[-1])
    assert assigned(outdated[-1]) == ["E2"]


def test_a_backlog_does_not_send_a_farther_unit(cad, outdated):
    cad.work()
    seen = outdated[-1].waiting_recommendation()
    run_line(cad.actor, "AIQ E1")
    cad.clock.shift(1)
    with pytest.raises(Conflict, match=r"changed since you looked\. Now recommended: E1"):
        dispatch(cad.actor, outdated[-1], reviewed=seen.pk)
