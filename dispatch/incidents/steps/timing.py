"""The steps that set and cancel timers."""

import logging
from collections.abc import Iterable
from datetime import timedelta
from functools import partial
from typing import Any

from celery import current_app
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from dispatch.incidents.models import Assignment, Incident, Timer
from dispatch.region.policy import Policy
from dispatch.region.roster import roster
from dispatch.rules.schedules import ack_offsets
from dispatch.rules.statuses import UnitStatus

logger = logging.getLogger(__name__)

CHASE = (Timer.Kind.ACK_REQUEST, Timer.Kind.COVER, Timer.Kind.NO_CONTACT)
RECOMMENDING = (Timer.Kind.RECOMMEND, Timer.Kind.REFRESH)


def cancel(timers: QuerySet[Timer]) -> int:
    return timers.filter(outcome="").update(
        outcome=Timer.Outcome.CANCELLED, ended_at=timezone.now()
    )


def assignment_timer(
    assignment: Assignment, kind: Timer.Kind, after_dispatch: float, **policy: Any
) -> Timer:
    return Timer(
        kind=kind,
        due_at=assignment.sent_at + timedelta(seconds=after_dispatch),
        incident_id=assignment.incident_id,
        assignment=assignment,
        unit_id=assignment.unit_id,
        policy=policy,
    )


def start_chase(assignments: Iterable[Assignment], policy: Policy, after: float = 0) -> None:
    """Set every step now, so that a step that fails cannot lose those after it."""
    posts, timers = roster().posts, []
    for each in assignments:
        # A station's own timers are for its own crews, and not for one that has moved up.
        at_home = each.station_id == each.unit.station_id
        times = (posts[each.station_id].chase if at_home else None) or policy
        offsets = ack_offsets(times.ack_seconds, times.ack_attempts, times.cover_seconds)
        last_chance = abs(times.no_contact_seconds - times.cover_seconds)
        step = partial(assignment_timer, each)
        timers += [
            *(
                step(Timer.Kind.ACK_REQUEST, after + offset, attempt=attempt, attempts=len(offsets))
                for attempt, offset in enumerate(offsets, start=1)
            ),
            step(Timer.Kind.COVER, after + times.cover_seconds, mode=policy.cover_mode),
            step(Timer.Kind.NO_CONTACT, after + times.no_contact_seconds, interval=last_chance),
        ]
    Timer.objects.bulk_create(timers)


def order_recommendation(incident: Incident) -> None:
    incident.timers.create(kind=Timer.Kind.RECOMMEND, due_at=timezone.now())
    transaction.on_commit(partial(_wake_worker, incident.pk))


def _wake_worker(incident_id: int) -> None:
    try:
        current_app.send_task(
            "dispatch.incidents.tasks.recommend", [incident_id], retry=False, expires=30
        )
    except Exception as error:  # The row is committed, and a sweep will find it.
        logger.warning("Could not wake a worker: %s", error)


def watch_hospital(assignment: Assignment, status: UnitStatus) -> None:
    cancel(assignment.timers.filter(kind=Timer.Kind.LONG_TRANSFER))
    if status == UnitStatus.AT_DESTINATION:
        seconds = assignment.incident.jurisdiction.policy.hospital_seconds
        arrivals = assignment.incident.entries.standing().filter(unit=assignment.unit, code=status)
        latest = arrivals.values_list("at", flat=True).last() or assignment.at_destination_at
        arrived = (latest or timezone.now()) - assignment.sent_at
        after = arrived.total_seconds() + seconds
        assignment_timer(assignment, Timer.Kind.LONG_TRANSFER, after, seconds=seconds).save()
