"""Plays the crews. Each move follows from a unit's present status, so a person can step in."""

from datetime import datetime, timedelta

from django.db.models import F, Q, QuerySet
from django.utils import timezone

from dispatch.incidents.actions.units.unit_statuses import set_status
from dispatch.incidents.models import Assignment, Incident, UnitState
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.steps.locking import lock_units
from dispatch.rules.distance import miles_between
from dispatch.rules.statuses import UnitStatus
from dispatch.training.models import SimulatedCall
from dispatch.training.stories import SIMULATOR, STORIES, ambulance

SLOW_SHARE = 0.15
SECONDS_PER_MILE = 20
LONGEST_DRIVE_SECONDS = 180
WAY_HOME = timedelta(seconds=90)
SILENCE = timedelta(minutes=5)


def is_past(start: datetime, seconds: float) -> bool:
    return timezone.now() >= start + timedelta(seconds=seconds)


def play(call: SimulatedCall, state: UnitState) -> None:
    """Make this unit's next report, if it is time. The incident is locked."""
    if move := _next_move(call, state):
        status, start, seconds = move
        if is_past(start, seconds):
            set_status(SIMULATOR, [state.unit], status)


def _next_move(call: SimulatedCall, state: UnitState) -> tuple[UnitStatus, datetime, float] | None:
    """The next status, and how many seconds after which moment."""
    assert state.assignment
    dice, incident = call.dice(state.unit.code, state.status), call.incident
    match state.status:
        case UnitStatus.DISPATCHED if state.assignment_id != call.exercise.silent_id:
            seconds = dice.uniform(8, 35)
            if dice.random() < SLOW_SHARE:  # Late enough that the TRO is told to ask.
                seconds = incident.jurisdiction.policy.ack_seconds + dice.uniform(10, 25)
            return UnitStatus.RESPONDING, state.since, seconds
        case UnitStatus.RESPONDING:
            station = state.assignment.station
            start = station.latitude, station.longitude
            drive = SECONDS_PER_MILE * miles_between(*start, *(incident.point or start))
            seconds = min(drive, LONGEST_DRIVE_SECONDS) + dice.uniform(25, 45)
            return UnitStatus.ON_SCENE, state.since, seconds
        case UnitStatus.STAGED:
            return UnitStatus.ON_SCENE, state.since, dice.uniform(40, 80)
        case UnitStatus.ON_SCENE if call.steps_done >= len(STORIES[call.story].steps):
            carries = STORIES[call.story].transports and ambulance(incident) == state.assignment
            status = UnitStatus.TRANSPORTING if carries else UnitStatus.ON_RADIO
            return status, max(state.since, call.last_step_at or state.since), dice.uniform(10, 45)
        case UnitStatus.TRANSPORTING:
            return UnitStatus.AT_DESTINATION, state.since, dice.uniform(60, 120)
        case UnitStatus.AT_DESTINATION:
            return UnitStatus.ON_RADIO, state.since, dice.uniform(45, 90)
    return None


def bring_home(*, at_once: bool = False) -> None:
    """Return to quarters the units that a simulated incident left on the road, or silent."""
    for assignment in _left_out(at_once).select_related("unit"):
        _return(assignment, at_once)


@action
def _return(assignment: Assignment, at_once: bool) -> None:
    lock_units([assignment.unit])
    if _left_out(at_once).filter(pk=assignment.pk).exists():
        set_status(SIMULATOR, [assignment.unit], UnitStatus.IN_QUARTERS)


def _left_out(at_once: bool) -> QuerySet[Assignment]:
    """A unit whose status has changed since it left the incident is somebody else's business."""
    now = timezone.now()
    on_the_road = Q(unit__state__status=UnitStatus.ON_RADIO.value)
    silent = Q(unit__state__status=UnitStatus.UNAVAILABLE.value, ending=Assignment.Ending.NO_ANSWER)
    if not at_once:
        on_the_road &= Q(cleared_at__lte=now - WAY_HOME)
        silent &= Q(cleared_at__lte=now - SILENCE)
    return Assignment.objects.filter(
        on_the_road | silent,
        incident__origin=Incident.Origin.SIMULATED,
        cleared_at__gte=F("unit__state__since"),
    )
