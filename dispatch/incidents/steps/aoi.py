"""When a unit is available on incident (AOI), and when that ends."""

from datetime import timedelta

from django.utils import timezone

from dispatch.incidents.models import Assignment, Entry, Incident, Timer, UnitState
from dispatch.incidents.record.entries import record
from dispatch.incidents.record.unit_log import log_unit
from dispatch.incidents.steps import timing
from dispatch.incidents.steps.locking import assignment_of, lock_units
from dispatch.plans.models import ResponseCode
from dispatch.plans.status_names import status_name
from dispatch.region.actors import SYSTEM, Actor
from dispatch.rules.statuses import UnitStatus


def follow_status(state: UnitState, first_word: bool) -> None:
    """AOI starts with the acknowledgment of a Code 2 AOI call, and ends on arrival."""
    if state.status != UnitStatus.RESPONDING:
        end_aoi(state, SYSTEM, status_name(state.unit, state.status))
    elif first_word and not assignment_of(state).aoi_declined and not why_not(state):
        start_aoi(state, SYSTEM)


def why_not(state: UnitState) -> str:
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


def start_aoi(state: UnitState, actor: Actor) -> str:
    assignment = assignment_of(state)
    if state.status == UnitStatus.RESPONDING:
        seconds = _limit(assignment).total_seconds()
        timing.assignment_timer(assignment, Timer.Kind.AOI_END, seconds).save()
    return _flag(state, actor, True, f"{state.unit} is available on incident (AOI).")


def end_aoi(state: UnitState, actor: Actor, why: str) -> str:
    assignment = assignment_of(state)
    if not assignment.aoi:
        return ""
    timing.cancel(Timer.objects.filter(assignment=assignment, kind=Timer.Kind.AOI_END))
    return _flag(state, actor, False, f"{state.unit} is unavailable on incident (UOI): {why}.")


def _flag(state: UnitState, actor: Actor, available: bool, text: str) -> str:
    assignment = assignment_of(state)
    assignment.change(aoi=available)
    log_unit(state, actor, text, assignment.incident_id)
    return record(assignment.incident, actor, Entry.Kind.AOI, text, unit=state.unit).text


def end_for_incident(incident: Incident, actor: Actor, why: str = "the call was upgraded") -> None:
    """It is no longer a call that a unit can be taken from."""
    if incident.aoi:
        incident.change(aoi=False)
        units = [assignment.unit for assignment in incident.assigned().filter(aoi=True)]
        for state in lock_units(units, holding=incident):
            end_aoi(state, actor, why)
