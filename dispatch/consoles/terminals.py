"""What a unit's terminal and a station's show."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from dispatch.consoles import boards
from dispatch.incidents import scripts
from dispatch.incidents.models import Announcement, Assignment, Entry, Incident, UnitState
from dispatch.incidents.record import access
from dispatch.live.changes import MOVE
from dispatch.live.memory import changes_only_with, remembered
from dispatch.region.actors import SYSTEM, Actor
from dispatch.region.models import Hospital
from dispatch.rules.distance import miles_between
from dispatch.rules.statuses import KEYS, ON_CALL, UnitStatus, next_statuses

MOST_NEARBY = 8
MOST_UPDATES, MOST_HEADLINES, MOST_UNREAD = 20, 10, 100
JUST_NOW = timedelta(minutes=1)
# What a crew should hear of. The rest of the history is the floor's own business.
UPDATES = (
    *("merged", "swap"),
    *("call", "note", "upgrade", "location", "secured", "channel_set", "staging_set"),
    *("self_dispatch", "status", "milestone", "command", "report", "hold", "order", "emergency"),
)
# Of those, what stays in view until the crew acknowledges it.
MUST_READ = ("call", "note", "upgrade", "location", "secured", "order", "merged")
# And what a unit's page has room for, above its keys.
HEADLINES = (*MUST_READ, "channel_set", "staging_set", "self_dispatch")


@remembered
def own_states(actor: Actor) -> list[UnitState]:
    """The units that a terminal speaks for, each with its assignment and that one's incident."""
    own = access.visible_units(actor).select_related("unit__station", "moved_to", "assignment")
    states = list(own.order_by("unit_id"))
    changes_only_with(units=[state.unit_id for state in states], notices=[MOVE])
    calls = boards.calls({state.assignment.incident_id for state in states if state.assignment})
    for state in states:
        if assignment := state.assignment:
            assignment.unit, assignment.incident = state.unit, calls[assignment.incident_id]
    return states


def missed_call(state: UnitState) -> Incident | None:
    """The open incident that it was taken off for no contact, and can still answer."""
    if (lost := state.taken_off()) is None:
        return None
    key = lost.incident.merged_into_id or lost.incident_id
    call = boards.calls([key])[key]
    return None if call.is_closed else call


@remembered
def _latest(incident: Incident, kinds: tuple[str, ...], most: int) -> list[Entry]:
    """Newest first."""
    changes_only_with(incidents=[incident.pk])
    return list(incident.entries.standing().filter(kind__in=kinds).order_by("-seq")[:most])


def updates(incident: Incident) -> list[Entry]:
    return _latest(incident, UPDATES, MOST_UPDATES)


def headlines(incident: Incident) -> list[Entry]:
    return _latest(incident, HEADLINES, MOST_HEADLINES)


@remembered
def has_hospitals() -> bool:
    return Hospital.objects.filter(retired=False).exists()


def unread(assignment: Assignment, incident: Incident) -> list[Entry]:
    """Newest first. One stays although later traffic has pushed it off the list of updates."""

    def is_new(entry: Entry) -> bool:
        if assignment.read_up_to is None:
            return entry.recorded_at > assignment.sent_at
        return bool(entry.pk > assignment.read_up_to)

    listed = updates(incident)
    if len(listed) == MOST_UPDATES and is_new(listed[-1]):
        listed = _latest(incident, MUST_READ, MOST_UNREAD)
    theirs = (each for each in listed if each.unit_id != assignment.unit_id)
    return [each for each in theirs if each.kind in MUST_READ and is_new(each)]


def called_off(state: UnitState) -> Assignment | None:
    """The run that the center ended, while that is the last that the crew knows of."""
    now = state.assignment
    if now.answered if now else state.status != UnitStatus.ON_RADIO:
        return None
    ended = state.unit.assignments.exclude(ending="").select_related("incident__nature")
    last = ended.order_by("id").last()
    if last is None or last.cleared_at is None:
        return None
    by_the_center = last.ending in (Assignment.Ending.RELEASED, Assignment.Ending.PREEMPTED)
    return last if by_the_center and state.since - last.cleared_at < JUST_NOW else None


@dataclass(frozen=True)
class StatusKey:
    status: UnitStatus
    possible: bool
    usual: bool


@remembered
def keypad(now: str) -> list[StatusKey]:
    """Always every key, in one order, so that none moves under a finger."""
    possible = next_statuses(now)
    usual = possible[0] if now in ON_CALL else None
    return [StatusKey(status, status in possible, status == usual) for status in KEYS.values()]


@dataclass(frozen=True)
class Nearby:
    incident: Incident
    miles: float | None


def nearby(state: UnitState) -> list[Nearby]:
    """The closest open incidents that the unit is not on. Those with no location come last."""
    here = _whereabouts(state)
    own = state.assignment and state.assignment.incident
    others = [each for each in boards.open_incidents(SYSTEM) if each != own and not each.scheduled]
    others.sort(key=lambda each: -each.pk)
    found = [Nearby(each, each.point and miles_between(*here, *each.point)) for each in others]
    return sorted(found, key=lambda each: (each.miles is None, each.miles or 0))[:MOST_NEARBY]


def _whereabouts(state: UnitState) -> tuple[float, float]:
    # Positions are not announced to screens, so the one that came with `state` may be old.
    return UnitState.objects.select_related("unit").get(pk=state.pk).position().point


@dataclass(frozen=True)
class Turnout:
    """One incident, with the units of a station that have yet to reach it."""

    incident: Incident
    assignments: list[Assignment]
    messages: list[str]

    @property
    def unanswered(self) -> list[Assignment]:
        return [each for each in self.assignments if not each.answered]


@remembered
def turnouts(reader: Actor) -> list[Turnout]:
    """Those still to be acknowledged come first."""
    leaving = defaultdict(list)
    for state in own_states(reader):
        if state.assignment and state.status in (UnitStatus.DISPATCHED, UnitStatus.RESPONDING):
            leaving[state.assignment.incident].append(state.assignment)
    changes_only_with(incidents=[call.pk for call in leaving])
    found = [Turnout(call, sent, _messages(call, sent, reader)) for call, sent in leaving.items()]
    return sorted(found, key=lambda each: (not each.unanswered, each.incident.priority))


def _messages(incident: Incident, sent: Sequence[Assignment], reader: Actor) -> list[str]:
    """One for each dispatch that a unit has yet to acknowledge."""
    waiting = [each for each in sent if not each.answered]
    announcements = Announcement.objects.filter(
        assignments__in=waiting, follows=None, is_update=False
    ).distinct()
    for announcement in announcements:
        # The short form saves time on the radio. A station's speaker has time for the address.
        announcement.incident, announcement.busy = incident, False
    return [scripts.words(announcement, reader) for announcement in announcements]
