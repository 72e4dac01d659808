"""The steps that take a unit off an incident, and decide what becomes of the incident."""

from typing import Any

from django.utils import timezone

from dispatch.incidents.actions import timing
from dispatch.incidents.actions.records import move_status, raise_alert, record, withdraw
from dispatch.incidents.actions.requesting import (
    cancel_requests,
    recommend_again,
    request_replacement,
    unit_freed,
)
from dispatch.incidents.models import Alert, Assignment, Incident, Request, UnitState
from dispatch.region.actors import SYSTEM, Actor
from dispatch.rules.statuses import AVAILABLE, UnitStatus

NORMAL = (Assignment.Ending.CLEARED, Assignment.Ending.RELEASED)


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
    timing.cancel(assignment.timers.all())
    withdraw(incident.alerts.filter(unit=unit, kind=Alert.Kind.ACK_REQUEST))
    record(incident, actor, "unit_status", text, unit=unit, code=status.value)
    if incident.command_unit_id == unit.pk:
        if incident.command_name:
            left = f"{incident.command_name} Command ended: {unit} left the incident."
            record(incident, actor, "command", left, unit=unit)
        incident.change(command_unit=None, command_name="")
    if status in AVAILABLE:
        unit_freed(unit)
    return assignment


def settle(ended: Assignment) -> None:
    """Replace a unit that was lost; close the incident if its last unit cleared normally."""
    incident = ended.incident
    others = incident.assigned().exists()
    lost = ended.ending not in NORMAL
    replaced = ended.replacements.exclude(state=Request.State.CANCELLED)
    if lost and (not others or not replaced.exists()):
        if not replaced.filter(state=Request.State.WAITING).exists():
            request_replacement(ended, SYSTEM, Request.Kind.REPLACEMENT)
    elif incident.waiting_requests().filter(kind=Request.Kind.BALANCE).exists():
        recommend_again(incident)  # It gave credit for this unit.
    if others:
        return
    if not lost and not incident.waiting_requests().exists():
        finish(incident, SYSTEM, incident.disposition or "All units clear")
        return
    incident.change(state=Incident.State.PENDING)
    why = f"{ended.unit}: {ended.get_ending_display().lower()}"
    text = f"{incident} has no unit left ({why}), and is pending again."
    raise_alert(Alert.Kind.UNCOVERED, text, incident, ended.unit)


def finish(incident: Incident, actor: Actor, disposition: str) -> str:
    """Close an incident that has no units, leaving nothing to fire later."""
    cancel_requests(incident, actor, incident.waiting_requests(), "the incident was closed.")
    timing.cancel(incident.timers.all())
    withdraw(incident.alerts.filter(kind__in=Alert.MOOT_WHEN_CLOSED))
    incident.change(state=Incident.State.CLOSED, closed_at=timezone.now(), disposition=disposition)
    text = f"{incident} closed: {disposition}." if disposition else f"{incident} closed."
    return record(incident, actor, "closed", text).text
