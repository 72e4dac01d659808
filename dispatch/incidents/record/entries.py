"""Writing an incident's history."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import datetime
from typing import TypedDict, Unpack

from django.utils import timezone

from dispatch.incidents.models import Alert, Entry, Incident
from dispatch.incidents.models.history import EntryData
from dispatch.incidents.record import chain
from dispatch.logs.context import note_incident
from dispatch.plans.models import IncidentStatus, Milestone
from dispatch.region.actors import Actor
from dispatch.region.models import Unit
from dispatch.rules.errors import NotUnderstood

TEXT_LIMIT = 2000

# By key. The value is the incident as it now stands, or None if it must be read again.
_written: ContextVar[dict[int, Incident | None]] = ContextVar("written")


@contextmanager
def noting_written() -> Iterator[bool]:
    """Collects the incidents whose history grows. Yields False inside another such block."""
    if (outer := _written.get(None)) is not None:
        try:
            yield False
        finally:
            # The inner block has copies of its own, and may be rolled back alone.
            outer.update(dict.fromkeys(outer))
        return
    token = _written.set({})
    try:
        yield True
    finally:
        _written.reset(token)


def unreconciled() -> dict[int, Incident | None]:
    """Every change is on the record, so these are the incidents that have changed."""
    return _written.get({})


def checked_text(text: str, what: str, limit: int = TEXT_LIMIT, *, required: bool = True) -> str:
    text = text.strip()
    if required and not text:
        raise NotUnderstood(f"The {what} is missing.")
    if len(text) > limit:
        raise NotUnderstood(f"The {what} is longer than {limit} characters.")
    return text


class Details(TypedDict, total=False):
    """The further fields of an entry."""

    at: datetime
    code: str
    unit: Unit | None
    milestone: Milestone
    status: IncidentStatus
    personal: str
    data: EntryData | Mapping[str, str | int | None]
    strikes: Entry


def record(
    incident: Incident,
    actor: Actor,
    kind: Entry.Kind | Alert.Kind,
    text: str,
    **details: Unpack[Details],
) -> Entry:
    """Append to the history of a locked incident."""
    [entry] = record_all(incident, [new_entry(incident, actor, kind, text, **details)])
    return entry


def new_entry(
    incident: Incident, actor: Actor, kind: str, text: str, **details: Unpack[Details]
) -> Entry:
    now = timezone.now()
    fields = {"at": now, **details}
    return Entry(
        incident=incident, recorded_at=now, kind=kind, actor=actor.name, text=text, **fields
    )


def record_all(incident: Incident, entries: Sequence[Entry]) -> list[Entry]:
    note_incident(incident.number)
    if entries:
        written = unreconciled()
        # Where two copies were written through, neither need know the other's changes.
        written[incident.pk] = incident if written.get(incident.pk, incident) is incident else None
    return chain.append_all(entries)
