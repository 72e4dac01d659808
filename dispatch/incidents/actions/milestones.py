"""What the TRO logs: incident statuses, milestones and notes."""

from dispatch.incidents.access import require_incident
from dispatch.incidents.actions import elapsed
from dispatch.incidents.actions.locking import action, lock_incident
from dispatch.incidents.actions.records import checked_text, record
from dispatch.incidents.models import Incident
from dispatch.plans.models import IncidentStatus, Milestone
from dispatch.region.actors import Actor
from dispatch.region.models import Unit
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict


@action
def declare_status(actor: Actor, incident: Incident, code: str) -> str:
    actor.require(Right.WORK)
    incident = lock_incident(incident)
    status = IncidentStatus.named(code, incident.jurisdiction)
    incident.change(status=status)
    text = f"Status: {status.name} ({status.code})."
    entry = record(incident, actor, "status", text, code=status.code, status=status)
    if status.starts_elapsed:
        elapsed.start_notices(incident, entry.at)
    return text


@action
def log_milestone(actor: Actor, incident: Incident, code: str, unit: Unit | None = None) -> str:
    actor.require(Right.WORK)
    incident = lock_incident(incident)
    milestone = Milestone.named(code, incident.jurisdiction)
    if unit and not incident.assignments.filter(unit=unit).exists():
        raise Conflict(f"{unit} has not been on {incident}.")
    if milestone.command_only:
        unit = _from_command(incident, milestone, unit)
    text = f"{milestone.name} ({milestone.code}){f', {unit}' if unit else ''}."
    match milestone.effect:
        case Milestone.Effect.STOP_ELAPSED:
            if elapsed.stop_notices(incident):
                text += " Elapsed-time notices stopped."
        case Milestone.Effect.END_COMMAND:
            incident.change(command_name="")
        case Milestone.Effect.CLEAR_COMMAND:
            incident.change(command_name="", command_unit=None)
    record(incident, actor, "milestone", text, unit=unit, code=milestone.code, milestone=milestone)
    return text


def _from_command(incident: Incident, milestone: Milestone, unit: Unit | None) -> Unit:
    """With no unit named, the report is taken to be Command's."""
    rule = f"{milestone.code} is accepted from Command only"
    if not incident.command_name or incident.command_unit is None:
        raise Conflict(f"{rule}, and nobody has Command of {incident}.")
    if unit and unit != incident.command_unit:
        raise Conflict(f"{rule}, which is {incident.command_unit}.")
    return incident.command_unit


@action
def add_note(actor: Actor, incident: Incident, text: str) -> str:
    require_incident(actor, incident)
    text = checked_text(text, "note")
    record(lock_incident(incident, closed_too=True), actor, "note", text)
    return f"Note added to {incident}."
