"""Available on incident (AOI), and the officer's choice of Code 2 or Code 3."""

from collections.abc import Sequence
from datetime import timedelta

from django.utils import timezone

from dispatch.incidents.access import require_unit
from dispatch.incidents.actions import timing
from dispatch.incidents.actions.decorator import action
from dispatch.incidents.actions.locking import assignment_of, lock_units
from dispatch.incidents.actions.records import log_unit, record
from dispatch.incidents.models import Assignment, Incident, Timer, UnitState
from dispatch.plans.models import ResponseCode
from dispatch.plans.status_names import status_name
from dispatch.region.actors import SYSTEM, Actor
from dispatch.region.models import Unit
from dispatch.rules.errors import Conflict
from dispatch.rules.statuses import UnitStatus


@action
def set_aoi(actor: Actor, units: Sequence[Unit], available: bool) -> str:
    answers = []
    for state in _lock_own(actor, units):
        assignment = assignment_of(state)
        if available and (why := _why_not(state)):
            raise Conflict(f"{state.unit} cannot be AOI: {why}.")
        assignment.change(aoi_declined=not available)
        if available == assignment.aoi:
            text = f"{state.unit} is {'AOI' if available else 'UOI'}."
            record(assignment.incident, actor, "aoi", text, unit=state.unit)
        else:
            text = start(state, actor) if available else end(state, actor, "at its officer's word")
        answers.append(text)
    return " ".join(answers)


@action
def set_officer_code(actor: Actor, units: Sequence[Unit], code: ResponseCode) -> str:
    answers = []
    for state in _lock_own(actor, units):
        assignment = assignment_of(state)
        assignment.change(officer_code=code.value)
        text = f"{state.unit} is {code.label}."
        record(assignment.incident, actor, "response_code", text, unit=state.unit, code=code.value)
        answers += [text, end(state, actor, "Code 3") if code == ResponseCode.CODE_3 else ""]
    return " ".join(filter(None, answers))


def _lock_own(actor: Actor, units: Sequence[Unit]) -> list[UnitState]:
    for unit in units:
        require_unit(actor, unit.pk)
    return lock_units(units)


def follow_status(state: UnitState, first_word: bool) -> None:
    """AOI starts with the acknowledgment of a Code 2 AOI call, and ends on arrival."""
    if state.status != UnitStatus.RESPONDING:
        end(state, SYSTEM, status_name(state.unit, state.status))
    elif first_word and not assignment_of(state).aoi_declined and not _why_not(state):
        start(state, SYSTEM)


def _why_not(state: UnitState) -> str:
    assignment = assignment_of(state)
    if not assignment.incident.aoi:
        return f"{assignment.incident} is not an AOI call"
    if state.status == UnitStatus.ON_SCENE:
        return ""
    if state.status != UnitStatus.RESPONDING:
        return f"it is {status_name(state.unit, state.status)}"
    if assignment.response_code != ResponseCode.CODE_2:
        return "it is not responding Code 2"
    if timezone.now() - assignment.sent_at >= _limit(assignment):
        return "it has been responding too long"
    return ""


def _limit(assignment: Assignment) -> timedelta:
    return timedelta(seconds=assignment.incident.jurisdiction.policy.aoi_seconds)


def start(state: UnitState, actor: Actor) -> str:
    assignment = assignment_of(state)
    if state.status == UnitStatus.RESPONDING:
        seconds = _limit(assignment).total_seconds()
        timing.assignment_timer(assignment, Timer.Kind.AOI_END, seconds).save()
    return _flag(state, actor, True, f"{state.unit} is available on incident (AOI).")


def end(state: UnitState, actor: Actor, why: str) -> str:
    assignment = assignment_of(state)
    if not assignment.aoi:
        return ""
    timing.cancel(Timer.objects.filter(assignment=assignment, kind=Timer.Kind.AOI_END))
    return _flag(state, actor, False, f"{state.unit} is unavailable on incident (UOI): {why}.")


def _flag(state: UnitState, actor: Actor, available: bool, text: str) -> str:
    assignment = assignment_of(state)
    assignment.change(aoi=available)
    log_unit(state, actor, text, assignment.incident_id)
    return record(assignment.incident, actor, "aoi", text, unit=state.unit).text


def end_for_incident(incident: Incident, actor: Actor, why: str = "the call was upgraded") -> None:
    """It is no longer a call that a unit can be taken from."""
    if incident.aoi:
        incident.change(aoi=False)
        units = [assignment.unit for assignment in incident.assigned().filter(aoi=True)]
        for state in lock_units(units, holding=incident):
            end(state, actor, why)


def on_aoi_over(timer: Timer) -> None:
    assert timer.unit
    [state] = lock_units([timer.unit], holding=timer.incident)
    end(state, SYSTEM, "responding too long")
