import pytest

from dispatch.incidents.models import Notification, Timer
from dispatch.incidents.reconcile import due
from dispatch.region.models import Unit
from dispatch.rules.errors import Conflict
from dispatch.runtime.standby import Standby
from tests import builders
from tests.builders import set_policy
from tests.desk import alerts, assigned, recommended, state, status


@pytest.fixture
def silent(cad):
    def send(nature="TREE", units=""):
        incident = cad.enter(nature)
        cad(f"DISP {incident} {units}")
        return incident

    return send


def seconds(kind, incident):
    return [(alert.at - incident.entered_at).seconds for alert in alerts(kind, incident)]


def test_a_silent_unit_is_asked_covered_and_marked_unavailable(cad, silent):
    fire = silent()
    cad.wait(120)
    assert assigned(fire) == ["E1", "E2"]
    cad("ACK E2")
    cad.wait(600)
    assert [seconds(kind, fire) for kind in ("ack_request", "cover", "no_contact")] == [
        [60],
        [120],
        [180],
    ]
    assert (assigned(fire), status("E1"), recommended(fire)) == (["E2"], "unavailable", None)
    assert "battalion chief BC1" in alerts("no_contact")[0].text
    assert fire.entries.filter(kind__in=["ack_request", "cover", "no_contact"]).count() == 3


def test_a_silent_chief_is_reported_to_the_shift_commander(cad, silent):
    silent(units="BC1")
    cad.wait(180)
    assert alerts("no_contact")[0].text.endswith("unavailable. Notify the shift commander.")
    assert Notification.objects.get(unit__code="BC1").role == "shift_commander"


def test_attempts_are_evenly_spaced_up_to_the_cover(cad, silent, town):
    set_policy(town, ack_attempts=3)
    fire = silent()
    cad.wait(119)
    assert seconds("ack_request", fire) == [60, 80, 100]


def test_a_running_timer_keeps_the_policy_it_started_with(cad, silent, town):
    fire = silent()
    set_policy(town, cover_seconds=70, cover_mode="recommend")
    cad.wait(120)
    assert (seconds("cover", fire), assigned(fire)) == ([120], ["E1", "E2"])


@pytest.mark.parametrize("key", ["ACK", "ONS", "STG"])
def test_any_word_from_the_unit_stops_the_chase(cad, silent, key):
    silent()
    cad.wait(61)
    cad(f"{key} E1")
    cad.wait(600)
    assert alerts("ack_request")[0].confirmed_at
    assert not alerts("cover")


def test_a_late_acknowledgment_says_that_a_cover_is_coming(cad, silent):
    fire = silent()
    cad.wait(130)
    cad("ACK E1 E2")
    cad.wait(600)
    assert "cover is on its way (E2)" in alerts("late_ack", fire)[0].text
    assert (assigned(fire), alerts("no_contact")) == (["E1", "E2"], [])


def test_a_policy_can_leave_the_cover_to_the_dispatcher(cad, silent, town):
    set_policy(town, cover_mode="recommend")
    fire = silent()
    cad.wait(120)
    assert (assigned(fire), recommended(fire)) == (["E1"], ["E2"])
    cad("ACK E1")
    assert recommended(fire) is None


def test_the_cover_replaces_what_the_unit_was_sent_for(cad):
    call = cad.enter("FALL", als=True)
    cad(f"DISP {call}")
    cad.wait(120)
    assert assigned(call) == ["E1", "L1", "E3"]  # The nearest BLS, and the nearest ALS.


def test_a_unit_added_by_hand_is_covered_by_its_type(cad, silent):
    fire = silent("DRILL", "L7")
    cad.wait(120)
    assert assigned(fire) == ["L7", "L1"]


def test_a_unit_named_in_the_plan_is_covered_by_its_type(cad, silent, town):
    builders.nature("RIVER", "River", builders.response_type("RIVER", town, "E8"))
    fire = silent("RIVER")
    cad.wait(120)
    assert assigned(fire) == ["E8", "E1"]


