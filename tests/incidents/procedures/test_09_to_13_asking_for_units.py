import pytest

from dispatch.incidents.actions.sending.dispatching import dispatch
from dispatch.incidents.finding import find_units
from dispatch.rules.errors import Conflict, NotUnderstood
from tests import builders
from tests.desk import alerts, assigned, history, recommended, state


def test_09_rspreq_shows_primary_secondary_and_source(cad):
    answer = cad("RSPREQ FALL, SUB ALS")
    assert "inherited from CTY" in answer
    assert "Primary: 1 BLS unit\nSecondary: 1 ALS unit" in answer


def test_10_an_old_screen_cannot_swallow_a_request_that_it_never_showed(cad):
    fire = cad.enter("TREE")
    on_screen = fire.waiting_recommendation().pk
    cad(f"SC {fire} LAD")
    with pytest.raises(Conflict, match="changed since you looked"):
        dispatch(cad.actor, fire, find_units(["E1"]), reviewed=on_screen)
    assert recommended(fire) == ["E1", "L1"]


def test_11_a_special_call_gives_no_credit(cad):
    fire = cad.respond("TREE")
    cad(f"SC {fire} 2eng, E9")
    assert recommended(fire) == ["E2", "E3", "E9"]


def test_11_a_request_ends_only_by_dispatch_or_a_recorded_cancellation(cad):
    fire = cad.respond("TREE")
    cad(f"SC {fire} LAD")
    cad("AOR E1")
    assert (state(fire), recommended(fire)) == ("pending", ["L1"])
    cad(f"CANREQ {fire} not needed")
    assert history(fire, "request_cancelled") == ["Special call cancelled: not needed"]
    assert recommended(fire) is None


def test_12_a_balance_adds_only_what_is_missing_and_twice_adds_nothing(cad):
    fire = cad.respond("TREE")
    cad(f"BAL {fire} STR1A")
    cad(f"BAL {fire} 1A")
    assert recommended(fire) == ["L1", "BC1", "E2", "E3", "L3"]
    cad(f"DISP {fire}")
    cad(f"BAL {fire} STR1A")
    assert (recommended(fire), list(fire.waiting_requests())) == (None, [])
    assert (state(fire), fire.nature.code, fire.priority) == ("active", "STR1A", 1)


def test_12_a_balance_reseats_a_quint_and_its_cover_follows(cad, town):
    builders.station("0", 0.5, town, {"Q0": "LAD ENG"})
    builders.response_type("PAIR", town, "ENG, LAD")
    cad("UNAV L1 60 repair")
    fire = cad.enter("TREE")
    cad(f"DISP {fire}")
    cad(f"BAL {fire} PAIR")
    assert recommended(fire) == ["E1"]
    cad(f"DISP {fire}")
    cad("ACK E1")
    cad.wait(120)
    assert assigned(fire) == ["Q0", "E1", "L3"]


def test_12_balancing_twice_adds_nothing_when_a_slot_was_out_of_range(cad, town):
    builders.response_type("TWO", town, "ENG, RES within 1 mi, RES")
    fire = cad.respond("TREE")
    cad(f"BAL {fire} TWO")
    assert recommended(fire) == ["R2"]
    cad(f"DISP {fire}")
    cad(f"BAL {fire} TWO")
    assert recommended(fire) is None


def test_12_a_name_that_is_both_means_the_nature(cad, town):
    builders.response_type("HOUSE", town, "9 ENG")
    fire = cad.respond("TREE")
    cad(f"BAL {fire} HOUSE")
    assert recommended(fire) == ["L1", "BC1", "E2"]


def test_12_requests_add_up(cad):
    fire = cad.enter("TREE")
    cad(f"SC {fire} ENG")
    cad(f"BAL {fire} HOUSE")
    assert recommended(fire) == ["E1", "L1", "BC1", "E2", "E3"]


