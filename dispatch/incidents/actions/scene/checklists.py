"""Ticking a checklist. A tick is a history entry, so striking that out unticks the item."""

from dispatch.incidents.actions.scene import milestones, notifications, radio
from dispatch.incidents.actions.sending import supplementing
from dispatch.incidents.checklists import ChecklistStep, steps_of
from dispatch.incidents.models import Entry, Incident
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.entries import record
from dispatch.incidents.steps.locking import lock_incident, require_unmerged
from dispatch.plans.models import ChecklistItem
from dispatch.region.actors import Actor
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict, NotUnderstood
from dispatch.rules.notation import normal_code

Action = ChecklistItem.Action


@action
def tick(actor: Actor, incident: Incident, item: str, *, tick_only: bool = False) -> str:
    """Do the item with this number or code, and tick it. If it is refused, it stays unticked."""
    actor.require(Right.WORK)
    incident = lock_incident(incident, closed_too=tick_only)
    require_unmerged(incident)
    step = _find(incident, normal_code(item))
    if step.tick:
        raise Conflict(
            f"{step.tick.actor} has ticked item {step.number}."
            f" To untick it, strike out entry {step.tick.seq}."
        )
    skipped = tick_only and bool(step.item.action)
    answer = "" if tick_only else _carry_out(actor, incident, step.item)
    text = f"Checklist{', ticked only' if skipped else ''}: {step.item.text}"
    data = {"item": step.item.pk, "item_version": step.item.version}
    record(incident, actor, Entry.Kind.CHECKLIST, text, code=step.item.code, data=data)
    return f"{text} {answer}".strip()


def _find(incident: Incident, item: str) -> ChecklistStep:
    if not (steps := steps_of(incident)):
        raise Conflict(f"{incident} has no checklist. A status such as a working fire opens one.")
    for step in steps:
        if item in (str(step.number), step.item.code):
            return step
    raise NotUnderstood(f'The checklist has no item "{item[:40]}". Give 1 to {len(steps)}.')


def _carry_out(actor: Actor, incident: Incident, item: ChecklistItem) -> str:
    match item.action:
        case Action.BALANCE:
            return supplementing.balance(actor, incident, item.argument)
        case Action.SPECIAL_CALL:
            return supplementing.special_call(actor, incident, item.argument)
        case Action.CLEAR_CHANNEL:
            return radio.clear_channel(actor, incident)
        case Action.STATUS:
            # Declaring it twice would put the elapsed-time clock back.
            declared = incident.entries.standing().filter(kind=Entry.Kind.STATUS)
            if not declared.filter(code=normal_code(item.argument)).exists():
                return milestones.declare_status(actor, incident, item.argument)
        case Action.NOTIFY:
            status = f"{incident.status.name}: " if incident.status else ""
            text = f"{status}{incident.nature.description}, {incident.location}."
            return notifications.notify_by_hand(actor, incident, item.argument, text)
    return ""
