"""The dispatcher's review: send what is recommended, or something else."""

from collections.abc import Sequence

from dispatch.incidents.actions.locking import action, lock_incident
from dispatch.incidents.actions.recommending import recommend
from dispatch.incidents.actions.sending import UnitTaken, send
from dispatch.incidents.finding import find_units
from dispatch.incidents.models import Incident, Request
from dispatch.region.actors import Actor
from dispatch.region.models import Unit
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict


def dispatch(
    actor: Actor, incident: Incident, units: Sequence[Unit] = (), *, reviewed: int | None = None
) -> str:
    """Send the waiting recommendation or, in its place, the named units.

    `reviewed` is the recommendation that the dispatcher had on screen. Whoever loses a unit to
    another dispatcher is refused, and is left a fresh recommendation.
    """
    actor.require(Right.WORK)
    try:
        return _dispatch(actor, incident, units, reviewed)
    except UnitTaken as refusal:
        raise Conflict(f"{refusal}{_recommend_afresh(incident)}") from None


@action
def _dispatch(actor: Actor, incident: Incident, units: Sequence[Unit], reviewed: int | None) -> str:
    incident = lock_incident(incident)
    waiting = set(incident.waiting_requests())
    if reviewed is not None and waiting != set(Request.objects.filter(recommendations=reviewed)):
        # Otherwise an old screen could answer, and so swallow, a second alarm it never showed.
        raise Conflict("Nothing was dispatched: the requests have changed since you looked.")
    recommendation = incident.waiting_recommendation() or recommend(incident, "web")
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


@action
def _recommend_afresh(incident: Incident) -> str:
    fresh = recommend(lock_incident(incident, closed_too=True), "web")
    return f" Now recommended: {fresh}." if fresh else ""
