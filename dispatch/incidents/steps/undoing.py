"""The steps that take back a unit's status. The entry that reported it is struck out first."""

from dispatch.incidents.models import Alert, Assignment, Entry, Incident, Request, Timer, UnitState
from dispatch.incidents.record.alerts import withdraw
from dispatch.incidents.record.entries import record
from dispatch.incidents.record.unit_log import move_status
from dispatch.incidents.steps import aoi, crews, phoning, station_crews, timing, voicing
from dispatch.incidents.steps.requesting import retire
from dispatch.plans.status_names import status_name
from dispatch.region.actors import SYSTEM, Actor
from dispatch.rules.errors import Conflict
from dispatch.rules.statuses import UnitStatus


def strike_out(entry: Entry, incident: Incident, actor: Actor, reason: str) -> str:
    # A person's own words are not repeated: they may be struck out for what they give away.
    own_words = entry.kind in Entry.TYPED or entry.seq in incident.withheld
    quoted = "" if own_words else f' ("{entry.text[:200]}")'
    text = f"Struck out entry {entry.seq}{quoted}: {reason}"
    return record(incident, actor, Entry.Kind.STRUCK, text, unit=entry.unit, strikes=entry).text


def reports_of(assignment: Assignment) -> list[Entry]:
    """Those that stand. The first may be in the history of a call that was merged into this one."""
    incident = assignment.incident
    histories = [incident.pk, *incident.duplicates.values_list("pk", flat=True)]
    standing = Entry.objects.standing().filter(incident__in=histories, kind=Entry.Kind.UNIT_STATUS)
    return list(standing.filter(data__assignment=assignment.pk).order_by("id"))


def take_back_report(state: UnitState, entry: Entry, actor: Actor) -> str:
    """Put the unit back as it was. If that is silent, the chase resumes."""
    assignment = state.assignment
    if assignment is None or entry.data.get("assignment") != assignment.pk:
        raise Conflict(f"{entry.unit} has left the incident since. Undo its clearing first.")
    reports = reports_of(assignment)
    if reports and reports[-1].pk > entry.pk:
        raise Conflict(f"{entry.unit} has reported since. Strike entry {reports[-1].seq} first.")
    aoi.end_aoi(state, actor, "its status was struck out")
    if all(report.code != entry.code for report in reports):
        assignment.change(**{f"{entry.code}_at": None})
        if entry.code == UnitStatus.TRANSPORTING:
            assignment.change(destination=None)
    return _resume(state, assignment, reports, actor)


def take_back_clearing(state: UnitState, incident: Incident, entry: Entry, actor: Actor) -> str:
    """The same assignment, with its sector and Command, on an incident that is open again."""
    unit = state.unit
    assignment = unit.assignments.latest("id")
    if assignment.incident_id != incident.pk:
        raise Conflict(f"{unit} has been sent to {assignment.incident} since.")
    since = incident.entries.standing().filter(seq__gt=entry.seq)
    if state.assignment or since.filter(kind=Entry.Kind.UNIT_STATUS, unit=unit).exists():
        raise Conflict(f"{unit} has been on {incident} again since.")
    if since.filter(kind=Entry.Kind.REOPENED).exists():
        raise Conflict(f"{incident} has been closed and reopened since. Dispatch {unit} again.")
    crews.require_crew(unit)
    station_crews.require_crew_left(unit)
    why, said = f"{unit} had not cleared.", ""
    if incident.is_closed:
        closed = since.filter(kind=Entry.Kind.CLOSED).latest("seq")
        if closed.actor != SYSTEM.name:
            raise Conflict(f"{closed.actor} closed {incident}. Reopen it, and dispatch {unit}.")
        strike_out(closed, incident, actor, why)
        found = "" if incident.disposition == Incident.ALL_CLEAR else incident.disposition
        incident.change(closed_at=None, disposition=found)
        said = f" {incident} is open again."
    if vacated := since.filter(kind=Entry.Kind.COMMAND_VACATED, unit=unit).first():
        strike_out(vacated, incident, actor, why)
    retire(incident, actor, assignment.replacements.filter(state=Request.State.WAITING), why)
    incident.change(state=Incident.State.ACTIVE)
    assignment.incident, assignment.unit = incident, unit
    assignment.change(cleared_at=None, ending="")
    timing.cancel(unit.timers.filter(kind=Timer.Kind.OVERDUE))
    withdraw(unit.alerts.filter(kind__in=(Alert.Kind.CLEARED, Alert.Kind.OVERDUE)))
    text = _resume(state, assignment, reports_of(assignment), actor)
    crews.crew_left_on(unit)
    return text + said


def _resume(state: UnitState, assignment: Assignment, reports: list[Entry], actor: Actor) -> str:
    status = UnitStatus(reports[-1].code) if reports else UnitStatus.DISPATCHED
    text = f"{state.unit} is {status_name(state.unit, status)} again, by a correction."
    since = assignment.times[f"{status}_at"]
    move_status(state, actor, status, text, assignment=assignment, since=since)
    record(assignment.incident, actor, Entry.Kind.CORRECTED, text, unit=state.unit)
    timing.watch_hospital(assignment, status)
    voicing.follow_unit(assignment)
    aoi.follow_status(state, first_word=True)
    if not reports and phoning.is_by_phone(assignment):
        text += f" {phoning.prompt(assignment)}"
    elif not reports:
        _resume_chase(assignment)
    return text


def _resume_chase(assignment: Assignment) -> None:
    steps = assignment.timers.filter(kind__in=timing.CHASE).order_by("id")
    # The acknowledgment also cancelled a cover that was still waiting.
    covered = assignment.replacements.exclude(state=Request.State.CANCELLED).exists()
    latest = {(step.kind, step.policy.get("attempt")): step for step in steps}
    for step in latest.values():
        if step.outcome == Timer.Outcome.CANCELLED or (
            step.kind == Timer.Kind.COVER and not covered
        ):
            step.pk, step.outcome, step.ended_at = None, "", None
            step.save(force_insert=True)
