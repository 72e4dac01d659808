"""Notifications: an alert on the consoles, and a delivery to each address set up for the role."""

from django.db import transaction
from django.utils import timezone

from dispatch.incidents.conditions import on_condition_two
from dispatch.incidents.models import Alert, Delivery, Entry, Incident, Notification
from dispatch.incidents.record.alerts import raise_alert
from dispatch.incidents.record.entries import record
from dispatch.incidents.steps.delivering import queue_all
from dispatch.region.actors import SYSTEM, Actor
from dispatch.region.models import Jurisdiction, Recipient, Unit


def notify(
    role: str,
    text: str,
    *,
    incident: Incident | None = None,
    unit: Unit | None = None,
    jurisdiction: Jurisdiction | None = None,
    urgent: bool = True,
    alert: bool = True,
    actor: Actor = SYSTEM,
) -> Notification:
    """A step: the incident is locked. `text` leaves the center, so it holds no personal details.

    Pass `alert=False` when an alert of the caller's own already tells the consoles.
    """
    concerned = unit or _leading_unit(incident)
    if jurisdiction is None:
        # A chief answers for the battalion's units wherever they are sent.
        if incident and not (concerned and role == Recipient.Role.BATTALION_CHIEF):
            jurisdiction = incident.jurisdiction
        else:
            jurisdiction = concerned.station.jurisdiction if concerned else Jurisdiction.linked()[0]
    notification = Notification.objects.create(
        role=Recipient.Role(role).value,
        text=f"Simulated: {text}" if incident and incident.is_simulated else text,
        at=timezone.now(),
        actor=actor.name,
        jurisdiction=jurisdiction,
        battalion=concerned.station.battalion if concerned else "",
        incident=incident,
        unit=unit,
        urgent=urgent,
        alerts=alert,
        held=not urgent and on_condition_two(),
    )
    if not notification.held:
        _issue(notification, actor)
    elif incident:
        words = f"Held until Condition One, for {notification.addressee}: {text}"
        record(incident, actor, Entry.Kind.NOTIFY_HELD, words, unit=unit, code=notification.role)
    return notification


def _leading_unit(incident: Incident | None) -> Unit | None:
    """Command, else the first unit assigned. Its battalion is the incident's."""
    if incident is None:
        return None
    if incident.command_unit:
        return incident.command_unit
    first = incident.assigned().first()
    return first.unit if first else None


def _issue(notice: Notification, actor: Actor) -> None:
    serving = Recipient.serving(notice.role, notice.jurisdiction, notice.battalion)
    deliveries = queue_all(
        [
            _delivery(notice, recipient, means)
            for recipient in serving
            for means in Delivery.Means.values
            if getattr(recipient, means)
        ]
    )
    if notice.alerts:
        text = f"Notify {notice.addressee}: {notice.text}"
        if deliveries:
            text += f" (Also going by {', '.join(map(str, deliveries))}.)"
        kind = Alert.Kind.NOTIFY
        raise_alert(kind, text, notice.incident, notice.unit, actor=actor, code=notice.role)


def _delivery(notice: Notification, recipient: Recipient, means: str) -> Delivery:
    return Delivery(
        notification=notice,
        recipient=recipient,
        means=means,
        lane=f"{means}:{recipient.pk}",
        receiver=recipient.name,
        topic=Delivery.Topic.NOTIFICATION,
        incident=notice.incident,
        urgent=notice.urgent,
        due_at=timezone.now(),
    )


def release_held() -> None:
    """Issue what Condition Two held, each in its own transaction. A busy incident's waits."""
    held = Notification.objects.filter(held=True).order_by("id")
    if not held.exists() or on_condition_two():
        return
    for notice in held:
        with transaction.atomic():
            free = Incident.objects.select_for_update(no_key=True, skip_locked=True)
            if notice.incident_id and not free.filter(pk=notice.incident_id).first():
                continue
            if held.filter(pk=notice.pk).update(held=False):
                _issue(notice, Actor(notice.actor))
