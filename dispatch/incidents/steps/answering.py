"""The steps that follow a unit's first word on a call, however late it comes."""

from typing import Any

from dispatch.incidents.models import Alert, Assignment, Entry, Incident, Request, Timer, UnitState
from dispatch.incidents.recommend.account import Account
from dispatch.incidents.record.alerts import raise_alert, relay, withdraw
from dispatch.incidents.record.entries import record
from dispatch.incidents.record.unit_log import move_status
from dispatch.incidents.steps import crews, receipts, station_crews, timing, voicing
from dispatch.incidents.steps.leaving import release
from dispatch.incidents.steps.locking import lock_incident, lock_units
from dispatch.incidents.steps.requesting import cancel_requests
from dispatch.region.actors import SYSTEM, Actor
from dispatch.region.models import Unit
from dispatch.rules.errors import Conflict
from dispatch.rules.statuses import UnitStatus


def first_word(assignment: Assignment, actor: Actor) -> str:
    """Returns words to add to the answer."""
    timing.cancel(assignment.timers.filter(kind__in=(*timing.CHASE, Timer.Kind.PHONE)))
    if assignment.awaited_terminals:
        receipts.stop_waiting(assignment)
    voicing.follow_unit(assignment)
    _call_off_covers(assignment, actor)
    return _relieve(assignment)


def _call_off_covers(assignment: Assignment, actor: Actor) -> None:
    """If a cover is already on its way, the TRO must know."""
    unit, incident = assignment.unit, assignment.incident
    for request in assignment.replacements.filter(ended=False):
        if request.is_waiting:
            cancel_requests(Account.of(incident), actor, [request], f"{unit} acknowledged.")
        elif request.state == Request.State.DISPATCHED:
            cover = request.recommendations.filter(state="dispatched").last()
            who = f" ({', '.join(cover.sent)})" if cover else ""
            text = f"{unit} acknowledged late. A cover is on its way{who}; cancel it if not needed."
            raise_alert(Alert.Kind.LATE_ACK, text, incident, unit, request=request)


def _relieve(relief: Assignment) -> str:
    """The closer unit is on its way, so the one that it replaces may go home."""
    incident = relief.incident
    old = incident.assigned().filter(pk=relief.relieves_id).first() if relief.relieves_id else None
    if old is None:
        return ""
    if old.arrived:
        text = f"{old.unit} has already arrived, and stays. Cancel {relief.unit} if not needed."
        return f" {raise_alert(Alert.Kind.UPDATE, text, incident, relief.unit).text}"
    [state] = lock_units([old.unit], holding=incident)
    relay(incident, f"You are released: {relief.unit} is closer.", to=[old.unit])
    release(state, SYSTEM, f" for the closer {relief.unit}")
    return f" {old.unit} is released."


def put_back(state: UnitState, lost: Assignment, actor: Actor) -> str:
    """On the same assignment, so that its dispatch time stands."""
    unit = state.unit
    incident = lock_incident(lost.incident.merged_into or lost.incident, closed_too=True)
    if incident.is_closed:
        raise Conflict(f"{incident} has closed since {unit} was taken off it. Make it available.")
    crews.require_crew(unit)
    station_crews.require_crew_left(unit)
    lost.change(incident=incident, cleared_at=None, ending="")
    lost.unit = unit
    text = f"{unit} is back on {incident}."
    move_status(state, actor, UnitStatus.DISPATCHED, text, assignment=lost)
    crews.crew_left_on(unit)
    incident.change(state=Incident.State.ACTIVE)
    return record(incident, actor, Entry.Kind.REINSTATED, text, unit=unit).text


def make_available(
    state: UnitState, actor: Actor, status: UnitStatus, text: str, **more: Any
) -> None:
    """For a unit that has its crew, and is not on a call."""
    was_absent = state.status == UnitStatus.UNAVAILABLE
    move_status(state, actor, status, text, **more)
    if was_absent:
        end_absence(state.unit)
        crews.crew_heard_from(state.unit)


def end_absence(unit: Unit) -> None:
    timing.cancel(unit.timers.filter(kind=Timer.Kind.OVERDUE))
    withdraw(unit.alerts.filter(kind__in=(Alert.Kind.OVERDUE, Alert.Kind.NO_CONTACT)))
