"""The steps that write history, the unit log and alerts."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from dispatch.incidents import chain
from dispatch.incidents.models import Alert, Entry, Incident, Request, UnitLog, UnitState
from dispatch.logs.context import note_incident
from dispatch.region.actors import SYSTEM, Actor
from dispatch.region.models import Unit
from dispatch.rules.errors import NotUnderstood
from dispatch.rules.schedules import duration
from dispatch.rules.statuses import AVAILABLE, UnitStatus

LATE = timedelta(seconds=2)
TEXT_LIMIT = 2000

_written: ContextVar[set[int]] = ContextVar("written")


@contextmanager
def noting_written() -> Iterator[bool]:
    """Collects the incidents whose history grows. Yields False inside another such block."""
    if _written.get(None) is not None:
        yield False
        return
    token = _written.set(set())
    try:
        yield True
    finally:
        _written.reset(token)


def unreconciled() -> set[int]:
    """Every change is on the record, so these are the incidents that have changed."""
    return _written.get(set())


def checked_text(text: str, what: str, limit: int = TEXT_LIMIT, *, required: bool = True) -> str:
    text = text.strip()
    if required and not text:
        raise NotUnderstood(f"The {what} is missing.")
    if len(text) > limit:
        raise NotUnderstood(f"The {what} is longer than {limit} characters.")
    return text


def record(
    incident: Incident,
    actor: Actor,
    kind: str,
    text: str,
    *,
    at: datetime | None = None,
    **details: Any,
) -> Entry:
    """Append to the history of a locked incident. `details` are further fields of `Entry`."""
    note_incident(incident.number)
    unreconciled().add(incident.pk)
    now = timezone.now()
    entry = Entry(
        incident=incident,
        at=at or now,
        recorded_at=now,
        kind=kind,
        actor=actor.name,
        text=text,
        **details,
    )
    return chain.append(entry)


def move_status(
    state: UnitState, actor: Actor, status: UnitStatus, text: str, **changes: Any
) -> None:
    """The only place where a unit's status changes, so that none escapes the log."""
    left = state.assignment
    if (state.status in AVAILABLE) != (status in AVAILABLE) or "moved_to" in changes:
        _check_coverage_on_commit()
    changes = {"reason": "", "expected_back_at": None, "crew_on": None} | changes
    state.change(status=status.value, since=timezone.now(), **changes)
    assignment = state.assignment or left
    log_unit(state, actor, text, assignment.incident_id if assignment else None)


def _check_coverage_on_commit() -> None:
    """Once for a transaction, however many units it moves. A failure is left to the sweep."""
    # Imported here because that step raises its alert through this module.
    from dispatch.incidents.actions.low_coverage import check_coverage

    if all(check_coverage not in queued for queued in transaction.get_connection().run_on_commit):
        transaction.on_commit(check_coverage, robust=True)


def log_unit(state: UnitState, actor: Actor, text: str, incident_id: int | None = None) -> None:
    line = UnitLog(
        unit_id=state.unit_id,
        at=timezone.now(),
        status=state.status,
        station_id=state.station_id,
        incident_id=incident_id,
        actor=actor.name,
        text=text,
    )
    line.save()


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
        record(incident, actor, kind.value, text, unit=unit, code=code)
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
