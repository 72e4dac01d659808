"""Any number of changes bring one pass, in which the most urgent call chooses first."""

from datetime import timedelta

import pytest

from dispatch.commands.run import run_line
from dispatch.incidents.actions.sending.dispatching import dispatch
from dispatch.incidents.actions.units.unit_statuses import report_position
from dispatch.incidents.finding import find_unit
from dispatch.incidents.models import ChangeMark, Incident, Timer
from dispatch.incidents.reconcile import due, heartbeat, passes
from dispatch.plans.models import Nature, Plan, ResponseType
from dispatch.region.models import PremiseNote, Station, Unit, Zone
from dispatch.rules.errors import Conflict
from tests import builders
from tests.builders import north
from tests.desk import assigned, open_alerts, owed, recommended


def only(*call_signs):
    Unit.objects.exclude(code__in=call_signs).update(retired=True)


def reasons(incident):
    return {unit["unit"]: unit["reason"] for unit in incident.waiting_recommendation().passed_over}


def test_a_hundred_movements_bring_one_pass(cad):
    calls = [cad.enter("TREE") for _ in range(5)]
    for step in range(100):
        report_position(cad.actor, find_unit("E9"), **north(step / 1000))
    assert (ChangeMark.objects.count(), Timer.objects.live().exclude(kind="waiting").count()) == (
        1,
        0,
    )
    assert [due.run_due(by="worker") for _ in range(2)] == [1, 0]
    assert [recommended(call) for call in calls] == [["E9"]] * 5


def test_a_change_during_a_pass_brings_another(cad, monkeypatch):
    tree = cad.enter("TREE")
    review = passes._review

    def then_change(*args):
        monkeypatch.undo()
        seen = review(*args)
        run_line(cad.actor, "UNAV E2 30 pump")
        return seen

    run_line(cad.actor, "UNAV E1 30 pump")
    monkeypatch.setattr(passes, "_review", then_change)
    cad.work()
    assert recommended(tree) == ["E3"]


def test_the_web_process_makes_a_pass_only_while_no_worker_sweeps(cad):
    tree, standing_in = cad.enter("TREE"), {"by": "web", "overdue_by": timedelta(seconds=1.5)}
    run_line(cad.actor, "UNAV E1 30 pump")
    cad.clock.shift(2)
    heartbeat.beat()
    assert due.run_due(**standing_in) == 0
    cad.clock.shift(2)
    assert (due.run_due(**standing_in), recommended(tree)) == (1, ["E2"])


def test_a_call_that_fails_is_reported_once_and_holds_up_no_other(cad, monkeypatch):
    broken, other = cad.enter("TREE"), cad.enter("TREE", 1)
    real = passes.recommend
    monkeypatch.setattr(passes, "recommend", lambda i, *a: 1 / 0 if i == broken else real(i, *a))
    cad("UNAV E1 30 pump"), cad("UNAV E2 30 pump")
    assert recommended(other) == ["E3"]
    assert len(open_alerts(broken, "timer_failed")) == 1


def test_a_short_arrest_gets_the_freed_engine_before_a_tree_fire(cad):
    only("E1", "E2")
    cad("UNAV E1 30 pump")
    arrest, tree = cad.enter("CODE"), cad.enter("TREE")
    assert (assigned(arrest), owed(arrest)) == (["E2"], ["(ALS)"])
    run_line(cad.actor, "AIQ E1")
    with pytest.raises(Conflict, match="No unit is recommended"):
        dispatch(cad.actor, tree)  # Even before the pass has run.
    cad.work()
    assert (recommended(arrest), recommended(tree)) == (["E1"], [])
    assert reasons(tree) == {"E1": f"needed for {arrest}"}
    cad(f"DISP {tree} E1")
    assert recommended(arrest) == []


def test_an_urgent_call_with_no_unit_is_not_passed_over_for_one_that_has_some(cad):
    big = cad.enter("STR1A")
    house = cad.enter("HOUSE")
    assert set(recommended(house)).isdisjoint(recommended(big))
    cad(f"DISP {big} E9")
    assert recommended(house) == ["E1", "L1", "BC1", "E2"]
    assert recommended(cad.enter("TREE")) == ["E3"]


def test_a_simulated_call_reserves_nothing(cad):
    drill = cad.enter("STR1A")
    Incident.objects.filter(pk=drill.pk).update(origin="simulated")
    assert recommended(cad.enter("TREE")) == ["E1"]


