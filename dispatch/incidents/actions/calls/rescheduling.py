"""A scheduled call is wanted at another time, or now."""

from django.utils import timezone

from dispatch.incidents.actions.calls.changing import what_follows
from dispatch.incidents.models import Incident
from dispatch.incidents.recommend.account import Account
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.steps import scheduling
from dispatch.incidents.steps.locking import lock_incident
from dispatch.incidents.steps.requesting import retire
from dispatch.region.actors import Actor
from dispatch.region.roles import Right
from dispatch.rules.clock_times import read_coming_time
from dispatch.rules.errors import Conflict


@action
def reschedule(actor: Actor, incident: Incident, due_at: str) -> str:
    """`due_at` is a time as typed, or NOW. One that has come due can be put off until units go."""
    actor.require(Right.WORK)
    incident = lock_incident(incident)
    if incident.due_at is None:
        raise Conflict(f"{incident} was not entered as a scheduled call.")
    if due_at.strip().upper() == "NOW":
        if not incident.scheduled:
            raise Conflict(f"{incident} has already started.")
        started = scheduling.start_early(incident, actor, automatic=incident.immediate)
        return started + what_follows(incident)
    if incident.assignments.exists():
        raise Conflict(f"Units have been sent to {incident}. Close it, and schedule another call.")
    moment = read_coming_time(due_at, incident.jurisdiction.policy.tzinfo, timezone.now())
    scheduling.require_ahead(moment)
    standing = [each for each in Account.of(incident).requests if not each.ended]
    retire(incident, actor, standing, "the call was put off.")
    return scheduling.schedule(incident, actor, moment)
