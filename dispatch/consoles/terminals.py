"""What a unit's terminal and a station's show."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from django.db.models import Prefetch
from django.utils import timezone

from dispatch.incidents import scripts
from dispatch.incidents.models import Announcement, Assignment, Entry, Incident, UnitState
from dispatch.region.actors import Actor
from dispatch.rules.distance import miles_between
from dispatch.rules.statuses import KEYS, ON_CALL, UnitStatus, next_statuses

MOST_NEARBY = 8
MOST_UPDATES = 20
# What a crew should hear of. The rest of the history is the floor's own business.
UPDATES = (
    *("call", "note", "upgrade", "location", "secured", "channel_set", "staging_set"),
    *("self_dispatch", "status", "milestone", "command", "report", "hold", "order", "emergency"),
)


def updates(incident: Incident) -> list[Entry]:
    """Newest first."""
    return list(
        incident.entries.standing().filter(kind__in=UPDATES).order_by("-seq")[:MOST_UPDATES]
    )


@dataclass(frozen=True)
class Key:
    status: UnitStatus
    possible: bool
    usual: bool


def keypad(state: UnitState) -> list[Key]:
    """Always every key, in one order, so that none moves under a finger."""
    possible = next_statuses(state.status)
    usual = possible[0] if state.status in ON_CALL else None
    return [Key(status, status in possible, status == usual) for status in KEYS.values()]


@dataclass(frozen=True)
class Nearby:
    incident: Incident
    miles: float | None


def nearby(state: UnitState) -> list[Nearby]:
    """The closest open incidents that the unit is not on. Those with no location come last."""
    here = _whereabouts(state)
    others = Incident.objects.exclude(state=Incident.State.CLOSED).order_by("-id")
    if state.assignment:
        others = others.exclude(pk=state.assignment.incident_id)
    on_now = Assignment.objects.open().select_related("unit").order_by("id")
    others = others.select_related("nature", "channel").prefetch_related(
        Prefetch("assignments", on_now, to_attr="units_on")
    )
    found = [Nearby(each, each.point and miles_between(*here, *each.point)) for each in others]
    return sorted(found, key=lambda each: (each.miles is None, each.miles or 0))[:MOST_NEARBY]


def _whereabouts(state: UnitState) -> tuple[float, float]:
    station = state.moved_to or state.unit.station
    fresh_for = timedelta(seconds=station.jurisdiction.policy.position_fresh_seconds)
    fresh = state.position_at and timezone.now() - state.position_at <= fresh_for
    if fresh and state.latitude is not None and state.longitude is not None:
        return state.latitude, state.longitude
    return station.latitude, station.longitude


@dataclass(frozen=True)
class Turnout:
    """One incident, with the units of a station that have yet to reach it."""

    incident: Incident
    assignments: list[Assignment]
    messages: list[str]

    @property
    def unanswered(self) -> list[Assignment]:
        return [each for each in self.assignments if not each.answered]


def turnouts(states: Sequence[UnitState], reader: Actor) -> list[Turnout]:
    """Those still to be acknowledged come first."""
    leaving = defaultdict(list)
    for state in states:
        if state.assignment and state.status in (UnitStatus.DISPATCHED, UnitStatus.RESPONDING):
            state.assignment.unit = state.unit
            leaving[state.assignment.incident].append(state.assignment)
    found = [Turnout(call, sent, _messages(call, sent, reader)) for call, sent in leaving.items()]
    return sorted(found, key=lambda each: (not each.unanswered, each.incident.priority))


def _messages(incident: Incident, sent: Sequence[Assignment], reader: Actor) -> list[str]:
    """One for each dispatch that a unit has yet to acknowledge."""
    waiting = [each for each in sent if not each.answered]
    announcements = Announcement.objects.filter(assignments__in=waiting, follows=None).distinct()
    for announcement in announcements:
        # The short form saves time on the radio. A station's speaker has time for the address.
        announcement.incident, announcement.busy = incident, False
    return [scripts.words(announcement, reader) for announcement in announcements]