def test_a_question_with_its_own_requirements_ignores_what_is_reserved(cad, sign_in):
    cad.enter("HOUSE")
    client = sign_in("dispatcher")

    def first(**asked):
        token = {"Authorization": f"Token {client.token}"}
        answer = client.post(
            "/api/v1/recommend/", north(0) | asked, "application/json", headers=token
        )
        return answer.json()["units"][0]["unit"]

    assert (first(requirements="ENG"), first(nature="TREE")) == ("E1", "E3")


def test_a_recommendation_says_that_a_unit_would_leave_a_call(cad):
    lockout, tree = cad.respond("LOCK"), cad.enter("TREE")
    assert tree.waiting_recommendation().units[0]["preempts"] == lockout.number
    assert f"E1 leaves {lockout}" in cad(f"DISP {tree}")


@pytest.mark.parametrize("worker", [True, False])
def test_a_position_that_has_gone_stale_does_not_count(cad, worker):
    tree = cad.enter("TREE")
    report_position(cad.actor, find_unit("E5"), **north(0))
    cad.work()
    seen = tree.waiting_recommendation()
    assert seen.call_signs == ["E5"]
    cad.clock.shift(140)
    if worker:
        cad.work()
        assert recommended(tree) == ["E1"]
    with pytest.raises(Conflict, match="Now recommended: E1"):
        dispatch(cad.actor, tree, reviewed=seen.pk)
    dispatch(cad.actor, tree)
    assert assigned(tree) == ["E1"]


def zone_with_a_plan(town):
    zone = Zone.objects.create(code="Z", name="Z", jurisdiction=town, radius_miles=1, **north(0))
    tree, ladder = Nature.objects.get(code="TREE"), builders.response_type("L", town, "LAD")
    Plan.objects.create(nature=tree, jurisdiction=town, zone=zone, response_type=ladder)


@pytest.mark.parametrize("worker", [True, False])
@pytest.mark.parametrize(
    ("edit", "sent"),
    [
        (lambda town: Unit.objects.filter(code="E1").update(retired=True), "E2"),
        (lambda town: Unit.objects.filter(code="E1").update(code="E100"), "E100"),
        (lambda town: Unit.objects.filter(code="E1").update(capabilities=["BR"]), "E2"),
        (lambda town: Station.objects.filter(code="9").update(**north(0.1)), "E9"),
        (lambda town: ResponseType.objects.filter(code="ST").update(requirements="BR"), "BR5"),
        (zone_with_a_plan, "L1"),
    ],
)
def test_an_edit_leaves_the_recommendation_true(cad, town, edit, sent, worker):
    tree = cad.enter("TREE")
    edit(town)
    if worker:
        cad.work()
        assert recommended(tree) == [sent]
    dispatch(cad.actor, tree)
    assert (assigned(tree), owed(tree)) == ([sent], [])


def test_an_edited_plan_calls_nobody_to_a_call_that_has_what_it_was_owed(cad):
    tree = cad.respond("TREE")
    ResponseType.objects.filter(code="ST").update(requirements="2 ENG")
    cad.work()
    assert owed(tree) == []


def test_an_edited_nature_and_a_new_hazard_reach_open_calls(cad, town):
    tree = cad.respond("TREE", address="12 Elm St", **north(0))
    Nature.objects.filter(code="TREE").update(priority=1, stage=True)
    PremiseNote.objects.create(address="12 Elm St", kind="hazard", text="Ammo", jurisdiction=town)
    cad.work()
    tree.refresh_from_db()
    assert (tree.priority, tree.awaiting_police) == (1, True)
    assert [text.split(": ")[1][:6] for text in open_alerts(tree, "update")] == ["Hazard", "Stage "]


def test_a_long_pass_looks_back_at_the_most_urgent_calls(cad, monkeypatch):
    only("E1")
    cad("UNAV E1 30 pump")
    house, *_trees = cad.enter("HOUSE"), *(cad.enter("TREE") for _ in range(3))
    review = passes._review

    def slowly(key, *args):
        cad.clock.shift(1)
        if key != house.pk:
            run_line(cad.actor, "AIQ E1")
        return review(key, *args)

    cad.clock.shift(5)
    monkeypatch.setattr(passes, "_review", slowly)
    passes.run_pass("worker")
    assert recommended(house) == ["E1"]
