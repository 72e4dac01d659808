"""Putting a message in the outbox. `dispatch.connections` sends it."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any

from celery import current_app
from django.db import transaction
from django.utils import timezone

from dispatch.incidents.models import Delivery, Incident
from dispatch.region.models import Unit

log = logging.getLogger(__name__)


def new_delivery(
    means: str,
    *,
    lane: str,
    receiver: str,
    topic: str,
    payload: Mapping[str, Any],
    incident: Incident | None = None,
    units: Iterable[Unit | str] = (),
    expires_at: datetime | None = None,
    urgent: bool = True,
) -> Delivery:
    """Unsaved, for `queue_all`. The payload is stored, so it holds no secret.

    If it names `units` and does not arrive, the dispatcher is told to raise them by radio.
    """
    return Delivery(
        means=means,
        lane=lane,
        receiver=receiver[:200],
        topic=Delivery.Topic(topic).value,
        payload=dict(payload),
        incident=incident,
        units=[unit if isinstance(unit, str) else unit.code for unit in units],
        expires_at=expires_at,
        urgent=urgent,
        due_at=timezone.now(),
    )


def queue(means: str, **details: Any) -> Delivery | None:
    """One delivery, with the arguments of `new_delivery`. None for a simulated call."""
    return next(iter(queue_all([new_delivery(means, **details)])), None)


def queue_all(deliveries: Sequence[Delivery]) -> list[Delivery]:
    """Write them in the caller's transaction, in one query. A simulated call's are left out."""
    real = [each for each in deliveries if not (each.incident and each.incident.is_simulated)]
    if real:
        Delivery.objects.bulk_create(real)
        transaction.on_commit(_wake_sender)
    return real


def end_pause(lane: str) -> None:
    """Its receiver has been edited, so what failed may now go."""

    def make_due() -> None:
        now = timezone.now()
        if Delivery.objects.filter(lane=lane, outcome="", due_at__gt=now).update(due_at=now):
            _wake_sender()

    # Afterwards, so that a long import holds no delivery's lock.
    transaction.on_commit(make_due, robust=True)


def _wake_sender() -> None:
    try:
        current_app.send_task("dispatch.incidents.tasks.send_notifications", retry=False, expires=2)
    except Exception as error:  # The rows are committed, and a sweep will find them.
        log.warning("Could not wake a sender: %s", error)