def test_13_a_greater_alarm_brings_the_balance_with_it_once(cad):
    fire = cad.respond("TREE")
    cad(f"GA {fire} STRUCT 2")
    with pytest.raises(Conflict, match="already waiting"):
        cad(f"GA {fire} STRUCT 2")
    cad(f"DISP {fire}")
    engines = [unit for unit in assigned(fire) if unit.startswith("E")]
    assert (len(engines), len(assigned(fire))) == (6, 11)
    cad(f"GA {fire} STRUCT 3")
    assert recommended(fire) == ["E9"]


def test_13_levels_come_in_any_order(cad):
    fire = cad.respond("TREE")
    cad(f"GA {fire} HAZMAT 4")
    assert "HM8" not in recommended(fire)
    cad(f"DISP {fire}")
    cad(f"GA {fire} HAZMAT 2")
    assert recommended(fire) == ["E8", "HM8"]


def test_13_dropping_the_balance_is_an_override(cad):
    fire = cad.respond("TREE")
    cad(f"GA {fire} STRUCT 3")
    cad(f"DISP {fire} E2 WAIVE")
    assert len(history(fire, "override")) == 1
    assert recommended(fire) is None


@pytest.mark.parametrize(
    ("words", "cause"), [("STRUCT 1", "2 to 9"), ("STRUKT 2", "HAZMAT, STRUCT"), ("2", "level")]
)
def test_13_an_unknown_alarm_is_refused(cad, words, cause):
    with pytest.raises(NotUnderstood, match=cause):
        cad(f"GA {cad.respond('TREE')} {words}")


@pytest.mark.parametrize(
    ("nature", "sent", "level"),
    [
        ("TREE", None, 0),
        ("STR1A", None, 1),
        ("TREE", "BAL {} STR1A", 1),
        ("TREE", "GA {} STRUCT 2", 2),
    ],
)
def test_13_a_cancelled_alarm_falls_back_to_the_highest_that_stands(cad, nature, sent, level):
    fire = cad.respond(nature)
    if sent:
        cad(sent.format(fire))
        cad(f"DISP {fire}")
    cad(f"GA {fire} STRUCT 3")
    assert cad(f"CANREQ {fire} wrong incident").endswith("Alarm 3 is withdrawn.")
    fire.refresh_from_db()
    assert fire.alarm == level


def test_13_a_cancelled_alarm_takes_its_prompts_back_and_a_new_one_raises_them_again(cad):
    def prompts():
        standing = fire.alerts.filter(confirmed_at=None, kind__in=["all_call", "staging"])
        return sorted(standing.values_list("kind", flat=True))

    fire = cad.respond("TREE")
    cad(f"GA {fire} STRUCT 2")
    assert prompts() == ["all_call", "staging"]
    cad(f"CANREQ {fire} wrong incident")
    assert prompts() == []
    cad(f"GA {fire} STRUCT 2")
    assert prompts() == ["all_call", "staging"]


def test_a_second_alarm_that_nobody_dispatches_keeps_raising_an_alert(cad):
    fire = cad.respond("STR1A")
    cad(f"GA {fire} STRUCT 2")
    cad.wait(90)
    [alert] = alerts("waiting", fire)
    assert "Not dispatched after 30 s" in alert.text
    cad(f"CONFIRM {alert.pk}")
    cad.wait(30)
    cad(f"DISP {fire}")
    assert [bool(alert.confirmed_at) for alert in alerts("waiting", fire)] == [True, True]
    assert not fire.timers.filter(kind="waiting", outcome="").exists()


def test_the_time_that_a_call_may_wait_depends_on_its_priority(cad):
    urgent, routine = cad.enter("HOUSE"), cad.enter("LOCK", 5)
    cad.wait(179)
    assert (len(alerts("waiting", urgent)), len(alerts("waiting", routine))) == (1, 0)
    cad.wait(1)
    assert alerts("waiting", routine)


def test_a_cover_does_not_wait_behind_a_second_alarm(cad):
    fire = cad.enter("TREE")
    cad(f"DISP {fire}")
    cad(f"SC {fire} ENG, LAD")
    cad.wait(120)
    assert (assigned(fire), recommended(fire)) == (["E1", "E2"], ["L1", "E3"])
