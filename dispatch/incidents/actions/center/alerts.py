from django.utils import timezone

from dispatch.incidents.models import Alert, Entry
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.entries import record
from dispatch.incidents.steps import phoning
from dispatch.incidents.steps.locking import lock_incident
from dispatch.region.actors import Actor
from dispatch.region.roles import Right


@action
def confirm_alert(actor: Actor, alert: Alert) -> str:
    """Say that an alert was seen and acted on; for an elapsed-time notice, passed to Command."""
    actor.require(Right.WORK)
    incident = lock_incident(alert.incident, closed_too=True) if alert.incident else None
    still_open = Alert.objects.filter(pk=alert.pk, confirmed_at=None)
    if not still_open.update(confirmed_at=timezone.now(), confirmed_by=actor.name):
        return "That alert was already dealt with."
    verb = "Passed to Command" if alert.kind == Alert.Kind.ELAPSED else "Confirmed"
    text = f"{verb}: {alert.text}"
    if incident:
        if alert.cause == Alert.Cause.OFFER:  # To confirm it is to stay on the old channel.
            incident.change(offered_channel=None)
        if alert.kind == Alert.Kind.PHONE:
            phoning.phoned(alert)
        record(incident, actor, Entry.Kind.CONFIRMED, text, unit=alert.unit, code=alert.kind)
    return text
