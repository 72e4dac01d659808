"""The steps that take a unit off an incident, and decide what becomes of the incident."""

from typing import Any

from django.utils import timezone

from dispatch.incidents.actions import command, crews, timing, voicing, waiting
from dispatch.incidents.actions.records import move_status, raise_alert, record, withdraw
from dispatch.incidents.actions.requesting import (
    cancel_requests,
    recommend_again,
    request_replacement,
    unit_freed,
)
from dispatch.incidents.models import (
    Alert,
    Assignment,
    Incident,
    Recommendation,
    Request,
    Timer,
    UnitState,
)
from dispatch.incidents.models.assignments import OPEN
from dispatch.memo.queries import compiled
from dispatch.plans.status_names import status_name
from dispatch.region.actors import SYSTEM, Actor
from dispatch.rules.statuses import AVAILABLE, UnitStatus

NORMAL = (Assignment.Ending.CLEARED, Assignment.Ending.RELEASED)
SILENT = Assignment.Ending.NO_ANSWER


def take_off(
    state: UnitState,
    actor: Actor,
    status: UnitStatus,
    ending: Assignment.Ending,
    text: str,
    **changes: Any,
) -> Assignment:
    """End a unit's assignment. Follow it with `settle`, unless the incident is being closed."""
    assignment = state.assignment
    assert assignment
    incident, unit = assignment.incident, state.unit
    move_status(state, actor, status, text, assignment=None, **changes)
    assignment.change(cleared_at=timezone.now(), ending=ending, aoi=False)
    timing.cancel(compiled(Timer).filter(assignment=assignment))
    voicing.follow_unit(assignment)
    unanswered = (Alert.Kind.NOT_RECEIVED, Alert.Kind.ACK_REQUEST)
    withdraw(compiled(Alert).filter(incident=incident, unit=unit, kind__in=unanswered))
    record(incident, actor, "unit_status", text, unit=unit, code=status.value)
    if incident.command_unit_id == unit.pk:
        command.vacate(incident, actor)
    if ending in NORMAL:
        uncalled_for = compiled(Request).filter(replaces=assignment, state=Request.State.WAITING)
        cancel_requests(incident, actor, uncalled_for, f"{unit} is no longer needed.")
    if status in AVAILABLE and ending != Assignment.Ending.PREEMPTED:
        unit_freed(unit)
    # A crew that cannot be reached, or is off to another call, is no use to its other vehicles.
    if ending != Assignment.Ending.PREEMPTED and (status in AVAILABLE or ending != SILENT):
        crews.crew_returned_from(unit)
    return assignment


def release(state: UnitState, actor: Actor) -> Assignment:
    text = f"{state.unit} released, {status_name(state.unit, UnitStatus.ON_RADIO)}."
    return take_off(state, actor, UnitStatus.ON_RADIO, Assignment.Ending.RELEASED, text)


def preempt(state: UnitState, actor: Actor, taker: Incident) -> None:
    """Take an AOI unit for a call of higher priority. The call it leaves asks for another."""
    text = f"{state.unit} preempted for {taker}, {taker.nature.description}."
    ended = take_off(state, actor, UnitStatus.ON_RADIO, Assignment.Ending.PREEMPTED, text)
    alert = f"{state.unit} was taken for {taker}. Dispatch its replacement."
    raise_alert(Alert.Kind.PREEMPTED, alert, ended.incident, state.unit)
    settle(ended)


def settle(ended: Assignment) -> None:
    """Replace a unit that was lost; close the incident if its last unit cleared normally."""
    incident = ended.incident
    others = compiled(Assignment).filter(OPEN, incident=incident).exists()
    lost = ended.ending not in NORMAL
    if lost and not _covered(ended, others):
        request_replacement(ended, SYSTEM, Request.Kind.REPLACEMENT)
    elif any(request.credits_assigned for request in incident.waiting_requests()):
        recommend_again(incident)  # It gave credit for this unit.
    if others:
        return
    if not lost and not incident.waiting_requests().exists():
        finish(incident, SYSTEM, incident.disposition or "All units clear")
        return
    incident.change(state=Incident.State.PENDING)
    waiting.watch(incident)
    if ended.ending == Assignment.Ending.PREEMPTED:
        return  # That has an alert of its own.
    why = f"{ended.unit}: {ended.get_ending_display().lower()}"
    text = f"{incident} has no unit left ({why}), and is pending again."
    raise_alert(Alert.Kind.UNCOVERED, text, incident, ended.unit)


def _covered(lost: Assignment, others: bool) -> bool:
    """Whether a cover waits or went. After a late acknowledgment it may have been sent home."""
    if lost.replacements.filter(state=Request.State.WAITING).exists():
        return True
    went = lost.replacements.filter(recommendations__state=Recommendation.State.DISPATCHED)
    covers = [
        code for sent in went.values_list("recommendations__sent", flat=True) for code in sent
    ]
    if lost.answered:
        return lost.incident.assigned().filter(unit__code__in=covers).exists()
    return others and lost.replacements.filter(state=Request.State.DISPATCHED).exists()


def finish(incident: Incident, actor: Actor, disposition: str) -> str:
    """Close an incident that has no units, leaving nothing to fire later."""
    cancel_requests(incident, actor, incident.waiting_requests(), "the incident was closed.")
    timing.cancel(compiled(Timer).filter(incident=incident))
    withdraw(compiled(Alert).filter(incident=incident, kind__in=Alert.MOOT_WHEN_CLOSED))
    incident.change(
        state=Incident.State.CLOSED,
        closed_at=timezone.now(),
        disposition=disposition,
        channel_cleared=False,
    )
    text = f"{incident} closed: {disposition}." if disposition else f"{incident} closed."
    return record(incident, actor, "closed", text).text
