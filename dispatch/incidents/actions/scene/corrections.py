"""Striking out a wrong entry. Its effects are undone, and nothing is erased."""

from dispatch.incidents.models import Assignment, Entry, Incident, Request, Timer
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.entries import checked_text, record
from dispatch.incidents.record.unit_log import move_status
from dispatch.incidents.steps import aoi, following, timing, voicing
from dispatch.incidents.steps.locking import lock_incident, lock_units
from dispatch.incidents.steps.timing import watch_hospital
from dispatch.plans.models import Milestone
from dispatch.plans.status_names import status_name
from dispatch.region.actors import Actor
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict, NotUnderstood
from dispatch.rules.statuses import ON_CALL, UnitStatus

# What people reported. What the center did (a dispatch, a close) is put right by doing the reverse.
STRIKABLE = (
    *("milestone", "status", "notices", "command", "unit_status"),
    *("note", "call", "report", "checklist"),
)


@action
def strike(actor: Actor, incident: Incident, seq: int, reason: str) -> str:
    actor.require(Right.WORK)
    reason = checked_text(reason, "reason", 300)
    incident = lock_incident(incident, closed_too=True)
    if (entry := incident.entries.filter(seq=seq).first()) is None:
        raise NotUnderstood(f"{incident} has no entry {seq}.")
    if entry.is_struck:
        raise Conflict(f"Entry {seq} is already struck out.")
    if entry.kind not in STRIKABLE:
        raise Conflict(f"Entry {seq} records what the center did, and stands. Add a note instead.")
    text = f'Struck out entry {seq} ("{entry.text[:200]}"): {reason}'
    record(incident, actor, Entry.Kind.STRUCK, text, unit=entry.unit, strikes=entry)
    if entry.kind == Entry.Kind.UNIT_STATUS:
        _undo_unit_status(incident, actor, entry)
    elif entry.milestone and entry.milestone.effect == Milestone.Effect.CHANNEL_ACK:
        changes = incident.entries.filter(kind=Entry.Kind.CHANNEL_SET)
        if changes.filter(seq__lt=seq).exists() and not changes.filter(seq__gt=seq).exists():
            incident.assigned().filter(unit=entry.unit).update(owes_channel_ack=True)
    elif entry.milestone and entry.milestone.effect == Milestone.Effect.LONG_TRANSFER:
        for waiting in incident.assigned().filter(unit__state__status=UnitStatus.AT_DESTINATION):
            if entry.unit in (None, waiting.unit):
                watch_hospital(waiting, UnitStatus.AT_DESTINATION)
    following.follow_history(incident)
    return text


def _undo_unit_status(incident: Incident, actor: Actor, entry: Entry) -> None:
    """Put the unit back as it was. If that is silent, the chase resumes on its old clock."""
    assert entry.unit
    [state] = lock_units([entry.unit], holding=incident)
    assignment = state.assignment
    if incident.merged_into:
        raise Conflict(f"{entry.unit} went with the call to {incident.merged_into}.")
    if assignment is None or entry.data.get("assignment") != assignment.pk:
        raise Conflict(f"{entry.unit} has left the incident since. Dispatch it again if need be.")
    # Its first reports may be in the history of a call that was merged into this one.
    histories = [incident.pk, *incident.duplicates.values_list("pk", flat=True)]
    standing = Entry.objects.standing().filter(incident__in=histories, kind="unit_status")
    standing = standing.filter(data__assignment=assignment.pk).order_by("id")
    if later := standing.filter(id__gt=entry.pk).last():
        raise Conflict(f"{entry.unit} has reported since. Strike entry {later.seq} first.")
    reports = list(standing)
    status = UnitStatus(reports[-1].code) if reports else UnitStatus.DISPATCHED
    aoi.end_aoi(state, actor, "its status was struck out")
    text = f"{entry.unit} is {status_name(entry.unit, status)} again, by a correction."
    move_status(state, actor, status, text)
    first = {report.code: report.at for report in reversed(reports)}
    assignment.change(**{f"{step}_at": first.get(step) for step in ON_CALL[1:]})
    watch_hospital(assignment, status)
    voicing.follow_unit(assignment)
    aoi.follow_status(state, first_word=True)
    if not reports:
        _resume_chase(assignment)


def _resume_chase(assignment: Assignment) -> None:
    steps = assignment.timers.filter(kind__in=timing.CHASE).order_by("id")
    # The acknowledgment also cancelled a cover that was still waiting.
    covered = assignment.replacements.exclude(state=Request.State.CANCELLED).exists()
    latest = {(step.kind, step.due_at): step for step in steps}
    for step in latest.values():
        if step.outcome == Timer.Outcome.CANCELLED or (
            step.kind == Timer.Kind.COVER and not covered
        ):
            step.pk, step.outcome, step.ended_at = None, "", None
            step.save(force_insert=True)
