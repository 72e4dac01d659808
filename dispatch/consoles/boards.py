"""What the consoles list. Each costs the same few queries, however many rows it has.

A list is read in two steps, its keys and then each incident's part, so that a change to one
incident leaves the rest in `memory`.
"""

from collections.abc import Collection, Iterable, Mapping
from copy import copy
from dataclasses import dataclass
from typing import Any, TypeVar

from django.db.models import QuerySet
from django.db.models.functions import Coalesce

from dispatch.incidents import scripts
from dispatch.incidents.models import Alert, Announcement, Assignment, Incident, Request, UnitState
from dispatch.incidents.record import access
from dispatch.live.changes import EMERGENCY, MOVE
from dispatch.live.memory import changes_only_with, remembered, remembered_by_incident
from dispatch.region.actors import Actor
from dispatch.rules.urgency import most_urgent_first

Row = TypeVar("Row", Alert, Announcement, Assignment, Request)

INCIDENT_DETAILS = (
    "nature",
    "jurisdiction",
    "channel",
    "status",
    "command_unit",
    "offered_channel",
)


def incidents(actor: Actor) -> QuerySet[Incident]:
    return access.visible_incidents(actor).select_related(*INCIDENT_DETAILS)


def with_calls(states: QuerySet[UnitState]) -> QuerySet[UnitState]:
    calls = (f"assignment__incident__{detail}" for detail in INCIDENT_DETAILS)
    return states.select_related("unit__station", *calls).order_by("unit_id")


@remembered_by_incident
def calls(ids: Collection[int]) -> Mapping[int, Incident]:
    return Incident.objects.select_related(*INCIDENT_DETAILS).in_bulk(ids)


@remembered_by_incident
def crews(ids: Collection[int]) -> Mapping[int, list[Assignment]]:
    """The units on each incident now."""
    on_now = Assignment.objects.open().filter(incident__in=ids).select_related("unit__state")
    return _by_incident(ids, on_now.order_by("id"))


def crew_of(incident: Incident) -> list[Assignment]:
    return crews([incident.pk])[incident.pk]


@remembered_by_incident
def waiting(ids: Collection[int]) -> Mapping[int, list[Request]]:
    asked = Request.objects.filter(incident__in=ids, state=Request.State.WAITING)
    return _by_incident(ids, asked.order_by("id"))


@remembered
def open_incidents(actor: Actor) -> list[Incident]:
    """The most urgent first, each with its `units_on` and the requests still `waiting`."""
    ids = _open_ids(actor)
    listed = _listed(ids)
    return [listed[key] for key in ids if key in listed]


def active(listed: Iterable[Incident]) -> list[Incident]:
    return [incident for incident in listed if incident.state == "active"]


def queue(listed: Iterable[Incident]) -> list[Incident]:
    """Whatever needs a dispatcher: a new call, and a working one that is owed more."""
    return [each for each in listed if each.queued or each.is_waiting]


def scheduled(listed: Iterable[Incident]) -> list[Incident]:
    """The calls for later, the soonest first."""
    later = (each for each in listed if each.scheduled)
    return sorted(later, key=lambda each: each.due_at or each.received_at)


@remembered
def _open_ids(actor: Actor) -> list[int]:
    still_open = access.visible_incidents(actor).exclude(state=Incident.State.CLOSED)
    began_at = Coalesce("due_at", "received_at")
    return list(still_open.order_by("priority", began_at, "id").values_list("pk", flat=True))


@remembered_by_incident
def _listed(ids: Collection[int]) -> Mapping[int, Incident]:
    listed = {key: copy(incident) for key, incident in calls(ids).items()}
    units_on, requests = crews(ids), waiting(ids)
    for key, incident in listed.items():
        vars(incident).update(units_on=units_on[key], waiting=requests[key])
    return listed


@dataclass(eq=False)
class VoiceMessage:
    announcement: Announcement
    words: str


@remembered
def voice_queue(actor: Actor) -> list[VoiceMessage]:
    queued = list(scripts.voice_queue().values_list("pk", "incident"))
    found = _messages({incident for _key, incident in queued}, actor).values()
    by_key = {message.announcement.pk: message for each in found for message in each}
    return [by_key[key] for key, _incident in queued if key in by_key]


@remembered_by_incident
def _messages(ids: Collection[int], reader: Actor) -> Mapping[int, list[VoiceMessage]]:
    queued = _by_incident(ids, scripts.voice_queue().filter(incident__in=ids))
    return {
        key: [VoiceMessage(each, scripts.words(each, reader)) for each in announcements]
        for key, announcements in queued.items()
    }


@remembered
def open_alerts(actor: Actor) -> list[Alert]:
    """The most urgent first."""
    visible = access.visible_alerts(actor).filter(confirmed_at=None)
    incident_of = dict(visible.values_list("pk", "incident"))
    on_calls = _alerts({key for key in incident_of.values() if key}).values()
    alerts = [alert for each in on_calls for alert in each if alert.pk in incident_of]
    alerts += visible.filter(incident=None)
    return most_urgent_first(alerts)


@remembered_by_incident
def _alerts(ids: Collection[int]) -> Mapping[int, list[Alert]]:
    unconfirmed = Alert.objects.filter(incident__in=ids, confirmed_at=None)
    return _by_incident(ids, unconfirmed.select_related("incident__channel"))


@remembered
def emergencies(actor: Actor) -> list[Alert]:
    """Every screen shows these, so no other kind of alert may make them all look again."""
    if not (ids := _emergency_ids()):
        return []
    changes_only_with(units=access.own_units(actor).values_list("pk", flat=True), notices=[MOVE])
    unheard = access.visible_alerts(actor).filter(pk__in=ids)
    return list(unheard.select_related("incident").order_by("id"))


@remembered
def _emergency_ids() -> list[int]:
    changes_only_with(notices=[EMERGENCY])
    unheard = Alert.objects.filter(kind=Alert.Kind.EMERGENCY, confirmed_at=None)
    return list(unheard.values_list("pk", flat=True))


def _by_incident(ids: Collection[int], rows: Iterable[Row]) -> dict[int, list[Row]]:
    groups: dict[Any, list[Row]] = {key: [] for key in ids}
    for row in rows:
        groups[row.incident_id].append(row)
    return groups
