"""What units report about themselves, directly or through a dispatcher."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from django.utils import timezone

from dispatch.incidents.conditions import check_absence
from dispatch.incidents.models import Alert, Assignment, Entry, Timer, UnitState
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.access import require_unit
from dispatch.incidents.record.alerts import raise_alert
from dispatch.incidents.record.entries import Details, checked_text, record
from dispatch.incidents.record.unit_log import move_status
from dispatch.incidents.steps import answering, aoi, crews, late_times
from dispatch.incidents.steps.answering import end_absence, make_available
from dispatch.incidents.steps.leaving import take_off
from dispatch.incidents.steps.locking import lock_units
from dispatch.incidents.steps.timing import watch_hospital
from dispatch.incidents.steps.tracking import lock_tracks, save_tracks
from dispatch.plans.status_names import StatusNames, status_name
from dispatch.region.actors import Actor
from dispatch.region.extent import require_in_region
from dispatch.region.models import Unit
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict, NotUnderstood
from dispatch.rules.fixes import Dropped, Fix, Track
from dispatch.rules.schedules import duration
from dispatch.rules.statuses import ANSWERS, AVAILABLE, UnitStatus, check_change

LONGEST_UNAVAILABLE_MINUTES = 30 * 24 * 60


@action
def set_status(actor: Actor, units: Sequence[Unit], status: UnitStatus, at: str = "") -> str:
    """Any status but dispatched and unavailable. If one unit is refused, none changes.

    `at` is the time that it really happened, as typed, if it is logged late.
    """
    if status in (UnitStatus.DISPATCHED, UnitStatus.UNAVAILABLE):
        raise NotUnderstood(f"A unit is made {status.words} by its own command.")
    for unit in units:
        require_unit(actor, unit.pk)
    states = lock_units(units)
    # Those on calls first: clearing one may free its crew for another in the same line.
    states.sort(key=lambda state: state.assignment is None)
    return " ".join(_set_status(state, actor, status, at) for state in states)


def _set_status(state: UnitState, actor: Actor, status: UnitStatus, typed: str) -> str:
    unit, was = state.unit, UnitStatus(state.status)
    name = partial(StatusNames().of, unit)
    if was == status:
        if typed and state.assignment:
            raise Conflict(f"{unit} is already {name(status)}. TIME corrects when that was.")
        return f"{unit} is already {name(status)}."
    back = ""
    if status in ANSWERS and (lost := state.taken_off()):
        back, was = f" {answering.put_back(state, lost, actor)}", UnitStatus.DISPATCHED
        end_absence(unit)
    check_change(unit.code, was, status, name)
    at = late_times.of_status(state, typed)
    text = f"{unit} {name(status)}.{late_times.remark(at) if typed else ''}"
    if state.assignment is None:
        crews.require_crew(unit)
        make_available(state, actor, status, text, since=at)
    elif status in AVAILABLE:
        _clear(state, state.assignment, actor, status, at if typed else None)
    else:
        return text + back + _advance(state, state.assignment, actor, status, text, at)
    return text


def _advance(
    state: UnitState,
    assignment: Assignment,
    actor: Actor,
    status: UnitStatus,
    text: str,
    at: datetime,
) -> str:
    """Returns words to add to the answer."""
    first_word = not assignment.answered
    move_status(state, actor, status, text, since=at)
    if getattr(assignment, f"{status}_at") is None:
        assignment.change(**{f"{status}_at": state.since})
    incident, unit = assignment.incident, state.unit
    details: Details = {
        "at": state.since,
        "unit": unit,
        "code": status.value,
        "data": {"assignment": assignment.pk},
    }
    record(incident, actor, Entry.Kind.UNIT_STATUS, text, **details)
    said = answering.first_word(assignment, actor) if first_word else ""
    aoi.follow_status(state, first_word)
    if assignment.at_destination_at:
        watch_hospital(assignment, status)
    if status == UnitStatus.ON_SCENE and incident.awaiting_police:
        warning = f"{unit} is on scene, and police have not reported it secure."
        raise_alert(Alert.Kind.UNSECURED, warning, incident, unit)
    return said


def _clear(
    state: UnitState, assignment: Assignment, actor: Actor, status: UnitStatus, at: datetime | None
) -> None:
    by_itself = not actor.may(Right.WORK)
    ending = Assignment.Ending.CLEARED
    # One wrong key on a terminal must not close a call that nobody went to.
    if by_itself and not assignment.arrived:
        answered = assignment.answered
        ending = Assignment.Ending.TURNED_BACK if answered else Assignment.Ending.NO_ANSWER
    text = f"{state.unit} clear, {status_name(state.unit, status)}."
    text += late_times.remark(at) if at else ""
    take_off(state, actor, status, ending, text, since=at or timezone.now())
    if by_itself and assignment.incident.assigned().exists():
        text = f"{state.unit} cleared itself from the incident."
        raise_alert(Alert.Kind.CLEARED, text, assignment.incident, state.unit)


@action
def make_unavailable(actor: Actor, unit: Unit, minutes: int, reason: str) -> str:
    require_unit(actor, unit.pk)
    reason = checked_text(reason, "reason", 200)
    if not 1 <= minutes <= LONGEST_UNAVAILABLE_MINUTES:
        raise NotUnderstood(f"The minutes must be from 1 to {LONGEST_UNAVAILABLE_MINUTES}.")
    check_absence(unit, reason)
    [state] = lock_units([unit])
    back = timezone.now() + timedelta(minutes=minutes)
    unavailable = status_name(unit, UnitStatus.UNAVAILABLE)
    text = f"{unit} {unavailable} for {duration(minutes * 60)}: {reason}."
    absence: dict[str, Any] = {"reason": reason, "expected_back_at": back}
    if state.assignment:
        ending = Assignment.Ending.UNAVAILABLE
        take_off(state, actor, UnitStatus.UNAVAILABLE, ending, text, **absence)
    else:
        move_status(state, actor, UnitStatus.UNAVAILABLE, text, **absence)
        crews.crew_heard_from(unit)
    end_absence(unit)
    Timer.objects.create(kind=Timer.Kind.OVERDUE, due_at=back, unit=unit, policy={"why": reason})
    return text


@action
def report_position(
    actor: Actor, unit: Unit, latitude: float, longitude: float, at: datetime | None = None
) -> str:
    """With no time and no tracker to contradict it, the sender's word places the unit."""
    require_unit(actor, unit.pk)
    require_in_region((latitude, longitude))
    before = lock_tracks([unit.pk])[unit.pk] if at or unit.tracker else Track()
    now = timezone.now()
    track, dropped = before.after(Fix(latitude, longitude, at or now), now)
    if dropped is Dropped.FUTURE:
        raise NotUnderstood("That position's time is in the future. Check the sender's clock.")
    if track != before:
        save_tracks({unit.pk: track})
    if dropped:  # No refusal, which would undo the count of jumps.
        return f"That position of {unit} was not used: {dropped}."
    return f"{unit} is at {latitude:.5f}, {longitude:.5f}."
