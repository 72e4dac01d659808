"""The dispatcher's review: send what is recommended, or something else."""

from collections.abc import Sequence
from datetime import timedelta

from django.utils import timezone

from dispatch.incidents.actions.locking import action, lock_incident
from dispatch.incidents.actions.recommending import recommend
from dispatch.incidents.actions.sending import UnitTaken, send
from dispatch.incidents.finding import find_units
from dispatch.incidents.models import Incident, Recommendation, Request, Timer
from dispatch.memo.queries import compiled
from dispatch.region.actors import Actor
from dispatch.region.models import Unit
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict

# Two sweeps. Before that, whoever lost a unit lost a race, and is told so.
PUT_OFF = timedelta(seconds=0.5)


class Superseded(Conflict):
    """The recommendation on the dispatcher's screen is no longer the one that waits."""


def dispatch(
    actor: Actor, incident: Incident, units: Sequence[Unit] = (), *, reviewed: int | None = None
) -> str:
    """Send the waiting recommendation or, in its place, the named units.

    `reviewed` is the recommendation that the dispatcher had on screen. If it has changed since, or
    another dispatcher took a unit first, they are refused and left a fresh recommendation.
    """
    actor.require(Right.WORK)
    try:
        return _dispatch(actor, incident, units, reviewed)
    except (UnitTaken, Superseded) as refusal:
        raise Conflict(f"{refusal}{_recommend_afresh(incident)}") from None


@action
def _dispatch(actor: Actor, incident: Incident, units: Sequence[Unit], reviewed: int | None) -> str:
    incident = lock_incident(incident)
    waiting = set(incident.waiting_requests())
    if reviewed is not None and waiting != set(Request.objects.filter(recommendations=reviewed)):
        # Otherwise an old screen could answer, and so swallow, a second alarm it never showed.
        raise Conflict("Nothing was dispatched: the requests have changed since you looked.")
    recommendation = _current_recommendation(incident)
    if reviewed and waiting and not _still_stands(reviewed, recommendation):
        raise Superseded("Nothing was dispatched: the recommendation has changed since you looked.")
    if units:
        if recommendation is None:
            incident.waiting_requests().update(state=Request.State.DISPATCHED)
        return send(incident, actor, units, recommendation)
    if recommendation and recommendation.units:
        return send(incident, actor, find_units(recommendation.call_signs), recommendation)
    if waiting and not incident.waiting_requests().exists():
        return incident.entries.filter(kind__in=["dispatch", "recommendation"]).latest("seq").text
    if not waiting:
        raise Conflict(f"No recommendation is waiting on {incident}. Name the units to send.")
    if incident.point is None:
        raise Conflict(f"{incident} has no location yet. Place it, or name the units to send.")
    raise Conflict(f"No unit is recommended for {incident}. Name the units to send.")


def _current_recommendation(incident: Incident) -> Recommendation | None:
    """A refresh that the sweeps have put off is done now, so a backlog changes nobody's units."""
    refreshes = compiled(Timer).filter(incident=incident, kind=Timer.Kind.REFRESH, outcome="")
    if refreshes.filter(due_at__lt=timezone.now() - PUT_OFF).exists():
        return recommend(incident, "web")
    return incident.waiting_recommendation() or recommend(incident, "web")


def _still_stands(reviewed: int, current: Recommendation | None) -> bool:
    seen = Recommendation.objects.get(pk=reviewed)
    return current is not None and (
        (set(seen.call_signs), seen.shortfall) == (set(current.call_signs), current.shortfall)
    )


@action
def _recommend_afresh(incident: Incident) -> str:
    fresh = recommend(lock_incident(incident, closed_too=True), "web")
    return f" Now recommended: {fresh}." if fresh else ""
