"""The steps that take a unit off an incident, and settle the slots that it held."""

from typing import Any

from dispatch.incidents.models import Alert, Assignment, Entry, Incident, Request, UnitState, Waiver
from dispatch.incidents.recommend.account import Account
from dispatch.incidents.record.alerts import raise_alert
from dispatch.incidents.record.entries import Details, record
from dispatch.incidents.record.unit_log import move_status
from dispatch.incidents.steps import command, crews, phoning, timing, voicing
from dispatch.incidents.steps.requesting import Asked, cancel_requests, open_request
from dispatch.incidents.steps.waivers import end_slots
from dispatch.plans.status_names import status_name
from dispatch.region.actors import SYSTEM, Actor
from dispatch.region.models import Capability
from dispatch.region.models.fleet import unit_type
from dispatch.rules.notation import Item
from dispatch.rules.owed import in_words
from dispatch.rules.statuses import AVAILABLE, UnitStatus

Ending = Assignment.Ending


def take_off(
    state: UnitState,
    actor: Actor,
    status: UnitStatus,
    ending: Assignment.Ending,
    text: str,
    **changes: Any,
) -> Assignment:
    """End a unit's assignment. Its slots have then been served, or are asked for again."""
    assignment = state.assignment
    assert assignment
    incident, unit = assignment.incident, state.unit
    account = Account.of(incident)
    move_status(state, actor, status, text, assignment=None, **changes)
    assignment.change(cleared_at=state.since, ending=ending, aoi=False)
    timing.cancel(assignment.timers.all())
    voicing.follow_unit(assignment)
    details: Details = {"at": state.since, "unit": unit, "code": status.value}
    entry = record(incident, actor, Entry.Kind.UNIT_STATUS, text, **details)
    phoning.call_off(assignment)
    if incident.command_unit_id == unit.pk:
        command.vacate(incident, actor)
    _settle(account, assignment, actor, entry)
    # A crew that cannot be reached, or is off to another call, is no use to its other vehicles.
    if ending != Ending.PREEMPTED and (status in AVAILABLE or ending != Ending.NO_ANSWER):
        crews.crew_returned_from(unit)
    return assignment


def release(state: UnitState, actor: Actor, why: str = "") -> Assignment:
    text = f"{state.unit} released{why}, {status_name(state.unit, UnitStatus.ON_RADIO)}."
    return take_off(state, actor, UnitStatus.ON_RADIO, Ending.RELEASED, text)


def preempt(state: UnitState, actor: Actor, taker: Incident) -> Assignment:
    """Take an AOI unit for a call of higher priority. The call it leaves asks for another."""
    text = f"{state.unit} preempted for {taker}, {taker.nature.description}."
    ended = take_off(state, actor, UnitStatus.ON_RADIO, Ending.PREEMPTED, text)
    alert = f"{state.unit} was taken for {taker}. Dispatch its replacement."
    raise_alert(Alert.Kind.PREEMPTED, alert, ended.incident, state.unit)
    return ended


def _settle(before: Account, ended: Assignment, actor: Actor, entry: Entry) -> None:
    covers = [each for each in before.requests if each.replaces_id == ended.pk and not each.ended]
    if ended.ending == Ending.RELEASED or (ended.ending == Ending.CLEARED and ended.arrived):
        end_slots(before.vacated_by(ended), Waiver.Reason.SERVED, entry)
        for first in (each for each in before.assignments if each.pk == ended.relieves_id):
            first.change(declined=[*first.declined, ended.unit.code])
        uncalled_for = [each for each in covers if each.is_waiting]
        cancel_requests(before, actor, uncalled_for, f"{ended.unit} is no longer needed.")
    elif ended.ending == Ending.CLEARED:
        return  # A dispatcher knows of it. What it was sent for is simply owed again.
    elif not _is_covered(before, ended, covers):
        request_replacement(before, ended, Request.Kind.REPLACEMENT)


def _is_covered(account: Account, lost: Assignment, covers: list[Request]) -> bool:
    """After a late acknowledgment, the cover may have been sent home."""
    if not lost.answered:
        return bool(covers)
    return any(each.sent_for in covers for each in account.assignments if each.sent_for_id)


def request_replacement(
    account: Account, lost: Assignment, kind: Request.Kind, *, automatic: bool = False
) -> Request | None:
    """Ask for what only this unit fills. None if the others on the incident leave nothing.

    A cover goes even then, if the unit holds a slot: it was sent because it was the closer.
    """
    unit, vacated = lost.unit, account.vacated_by(lost)
    slots = account.owed.combined(vacated)
    spare = kind == Request.Kind.COVER and not slots and not _is_being_relieved(account, lost)
    if spare:
        slots = account.owed.fills.get(unit.code, [])
    # No other unit can be E8, so a unit that was sent by name stands for its type.
    named = [slot for slot in slots if slot.names == (unit.code,) and not slot.otherwise]
    named = [] if unit.code in unit.capabilities else named
    slots = [slot for slot in slots if slot not in named]
    by_type = not all(slot.secondary for slot in named) or not (slots or (lost.fills and not named))
    if by_type:
        slots.insert(0, Item((unit_type(unit.capabilities, Capability.ranks()),)))
        end_slots(vacated, Waiver.Reason.TRANSFERRED)
    elif named:
        by_name = {key: [slot for slot in each if slot in named] for key, each in vacated.items()}
        end_slots(by_name, Waiver.Reason.TRANSFERRED)
    if not slots:
        return None
    details = {"replaces": lost, "automatic": automatic, "restates": not (by_type or spare)}
    label = f"{kind.label} for {unit}"
    return open_request(account.incident, SYSTEM, kind, label, Asked(in_words(slots)), **details)


def _is_being_relieved(account: Account, assignment: Assignment) -> bool:
    return any(each.relieves_id == assignment.pk for each in account.assignments)
