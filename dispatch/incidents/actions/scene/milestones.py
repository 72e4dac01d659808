"""What the TRO logs: incident statuses, milestones and notes."""

from datetime import datetime

from django.utils import timezone

from dispatch.incidents.conditions import require_condition_one
from dispatch.incidents.models import Alert, Entry, Incident, Timer
from dispatch.incidents.models.history import EntryData
from dispatch.incidents.recommend.account import Account
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.access import require_incident, require_unit
from dispatch.incidents.record.alerts import withdraw
from dispatch.incidents.record.entries import Details, checked_text, record
from dispatch.incidents.steps import channels, command, elapsed, late_times, prompts, timing
from dispatch.incidents.steps.following import follow_history
from dispatch.incidents.steps.locking import lock_incident, require_unmerged
from dispatch.incidents.steps.waivers import end_left_over
from dispatch.plans.models import IncidentStatus, Milestone
from dispatch.region.actors import Actor
from dispatch.region.models import Unit
from dispatch.region.roles import Right
from dispatch.rules.clock_times import read_past_time
from dispatch.rules.errors import Conflict, NotUnderstood
from dispatch.rules.notation import normal_code

Effect = Milestone.Effect


@action
def declare_status(actor: Actor, incident: Incident, code: str, at: str = "") -> str:
    """`at` is the time that it really happened, as typed, if it is logged late."""
    actor.require(Right.WORK)
    incident = lock_incident(incident)
    status = IncidentStatus.named(code, incident.jurisdiction)
    happened, late = _when(incident, at)
    text = f"Status: {status.name} ({status.code}).{late}"
    data = elapsed.start_data(incident, happened) if status.starts_elapsed else {}
    record(
        incident,
        actor,
        Entry.Kind.STATUS,
        text,
        at=happened,
        code=status.code,
        status=status,
        data=data,
    )
    follow_history(incident)
    if status.working_fire:
        prompts.working_fire_declared(incident)
    prompts.working_status_declared(incident)
    return text


@action
def log_milestone(
    actor: Actor,
    incident: Incident,
    code: str,
    unit: Unit | None = None,
    *,
    sector: str = "",
    at: str = "",
) -> str:
    require_incident(actor, incident)
    incident = lock_incident(incident, closed_too=bool(at))
    require_unmerged(incident)
    milestone = Milestone.named(code, incident.jurisdiction)
    if milestone.effect not in (Effect.EMERGENCY, Effect.CHANNEL_ACK):
        actor.require(Right.WORK)  # Those two a crew can send from its own terminal.
    if unit:
        require_unit(actor, unit.pk)
        if not incident.assignments.filter(unit=unit).exists():
            raise Conflict(f"{unit} has not been on {incident}.")
    if milestone.command_only and not incident.is_closed:
        unit = _from_command(incident, milestone, unit)
    happened, late = _when(incident, at)
    source = _roll(incident, milestone, normal_code(sector)) if sector else unit
    text = f"{milestone.name} ({milestone.code}){f', {source}' if source else ''}.{late}"
    words, data = _effect(incident, milestone, unit)
    text = f"{text} {words}".strip()
    details: Details = {
        "at": happened,
        "unit": unit,
        "code": milestone.code,
        "milestone": milestone,
        "data": data,
    }
    entry = record(incident, actor, Entry.Kind.MILESTONE, text, **details)
    if data and not incident.is_closed:
        follow_history(incident)
    if milestone.effect == Effect.EMERGENCY and not incident.is_closed:
        prompts.sound(milestone.name, incident, unit, actor, entry)
    if milestone.effect == Effect.STOP_ELAPSED and not incident.is_closed:
        ended = end_left_over(Account.of(incident), actor, f"{milestone.code} was logged", entry)
        return " ".join([text, *ended])
    return text


def _effect(incident: Incident, milestone: Milestone, unit: Unit | None) -> tuple[str, EntryData]:
    """Words to add to the milestone's entry, and the entry's `data`."""
    match milestone.effect:
        case Effect.STOP_ELAPSED:
            return "Elapsed-time notices stopped." * elapsed.running(incident), elapsed.STOP
        case Effect.END_COMMAND:
            return "", command.held_by(incident.command_unit, "")
        case Effect.CLEAR_COMMAND:
            return "", command.held_by(None, "")
        case Effect.CHANNEL_ACK:
            return channels.acknowledge_change(incident, unit), {}
        case Effect.CHANNEL_DONE:
            return channels.complete_change(incident), {}
        case Effect.LONG_TRANSFER:
            whose = {"unit": unit} if unit else {}
            timing.cancel(incident.timers.filter(kind=Timer.Kind.LONG_TRANSFER, **whose))
            withdraw(incident.alerts.filter(kind=Alert.Kind.LONG_TRANSFER, **whose))
    return "", {}


def _when(incident: Incident, typed: str) -> tuple[datetime, str]:
    now = timezone.now()
    if not typed:
        return now, ""
    zone = incident.jurisdiction.policy.tzinfo
    happened = read_past_time(typed, zone, incident.received_at, incident.closed_at or now)
    return happened, late_times.remark(happened)


def _roll(incident: Incident, milestone: Milestone, sector: str) -> str:
    if milestone.effect != Effect.SECTOR_ROLL:
        raise NotUnderstood(f"{milestone.code} is not reported by sector.")
    if not (members := [each.unit.code for each in incident.assigned().filter(sector=sector)]):
        raise Conflict(f"{incident} has no sector {sector[:40]}.")
    return f"sector {sector}: {', '.join(members)}"


def _from_command(incident: Incident, milestone: Milestone, unit: Unit | None) -> Unit:
    """With no unit named, the report is taken to be Command's."""
    rule = f"{milestone.code} is accepted from Command only"
    if not incident.command_name or incident.command_unit is None:
        raise Conflict(f"{rule}, and nobody has Command of {incident}.")
    if unit and unit != incident.command_unit:
        raise Conflict(f"{rule}, which is {incident.command_unit}.")
    return incident.command_unit


@action
def add_note(actor: Actor, incident: Incident, text: str, *, personal: bool = False) -> str:
    """A personal note, such as a patient's details, is shown only to roles that need it."""
    require_incident(actor, incident)
    text = checked_text(text, "note")
    incident = lock_incident(incident, closed_too=True)
    if incident.merged_into:  # From a screen that is out of date. The crews must still get it.
        incident = lock_incident(incident.merged_into, closed_too=True)
    if incident.is_closed:
        require_condition_one("a note on a closed incident")
    record(
        incident,
        actor,
        Entry.Kind.NOTE,
        "Personal note:" if personal else text,
        personal=text * personal,
        unit=actor.user.unit if actor.user else None,
    )
    return f"Note added to {incident}."
