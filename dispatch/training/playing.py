"""One turn of the simulator. Any number of processes may take turns at once."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from dispatch.incidents.actions.calls.entering import enter_call
from dispatch.incidents.actions.sending.announcing import mark_voiced
from dispatch.incidents.actions.sending.dispatching import dispatch
from dispatch.incidents.models import Announcement, Incident, UnitState
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.steps.locking import lock_incident
from dispatch.rules.errors import Conflict, Refused
from dispatch.rules.statuses import UnitStatus
from dispatch.training import callers, crews, exercises
from dispatch.training.models import Exercise, SimulatedCall
from dispatch.training.stories import SIMULATOR, STORIES

log = logging.getLogger(__name__)

REVIEW_SECONDS = 8
# With nobody dispatching, callers hold off rather than bury the queue.
MOST_PENDING = 10


def take_turn() -> None:
    exercise = Exercise.current()
    if exercise is None:
        return
    if timezone.now() >= exercise.ends_at:
        exercises.stop(SIMULATOR, only=exercise)
        return
    if timezone.now() >= exercise.next_call_at:
        _ring(exercise)
    for call in exercise.calls.exclude(incident__state=Incident.State.CLOSED).order_by("id"):
        with suppress(Conflict):  # Somebody has just closed it.
            _play(call)
    with suppress(Refused):
        crews.bring_home()


@action
def _ring(exercise: Exercise) -> None:
    now = timezone.now()
    due = Exercise.objects.filter(pk=exercise.pk, running=True, next_call_at__lte=now)
    if not due.select_for_update(no_key=True, skip_locked=True).first():
        return
    ordinal = exercise.calls.count() + 1
    # Counted from now, so that an outage is not followed by a flood.
    hours = exercise.dice(ordinal, "gap").expovariate(exercise.calls_per_hour)
    exercise.change(next_call_at=now + timedelta(hours=hours))
    if exercise.calls.filter(incident__state=Incident.State.PENDING).count() >= MOST_PENDING:
        return
    if made_up := callers.make_up(exercise.dice(ordinal, "call"), first=ordinal == 1):
        call, story = made_up
        exercise.calls.create(incident=enter_call(SIMULATOR, call), ordinal=ordinal, story=story)


@action
def _play(call: SimulatedCall) -> None:
    # While this lock is held, none of its units can be moved to a live incident.
    incident = lock_incident(call.incident)
    call = SimulatedCall.objects.select_related("exercise").get(pk=call.pk)
    call.incident = incident
    if call.exercise.plays_dispatcher:
        with _unless_refused():
            _work_channel_1(incident)
    states = UnitState.objects.filter(assignment__incident=incident)
    states = states.select_related("unit", "assignment__station").order_by("since", "unit")
    on_it = list(states)
    _choose_the_silent_one(call, on_it)
    for state in on_it:
        with _unless_refused():
            crews.play(call, state)
    _tell_story(call, list(states.filter(status=UnitStatus.ON_SCENE.value)))


@contextmanager
def _unless_refused() -> Iterator[None]:
    """A person may have got there first, or the region may lack a milestone. Life goes on."""
    try:
        with transaction.atomic():
            yield
    except Refused as refusal:
        log.info("The simulator was refused: %s", refusal)


def _work_channel_1(incident: Incident) -> None:
    queued = incident.announcements.filter(state=Announcement.State.QUEUED).first()
    if queued and crews.is_past(queued.due_at, REVIEW_SECONDS):
        mark_voiced(SIMULATOR, incident)
    waiting = incident.waiting_recommendation()
    if waiting and waiting.units and crews.is_past(waiting.computed_at, REVIEW_SECONDS):
        dispatch(SIMULATOR, incident)


def _choose_the_silent_one(call: SimulatedCall, on_it: list[UnitState]) -> None:
    """One of the first dispatch of several units, so that the call itself is still answered."""
    unheard = [state for state in on_it if state.status == UnitStatus.DISPATCHED]
    if call.exercise.silent_id is None and len(unheard) > 1:
        engines = [state for state in unheard if "ENG" in state.unit.capabilities]
        chosen = call.dice("silent").choice(engines or unheard)
        undecided = Exercise.objects.filter(pk=call.exercise_id, silent=None)
        if undecided.update(silent=chosen.assignment):
            call.exercise.silent = chosen.assignment


def _tell_story(call: SimulatedCall, on_scene: list[UnitState]) -> None:
    steps = STORIES[call.story].steps[call.steps_done :]
    if not steps or not on_scene:
        return
    if crews.is_past(call.last_step_at or on_scene[0].since, steps[0].seconds):
        with _unless_refused():
            steps[0].deed(call.incident, [state.unit for state in on_scene])
        call.change(steps_done=call.steps_done + 1, last_step_at=timezone.now())
