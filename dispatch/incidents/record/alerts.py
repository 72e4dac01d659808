"""Raising an alert on the consoles, and taking one back."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from django.db.models import QuerySet
from django.utils import timezone

from dispatch.incidents.models import Alert, Entry, Incident, Request
from dispatch.incidents.record.entries import record
from dispatch.region.actors import SYSTEM, Actor
from dispatch.region.models import Unit
from dispatch.rules.schedules import duration

LATE = timedelta(seconds=2)


def raise_alert(
    kind: Alert.Kind,
    text: str,
    incident: Incident | None = None,
    unit: Unit | None = None,
    due_at: datetime | None = None,
    *,
    actor: Actor = SYSTEM,
    code: str = "",
    request: Request | None = None,
    entry: Entry | None = None,
) -> Alert:
    """An alert on the consoles and, on an incident, the same words in its history."""
    now = timezone.now()
    if due_at and now - due_at > LATE:
        text += f" (This alert is {duration((now - due_at).total_seconds())} late.)"
    if incident:
        record(incident, actor, kind, text, unit=unit, code=code)
    alert = Alert(
        kind=kind.value,
        incident=incident,
        unit=unit,
        due_at=due_at or now,
        at=now,
        text=text,
        cause=code,
        request=request,
        entry=entry,
    )
    alert.save()
    return alert


def relay(
    incident: Incident,
    text: str,
    topic: str = "",
    *,
    to: Sequence[Unit] | None = None,
    entry: Entry | None = None,
) -> None:
    """Ask the TRO to tell the units. It takes the place of older word on the same `topic`."""
    units = [assignment.unit for assignment in incident.assigned()] if to is None else to
    if topic:
        withdraw(incident.alerts.filter(kind=Alert.Kind.UPDATE, cause=topic))
    if units:
        text = f"Relay to {', '.join(map(str, units))}: {text}"
        raise_alert(Alert.Kind.UPDATE, text, incident, code=topic, entry=entry)


def withdraw(alerts: QuerySet[Alert]) -> None:
    """Take alerts that events have overtaken off the consoles."""
    alerts.filter(confirmed_at=None).update(confirmed_at=timezone.now(), confirmed_by=SYSTEM.name)