def test_a_silent_cover_is_covered_in_turn(cad, silent):
    fire = silent()
    cad.wait(240)
    assert assigned(fire) == ["E2", "E3"]


def test_with_nobody_left_the_alert_says_so_and_the_first_unit_free_goes(cad, silent):
    for unit in Unit.objects.filter(capabilities__contains=["ENG"]).exclude(code="E1"):
        cad(f"UNAV {unit} 60 training")
    fire = silent()
    cad.wait(180)
    assert "No unit is available" in alerts("cover", fire)[0].text
    assert (state(fire), fire.waiting_recommendation().shortfall) == ("pending", ["ENG"])
    cad("AIQ E9")
    assert (state(fire), assigned(fire)) == ("active", ["E9"])


def test_the_first_unit_is_covered_although_a_farther_one_could_do_it_all(cad):
    arrest = cad.enter("CODE", 5)
    assert assigned(arrest)[0] == "E5"  # It has no ALS, so a second engine goes too.
    cad(f"ACK {assigned(arrest)[1]}")
    cad.wait(120)
    assert len(assigned(arrest)) == 3


def test_after_an_outage_each_step_waits_its_full_interval(cad, silent, town):
    set_policy(town, ack_attempts=3)
    fire = silent()
    cad.outage(300)
    [asked] = alerts("ack_request")
    assert "Attempt 1 of 3" in asked.text
    assert "4 min late" in asked.text
    cad.wait(59)
    assert (len(alerts("ack_request")), alerts("cover")) == (3, [])
    cad.wait(60)
    assert (assigned(fire), alerts("no_contact")) == (["E1", "E2"], [])
    cad("ACK E2")
    cad.wait(1)
    assert assigned(fire) == ["E2"]


def test_no_crew_is_taken_off_for_an_interval_that_the_center_missed(cad, silent):
    fire = silent()
    cad.wait(121)
    cad("ACK E2")
    cad.outage(190)
    cad.wait(59)
    assert assigned(fire) == ["E1", "E2"]
    cad.wait(1)
    assert assigned(fire) == ["E2"]


@pytest.mark.parametrize("word", ["ACK", "STG", "ONS"])
def test_a_crew_that_answers_after_it_was_taken_off_is_back_on_its_call(cad, silent, word):
    fire = silent()
    cad.wait(121)
    cad("ACK E2")
    cad.wait(60)
    assert f"E1 is back on {fire}" in cad(f"{word} E1")
    assert assigned(fire) == ["E1", "E2"]
    assert [a.kind for a in fire.alerts.filter(confirmed_at=None)] == ["late_ack"]
    cad("CANCEL E2")
    assert not fire.alerts.filter(confirmed_at=None).exists()


@pytest.mark.parametrize("since", ["AIQ E1", "UNAV E1 30 radio", "CLOSE {}"])
def test_it_is_not_put_back_once_it_or_the_call_has_moved_on(cad, silent, since):
    fire = silent()
    cad.wait(181)
    cad(since.format(fire))
    with pytest.raises(Conflict, match=r"not on an incident|has closed since"):
        cad("ACK E1")


def test_a_timer_that_raises_is_set_aside_loudly_and_blocks_no_other(cad, silent, monkeypatch):
    monkeypatch.setitem(due.EFFECTS, "ack_request", lambda timer: 1 / 0)
    fire = silent()
    cad.clock.shift(120)
    due.run_due(by="worker")
    assert Timer.objects.get(outcome="failed").kind == "ack_request"
    assert "Acknowledgment request for E1 failed" in alerts("timer_failed", fire)[0].text
    assert assigned(fire) == ["E1", "E2"]


def test_with_the_workers_down_the_web_process_fires_a_timer_within_its_second(cad, silent):
    fire = silent()
    cad.clock.shift(60.7)
    Standby().take_overdue_work()
    assert fire.timers.get(kind="ack_request").run_by == "web"
