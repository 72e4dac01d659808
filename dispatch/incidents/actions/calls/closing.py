from django.utils import timezone

from dispatch.incidents.models import Entry, Incident
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.reconcile.ending import finish
from dispatch.incidents.record.entries import checked_text, record
from dispatch.incidents.steps.leaving import release
from dispatch.incidents.steps.locking import lock_incident, lock_units, require_unmerged
from dispatch.incidents.steps.requesting import request_plan
from dispatch.incidents.steps.scheduling import schedule
from dispatch.region.actors import Actor
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict


@action
def close(actor: Actor, incident: Incident, disposition: str = "") -> str:
    """Close an incident, releasing any units that are still on it."""
    actor.require(Right.WORK)
    disposition = checked_text(disposition, "disposition", 200, required=False)
    incident = lock_incident(incident, closed_too=True)
    require_unmerged(incident)
    if incident.is_closed:
        raise Conflict(f"{incident} is already closed.")
    units = [assignment.unit for assignment in incident.assigned()]
    for state in lock_units(units, holding=incident):
        release(state, actor)
    return finish(incident, actor, disposition or incident.disposition)


@action
def reopen(actor: Actor, incident: Incident) -> str:
    actor.require(Right.WORK)
    incident = lock_incident(incident, closed_too=True)
    if not incident.is_closed:
        raise Conflict(f"{incident} is not closed.")
    incident.change(
        state=Incident.State.PENDING,
        closed_at=None,
        disposition="",
        status=None,
        channel=None,
        merged_into=None,
    )
    incident.requests.filter(ended=False).update(ended=True)  # Those units have gone home.
    entry = record(incident, actor, Entry.Kind.REOPENED, f"{incident} reopened.")
    if incident.due_at and incident.due_at > timezone.now():
        return f"{entry.text} {schedule(incident, actor, incident.due_at)}"
    request_plan(incident, actor)
    return entry.text
