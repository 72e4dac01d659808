from collections import defaultdict
from datetime import timedelta
from itertools import pairwise

from django.utils import timezone

from dispatch.exchange.schematic import ground
from dispatch.incidents.models import (
    Alert,
    Assignment,
    Entry,
    Incident,
    Recommendation,
    Timer,
    UnitLog,
    UnitState,
)
from dispatch.incidents.record import chain
from dispatch.region.actors import SYSTEM
from dispatch.review.preview.sending import Comparison
from dispatch.review.preview.setup import Setup
from dispatch.review.replay import replay
from dispatch.review.search import search
from dispatch.review.search.lists import LISTS
from dispatch.training.history import simulate_history


def test_two_weeks_fill_every_list_and_leave_the_center_at_rest(phoenix):
    ground.lay()
    simulate_history()
    now = timezone.now()

    assert [name for name in LISTS if not search(SYSTEM, {"list": name}).exists()] == []
    assert set(Incident.objects.values_list("origin", "state")) == {("simulated", "closed")}
    assert now - Incident.objects.earliest("received_at").received_at > timedelta(days=13)
    assert not Incident.objects.filter(closed_at=None).exists()
    assert Entry.objects.latest("at").at <= UnitLog.objects.latest("at").at < now

    last_logged = UnitLog.objects.order_by("unit_id", "-at").distinct("unit_id")
    assert {log.status for log in last_logged} == {"in_quarters"}
    assert {state.status for state in UnitState.objects.all()} == {"in_quarters"}
    assert not Timer.objects.exists()
    assert not Alert.objects.filter(confirmed_at=None).exists()

    by_crew = defaultdict(list)
    for run in Assignment.objects.select_related("unit").order_by("dispatched_at"):
        by_crew[run.unit.crew or run.unit].append(run)
    for runs in by_crew.values():
        assert all(one.cleared_at <= other.dispatched_at for one, other in pairwise(runs))


def test_it_is_sealed_and_a_replay_picks_the_same_units(phoenix):
    simulate_history(days=2)
    now, setup = timezone.now(), Setup()

    assert not any(chain.verify(incident) for incident in Incident.objects.all())
    first = Recommendation.objects.order_by("incident_id", "computed_at").distinct("incident_id")
    recommended = {each.incident_id: set(each.call_signs) for each in first}
    replayed = {}
    for call, moment in replay(now - timedelta(days=4), now):
        today, _ = Comparison(setup, setup).outcomes(call, (call.latitude, call.longitude), moment)
        replayed[call.pk] = {pick.unit for pick in today.selection.picks}
    assert len(replayed) > 25
    assert replayed == recommended
