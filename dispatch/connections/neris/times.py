"""An incident's recorded times, under NERIS's names. A time that was not recorded is absent."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from dispatch.connections.neris.mapping import MEDICAL, TACTIC, UNIT, Sources
from dispatch.incidents.models import Assignment, Entry, Incident
from dispatch.rules.statuses import UnitStatus

Times = dict[str, datetime]
Event = tuple[str, datetime | None]  # a source, and when it happened

ENTRY_KINDS = ("milestone", "command", "unit_status")
CALLED_OFF = (
    Assignment.Ending.CLEARED,
    Assignment.Ending.RELEASED,
    Assignment.Ending.PREEMPTED,
    Assignment.Ending.TURNED_BACK,
)


@dataclass(frozen=True)
class IncidentTimes:
    call: Times
    tactics: Times
    units: list[tuple[Assignment, Times]]


def times_of(incident: Incident, entries: Sequence[Entry], sources: Sources) -> IncidentTimes:
    """`entries` are those of `ENTRY_KINDS` that have not been struck out, in order."""
    assignments = sorted(incident.assignments.all(), key=lambda each: each.pk)
    everything = [event for entry in entries for event in _logged(entry)]
    units = []
    for assignment in assignments:
        own = list(_unit_events(assignment, entries))
        everything += own
        for entry in entries:
            if entry.kind != "unit_status" and _reporter(entry, assignments) == assignment:
                own += _logged(entry)
        units.append((assignment, _earliest([*UNIT, *MEDICAL], sources, own)))
    call = {
        "call_arrival": incident.received_at if incident.received_known else None,
        "call_answered": incident.answered_at,
        "call_create": incident.entered_at,
        "incident_clear": incident.closed_at,
    }
    recorded = {field: at for field, at in call.items() if at}
    return IncidentTimes(recorded, _earliest(TACTIC, sources, everything), units)


def _earliest(fields: Iterable[str], sources: Sources, events: Sequence[Event]) -> Times:
    return {
        field: min(found)
        for field in fields
        if (found := [at for source, at in events if at and source in sources.get(field, ())])
    }


def _logged(entry: Entry) -> Iterator[Event]:
    if entry.kind == Entry.Kind.COMMAND:
        yield "COMMAND", entry.at
    elif entry.kind == Entry.Kind.MILESTONE:
        yield entry.milestone.code if entry.milestone else entry.code, entry.at


def _unit_events(assignment: Assignment, entries: Sequence[Entry]) -> Iterator[Event]:
    responding, arrived = assignment.responding_at, assignment.on_scene_at
    # Another CAD's blank may be a lost time, so nothing is concluded from it.
    seen_here = assignment.incident.origin != Incident.Origin.IMPORTED
    yield "DISPATCHED", assignment.dispatched_at
    # A unit that arrives unheard, backs out to stage and is called in again has no en route time.
    if not (seen_here and responding and arrived and responding > arrived):
        yield "RESPONDING", responding
    yield "STAGED", assignment.staged_at
    yield "ON_SCENE", arrived
    yield "TRANSPORTING", assignment.transporting_at
    yield "AT_DESTINATION", assignment.at_destination_at
    yield "LEFT_DESTINATION", _left_destination(assignment, entries)
    yield "CLEARED", assignment.cleared_at
    if seen_here and assignment.ending in CALLED_OFF and not (arrived or assignment.staged_at):
        yield "CANCELED", assignment.cleared_at


def _left_destination(assignment: Assignment, entries: Sequence[Entry]) -> datetime | None:
    """Its next status after the hospital, which may be a return to the scene."""
    reports = iter(
        entry
        for entry in entries
        if entry.kind == Entry.Kind.UNIT_STATUS and entry.data.get("assignment") == assignment.pk
    )
    if not any(report.code == UnitStatus.AT_DESTINATION for report in reports):
        return None
    following = next(reports, None)
    return following.at if following else assignment.cleared_at


def _reporter(entry: Entry, assignments: Sequence[Assignment]) -> Assignment | None:
    """The response that an entry belongs to. One that names no unit is a lone unit's, or none's."""
    begun = [a for a in assignments if a.dispatched_at and a.dispatched_at <= entry.at]
    if entry.unit_id is None:
        present = [a for a in begun if a.cleared_at is None or entry.at <= a.cleared_at]
        return present[0] if len(present) == 1 else None
    candidates = [*reversed(begun), *assignments]
    return next((a for a in candidates if a.unit_id == entry.unit_id), None)
