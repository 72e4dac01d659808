"""Striking out a wrong entry. Its effects are undone, and nothing is erased."""

from dispatch.incidents.models import Entry, Incident
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.entries import checked_text
from dispatch.incidents.steps import following, undoing
from dispatch.incidents.steps.locking import lock_incident, lock_units
from dispatch.incidents.steps.timing import watch_hospital
from dispatch.plans.models import Milestone
from dispatch.region.actors import Actor
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict, NotUnderstood
from dispatch.rules.statuses import ON_CALL, UnitStatus

STRIKABLE = tuple(sorted(kind.value for kind in Entry.REPORTED))


@action
def strike(actor: Actor, incident: Incident, seq: int, reason: str) -> str:
    actor.require(Right.WORK)
    reason = checked_text(reason, "reason", 300)
    incident = lock_incident(incident, closed_too=True)
    if (entry := incident.entries.filter(seq=seq).first()) is None:
        raise NotUnderstood(f"{incident} has no entry {seq}.")
    if entry.is_struck:
        raise Conflict(f"Entry {seq} is already struck out.")
    if entry.kind not in Entry.REPORTED:
        raise Conflict(f"Entry {seq} records what the center did, and stands. Add a note instead.")
    text = undoing.strike_out(entry, incident, actor, reason)
    if entry.kind == Entry.Kind.UNIT_STATUS:
        text += f" {_undo_unit_status(incident, actor, entry)}"
    elif entry.kind == Entry.Kind.REPORT and entry.data.get("command_name"):
        assumed = incident.entries.standing().filter(kind=Entry.Kind.COMMAND, seq=seq + 1).first()
        if assumed:
            text += f" {undoing.strike_out(assumed, incident, actor, 'its report was struck out.')}"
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


def _undo_unit_status(incident: Incident, actor: Actor, entry: Entry) -> str:
    assert entry.unit
    if incident.merged_into:
        raise Conflict(f"{entry.unit} went with the call to {incident.merged_into}.")
    [state] = lock_units([entry.unit], holding=incident)
    if entry.code in ON_CALL:
        return undoing.take_back_report(state, entry, actor)
    return undoing.take_back_clearing(state, incident, entry, actor)
