"""Word for someone outside the center, at a dispatcher's request."""

from dispatch.incidents.models import Incident
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.entries import checked_text
from dispatch.incidents.steps.locking import lock_incident
from dispatch.incidents.steps.notifying import notify
from dispatch.region.actors import Actor
from dispatch.region.roles import Right

MESSAGE_LIMIT = 500


@action
def notify_by_hand(
    actor: Actor, incident: Incident, role: str, text: str = "", *, urgent: bool = True
) -> str:
    actor.require(Right.WORK)
    text = checked_text(text, "message", MESSAGE_LIMIT, required=False)
    incident = lock_incident(incident)
    text = text or f"{incident.nature.description}, {incident.location}."
    notice = notify(role, text, incident=incident, urgent=urgent, actor=actor)
    if notice.held:
        return f"The notification for {notice.addressee} is held until Condition One."
    if incident.is_simulated:
        return f"Logged. Nothing is sent to {notice.addressee}, because {incident} is simulated."
    if going := ", ".join(map(str, notice.deliveries.order_by("id"))):
        return f"Notifying {notice.addressee} by {going}."
    return f"Logged. No e-mail or webhook is set up for {notice.addressee}: call them."
