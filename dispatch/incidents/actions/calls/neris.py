from dispatch.incidents.models import Entry, Incident
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.entries import record
from dispatch.incidents.steps import neris
from dispatch.incidents.steps.locking import lock_incident
from dispatch.region.actors import Actor
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict


@action
def send_to_neris(actor: Actor, incident: Incident) -> str:
    """Send it again, or send one that closed before the connection was turned on."""
    actor.require(Right.SUPERVISE)
    incident = lock_incident(incident, closed_too=True)
    if reason := neris.why_not(incident):
        raise Conflict(f"{incident} cannot go to NERIS. {reason}")
    neris.send(incident, asked=True)
    return record(incident, actor, Entry.Kind.NOTIFIED, f"{incident} is to go to NERIS.").text
