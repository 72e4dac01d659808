from datetime import timedelta

import pytest
from django.db import IntegrityError, transaction
from django.utils import timezone

from dispatch.incidents.actions.sending.dispatching import dispatch
from dispatch.incidents.actions.units.unit_statuses import report_position
from dispatch.incidents.finding import find_unit
from dispatch.incidents.models import Assignment, UnitLog
from dispatch.incidents.scripts import voice_script
from dispatch.rules.errors import Conflict
from tests.builders import north
from tests.desk import alerts, assigned, history, recommended, state, status


def test_dispatch_commits_the_units_and_gives_a_channel(cad):
    fire = cad.enter("HOUSE")
    assert cad(f"DISP {fire}") == "Dispatched E1, L1, BC1, E2 on channel A2."
    assert (state(fire), status("E2"), recommended(fire)) == ("active", "dispatched", None)
    assert voice_script(fire).startswith("E1, L1, BC1, E2, channel A2, House fire")


def test_incidents_spread_over_their_own_jurisdictions_pool(cad):
    channels = [cad.respond("TREE", miles).channel.code for miles in (0, 0, 0, 9)]
    assert channels == ["A2", "A3", "A2", "A7"]


def test_an_override_keeps_both_lists_and_seats_the_swapped_unit(cad):
    fire = cad.enter("HOUSE")
    cad(f"DISP {fire} E1 E2 BC1 L7")
    assert history(fire, "override") == [
        "Override. Recommended: E1, L1, BC1, E2. Sent: E1, E2, BC1, L7."
    ]
    assert fire.assigned().get(unit__code="L7").fills == ["LAD"]


def test_a_shortfall_is_never_dropped(cad):
    cad("UNAV BC1 30 meeting")
    cad("UNAV BC7 30 meeting")
    fire = cad.enter("HOUSE")
    assert fire.waiting_recommendation().shortfall == ["BC"]
    assert "short of: BC" in cad(f"DISP {fire}")
    assert alerts("shortfall", fire)


def test_the_loser_of_a_unit_is_refused_and_given_a_fresh_recommendation(cad):
    first, second = cad.enter("TREE"), cad.enter("TREE")
    dispatch(cad.actor, first)
    with pytest.raises(Conflict, match=f"E1 is dispatched on {first}. Now recommended: E2"):
        dispatch(cad.actor, second)
    assert (assigned(second), recommended(second)) == ([], ["E2"])


def test_a_busy_unit_keeps_its_status_on_its_first_call(cad):
    first = cad.respond("TREE")
    cad("ONS E1")
    second = cad.enter("TREE")
    with pytest.raises(Conflict):
        cad(f"DISP {second} E1 E2")
    assert (assigned(first), status("E1"), status("E2")) == (["E1"], "on_scene", "in_quarters")


def test_a_waiting_recommendation_follows_units_taken_and_freed(cad):
    waiting = cad.enter("TREE")
    cad.respond("TREE")
    assert recommended(waiting) == ["E2"]
    cad("AOR E1")
    assert recommended(waiting) == ["E1"]


def test_a_second_press_of_dispatch_sends_nothing_more(cad):
    fire = cad.enter("TREE")
    cad(f"DISP {fire}")
    with pytest.raises(Conflict, match="No recommendation is waiting"):
        cad(f"DISP {fire}")


def test_a_fresh_position_counts_and_a_stale_one_does_not(cad):
    report_position(cad.actor, find_unit("E9"), **north(0.1))
    assert recommended(cad.enter("TREE")) == ["E9"]
    cad.clock.shift(timedelta(seconds=121))
    assert recommended(cad.enter("TREE")) == ["E1"]


def test_a_retired_unit_is_neither_recommended_nor_sent(cad):
    engine = find_unit("E1")
    engine.retired = True
    engine.save()
    fire = cad.enter("TREE")
    assert recommended(fire) == ["E2"]
    with pytest.raises(Conflict, match="E1 is retired"):
        cad(f"DISP {fire} E1")


def test_the_database_allows_one_open_assignment_per_unit(cad):
    cad.respond("TREE")
    engine, other = find_unit("E1"), cad.enter("TREE")
    with pytest.raises(IntegrityError, match="one_incident_per_unit"):
        Assignment.objects.create(
            incident=other, unit=engine, station=engine.station, dispatched_at=timezone.now()
        )


def test_the_database_refuses_to_rewrite_the_record(cad):
    fire = cad.respond("TREE")
    for rows in (fire.entries.all(), UnitLog.objects.all()):
        with pytest.raises(IntegrityError, match="permanent record"), transaction.atomic():
            rows.update(text="")
        with pytest.raises(IntegrityError, match="permanent record"), transaction.atomic():
            rows.delete()
