"""Sends the deliveries that are due. The row stays claimed until its outcome is known."""

import logging
import time
from datetime import timedelta
from http.client import HTTPException

from django.db import transaction
from django.utils import timezone

from dispatch.connections.transports import transport_for
from dispatch.incidents.advisory import Lock
from dispatch.incidents.conditions import on_condition_two
from dispatch.incidents.models import Alert, Delivery, Entry, Incident
from dispatch.incidents.record.alerts import raise_alert, withdraw
from dispatch.incidents.record.entries import record
from dispatch.incidents.steps.locking import lock_incident
from dispatch.region.actors import SYSTEM
from dispatch.rules.errors import Refused

logger = logging.getLogger(__name__)

RETRY_SECONDS = (10, 30, 60, 120, 300, 600)
TURN_SECONDS = 5
CAUSE_LIMIT = 200


def send_due() -> int:
    """Take a short turn at sending. Returns how many attempts were made."""
    attempts, end = 0, time.monotonic() + TURN_SECONDS
    while time.monotonic() < end and _attempt_next():
        attempts += 1
    return attempts


@transaction.atomic
def _attempt_next() -> bool:
    # One sender at a time, so that hanging servers never hold more than one worker process.
    if not Lock.SENDING.take_if_free():
        return False
    due = Delivery.objects.filter(outcome="", due_at__lte=timezone.now())
    if on_condition_two():
        due = due.filter(urgent=True)
    # First attempts first: news must not queue behind a server that is known to be failing.
    due = due.order_by("attempts", "due_at", "id")
    delivery = due.select_for_update(skip_locked=True, of=["self"]).first()
    if delivery is None:
        return False
    cause = _try_to_send(delivery)
    incident = delivery.incident
    incident = lock_incident(incident, closed_too=True) if incident else None
    delivery.change(attempts=delivery.attempts + 1, error=cause)
    if cause:
        _failed(delivery, incident)
    else:
        _sent(delivery, incident)
    return True


def _try_to_send(delivery: Delivery) -> str:
    """Why it failed, or nothing. The address is read afresh, so a correction reaches a retry."""
    transport = transport_for(delivery.means)
    try:
        delivery.change(result=transport.send(transport.prepare(delivery)) or {})
    except Exception as error:
        if not isinstance(error, Refused | OSError | HTTPException):
            logger.exception("Delivery %s failed", delivery.pk)
        words = "".join(filter(str.isprintable, getattr(error, "strerror", None) or str(error)))
        return f"{words[:CAUSE_LIMIT].rstrip('.') or type(error).__name__}."
    return ""


def _sent(delivery: Delivery, incident: Incident | None) -> None:
    delivery.change(outcome=Delivery.Outcome.SENT, ended_at=timezone.now())
    withdraw(Alert.objects.filter(pk=delivery.alert_id or 0))
    transport_for(delivery.means).delivered(delivery)
    if incident and (notice := delivery.notification):
        text = f"Notified {notice.addressee} by {delivery}."
        record(incident, SYSTEM, Entry.Kind.NOTIFIED, text, unit=notice.unit, code=notice.role)


def _failed(delivery: Delivery, incident: Incident | None) -> None:
    if delivery.attempts > len(RETRY_SECONDS):
        delivery.change(outcome=Delivery.Outcome.FAILED, ended_at=timezone.now())
        _tell_tro(delivery, incident, f"Gave up after {delivery.attempts} attempts.")
        return
    pause = timedelta(seconds=RETRY_SECONDS[delivery.attempts - 1])
    delivery.change(due_at=timezone.now() + pause)
    if delivery.attempts == 1:
        _tell_tro(delivery, incident, "It will be tried again.")


def _tell_tro(delivery: Delivery, incident: Incident | None, next_step: str) -> None:
    if not (notice := delivery.notification):
        return
    text = (
        f"The {delivery} failed. {delivery.error} {next_step}"
        f" Tell {notice.addressee} another way: {notice.text}"
    )
    withdraw(Alert.objects.filter(pk=delivery.alert_id or 0))
    delivery.change(alert=raise_alert(Alert.Kind.UNDELIVERED, text, incident, notice.unit))
