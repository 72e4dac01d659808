"""Starting and stopping an exercise."""

import secrets
from datetime import timedelta

from django.conf import settings
from django.db import IntegrityError, transaction
from django.utils import timezone

from dispatch.incidents.actions.calls.closing import close
from dispatch.incidents.models import Alert, Incident
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.alerts import withdraw
from dispatch.incidents.steps.locking import lock_incident
from dispatch.plans.models import Plan
from dispatch.region.actors import Actor
from dispatch.region.models import Unit
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict, NotUnderstood
from dispatch.training import crews
from dispatch.training.models import DemoMark, Exercise

CALLS_PER_HOUR, MOST_CALLS_PER_HOUR = 40, 600
MINUTES, MOST_MINUTES = 60, 24 * 60
SEEDS = 1_000_000_000


def is_demo() -> bool:
    return DemoMark.objects.exists()


def start(
    actor: Actor,
    *,
    calls_per_hour: float = CALLS_PER_HOUR,
    minutes: float = MINUTES,
    seed: int | None = None,
    plays_dispatcher: bool = False,
    force: bool = False,
) -> Exercise:
    actor.require(Right.WORK)
    if not 1 <= calls_per_hour <= MOST_CALLS_PER_HOUR:
        raise NotUnderstood(f"The rate must be from 1 to {MOST_CALLS_PER_HOUR} calls an hour.")
    if not 0 < minutes <= MOST_MINUTES:
        raise NotUnderstood(f"The duration must be above 0, and at most {MOST_MINUTES} minutes.")
    if seed is not None and not 0 <= seed < SEEDS:
        raise NotUnderstood(f"The seed must be from 0 to {SEEDS - 1}.")
    if not (force or is_demo()):
        raise Conflict(
            "This database is not a demo. Simulated calls would tie up its units and stay in its"
            f" records. To train on it anyway, run: {settings.COMMAND} simulate --force"
        )
    if not (Plan.objects.exists() and Unit.objects.exists()):
        raise Conflict("There is nothing to train on: import a region with plans and units.")
    now = timezone.now()
    try:
        with transaction.atomic():
            return Exercise.objects.create(
                calls_per_hour=calls_per_hour,
                seed=secrets.randbelow(SEEDS) if seed is None else seed,
                plays_dispatcher=plays_dispatcher,
                started_by=actor.name,
                ends_at=now + timedelta(minutes=minutes),
                next_call_at=now,
            )
    except IntegrityError:
        raise Conflict("Training is already running. Stop it first.") from None


@action
def stop(actor: Actor, only: Exercise | None = None) -> str:
    """End the exercise and clear up, since nobody is left to play its crews."""
    actor.require(Right.WORK)
    exercise = Exercise.objects.select_for_update(no_key=True).filter(running=True).first()
    if exercise is None or only not in (None, exercise):
        return "Training is not running."
    exercise.change(running=False)
    simulated = Incident.objects.filter(origin=Incident.Origin.SIMULATED)
    for incident in simulated.exclude(state=Incident.State.CLOSED).order_by("id"):
        if not lock_incident(incident, closed_too=True).is_closed:
            close(actor, incident, "Training ended")
    withdraw(Alert.objects.filter(incident__in=simulated))
    crews.bring_home(at_once=True)
    return "Training stopped. Its incidents are closed, and their units are in quarters."
