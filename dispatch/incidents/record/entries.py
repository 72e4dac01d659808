"""Writing an incident's history."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import TypedDict, Unpack

from django.utils import timezone

from dispatch.incidents.models import Alert, Entry, Incident
from dispatch.incidents.models.history import EntryData
from dispatch.incidents.record import chain, unsealed
from dispatch.incidents.record.changes import changes
from dispatch.logs.context import note_incident
from dispatch.plans.models import IncidentStatus, Milestone
from dispatch.region.actors import Actor
from dispatch.region.models import Unit
from dispatch.rules.errors import NotUnderstood

TEXT_LIMIT = 2000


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
        changes().note(incident, entries)
        unsealed.carry(incident, entries)
    return chain.append_all(entries)
