"""Calls for later. The clock stands at noon in the town."""

from datetime import timedelta

import pytest
from django.core.management import call_command
from django.utils import timezone

from dispatch.incidents.models import Incident
from dispatch.plans.models import ResponseType
from dispatch.rules.errors import Refused
from tests.builders import north
from tests.desk import assigned, open_alerts, recommended

HOUR = 3600


def later(cad, nature="TREE"):
    return cad.enter(nature, due_at=timezone.now() + timedelta(hours=1))


def test_until_it_is_due_it_holds_nothing_and_alerts_nobody(cad):
    arrest = later(cad, "CODE")
    cad.wait(HOUR - 1)
    assert (assigned(arrest), recommended(arrest), open_alerts(arrest)) == ([], None, [])
    tree = cad.enter("TREE")
    assert (recommended(tree), open_alerts(tree)) == (["E1"], [])
    cad.wait(1)
    assert assigned(arrest) == ["E1"]
    assert open_alerts(arrest, "due")


def test_after_an_outage_it_waits_under_the_plan_in_force_then(cad):
    tree = later(cad)
    still = ResponseType.objects.get(code="ST")
    still.requirements = "LAD"
    still.save()
    cad.outage(2 * HOUR)
    assert recommended(tree) == ["L1"]
    assert "Scheduled for Mon 2026-06-01 13:00 MST" in open_alerts(tree, "due")[0]
    cad.wait(HOUR)
    assert open_alerts(tree, "waiting")
    cad(f"DISP {tree}")
    assert open_alerts(tree) == []
    call_command("verify_history")


@pytest.mark.parametrize("line", ["DISP {}", "DISP {} E1", "AU E1 {}"])
def test_it_can_be_sent_early(cad, line):
    tree = later(cad)
    cad.wait(60)
    cad(line.format(tree))
    tree.refresh_from_db()
    assert (assigned(tree), tree.owed, tree.scheduled) == (["E1"], [], False)
    assert tree.due_at == timezone.now()
    assert not tree.timers.live().filter(kind="scheduled").exists()
    call_command("verify_history")


def test_asking_for_units_starts_it_and_says_so(cad):
    tree = later(cad)
    assert "is started" in cad(f"SC {tree} LAD")
    assert sorted(recommended(tree)) == ["E1", "L1"]


def test_corrections_leave_it_scheduled(cad, sign_in):
    call = later(cad, "CODE")
    cad(f"NATURE {call} FALL")
    cad(f"ALS {call}")
    sign_in("dispatcher").post(f"/incidents/{call.number}/location/", north(3))
    assert not call.requests.exists()
    cad.wait(HOUR)
    assert (assigned(call), recommended(call)) == ([], ["E3"])


def test_it_is_moved_started_put_off_and_cancelled(cad):
    assert "2026-06-02 09:00" in cad("SCHED TREE 1 Elm St AT 9:00")
    tree = later(cad)
    cad(f"DUE {tree} 2026-06-01 14:00")
    cad.wait(HOUR)
    assert recommended(tree) is None
    cad(f"DUE {tree} NOW")
    assert recommended(tree) == ["E1"]
    cad(f"DUE {tree} 1500")
    cad.wait(HOUR)
    assert (recommended(tree), open_alerts(tree)) == (None, [])
    cad(f"CLOSE {tree}")
    assert not tree.timers.live().exists()
    assert "is scheduled for" in cad(f"REOPEN {tree}")
    cad.wait(HOUR)
    assert recommended(tree) == ["E1"]


@pytest.mark.parametrize(
    ("time", "cause"),
    [
        ("11:55", "has passed"),
        ("2025-06-01 13:00", "has passed"),
        ("2062-06-01 13:00", "366 days"),
        ("2026-06-02", "not a time"),
    ],
)
def test_a_wrong_time_is_refused(cad, time, cause):
    tree = later(cad)
    for line in (f"SCHED TREE 1 Elm St AT {time}", f"DUE {tree} {time}"):
        with pytest.raises(Refused, match=cause):
            cad(line)
    assert Incident.objects.get().due_at == tree.due_at


def test_an_emergency_is_neither_put_off_nor_merged_into_it(cad):
    standby, fire = later(cad), cad.enter("HOUSE")
    with pytest.raises(Refused, match="not entered as a scheduled call"):
        cad(f"DUE {fire} 1500")
    with pytest.raises(Refused, match="scheduled for later"):
        cad(f"DUP {fire} {standby}")


def test_the_queue_shows_it_apart_and_sends_no_unit_unseen(cad, sign_in):
    desk = sign_in("dispatcher")
    assert 'id="scheduled"' not in desk.get("/queue/").text
    desk.post("/call/", {"nature": "TREE", "due_at": "13:00", **north(0)})
    tree, page = Incident.objects.get(), desk.get("/queue/").text
    assert f'id="scheduled-{tree.number}"' in page
    assert "No call is waiting" in page
    assert "Start now" in desk.get(f"/incidents/{tree.number}/review/").text
    desk.post(f"/incidents/{tree.number}/dispatch/", {"reviewed": 0})
    assert (assigned(tree), recommended(tree)) == ([], ["E1"])


def test_the_wait_is_not_call_processing(cad, sign_in):
    desk = sign_in("supervisor")
    api = {"headers": {"Authorization": f"Token {desk.token}"}}
    body = {"nature": "TREE", "due_at": "2026-06-01T13:00:00-07:00", **north(0)}
    made = desk.post("/api/v1/incidents/", body, "application/json", **api).json()
    assert (made["scheduled"], made["state"]) == (True, "pending")
    cad.wait(HOUR + 20)
    cad(f"DISP #{made['number']}")
    period = {"after": "2026-06-01", "before": "2026-06-02"}
    report = desk.get("/api/v1/reports/response-times/", period, **api).json()
    assert report["intervals"]["processing"]["p90_seconds"] == 20
