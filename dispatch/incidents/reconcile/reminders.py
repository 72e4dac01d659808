"""What happens when the time comes, for the timers that only tell somebody."""

from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone

from dispatch.geo.models import RoadClosure
from dispatch.incidents.models import Alert, Timer
from dispatch.incidents.reconcile.marks import mark_changed
from dispatch.incidents.record.alerts import raise_alert
from dispatch.incidents.steps import phoning
from dispatch.incidents.steps.aoi import end_aoi
from dispatch.incidents.steps.elapsed import set_next
from dispatch.incidents.steps.locking import lock_units
from dispatch.incidents.steps.receipts import silent_terminals, terminal_name
from dispatch.incidents.steps.roads import (
    end_closure,
)
from dispatch.plans.models import Milestone
from dispatch.plans.status_names import status_name
from dispatch.region.actors import SYSTEM
from dispatch.rules.schedules import Series, duration
from dispatch.rules.statuses import UnitStatus
from dispatch.rules.voice import elapsed_notice


def end_expired() -> None:
    """A closure stops counting at its time, whatever runs. This tells the floor."""
    expired = RoadClosure.objects.filter(reopened_at=None, until__lte=timezone.now())
    if expired.exists():
        with transaction.atomic():
            for closure in expired.select_for_update(skip_locked=True):
                end_closure(SYSTEM, closure)
            mark_changed()


def on_receipt_due(timer: Timer) -> None:
    assignment = timer.assignment
    assert assignment
    unit = assignment.unit
    silent = " or ".join(
        terminal_name(assignment, role) for role in silent_terminals(timer, assignment)
    )
    text = f"Dispatch of {unit} not received by {silent}. Call {unit.spoken} by radio."
    raise_alert(Alert.Kind.NOT_RECEIVED, text, timer.incident, unit, timer.due_at)


def on_phone_due(timer: Timer) -> None:
    assert timer.assignment
    assert timer.incident
    timer.assignment.incident = timer.incident
    phoning.prompt(timer.assignment, timer)


def on_notice_due(timer: Timer) -> None:
    """After an outage, the notices that were missed collapse into the latest."""
    assert timer.incident
    now, origin = timezone.now(), datetime.fromisoformat(timer.policy["origin"])
    series = Series(**timer.policy["series"])
    mark = series.latest((now - origin).total_seconds()) or series.first
    due_at = origin + timedelta(seconds=mark)
    text = elapsed_notice(mark)
    if missed := round((due_at - timer.due_at).total_seconds() / series.every):
        late = duration((now - timer.due_at).total_seconds())
        text += f" (It replaces {missed} missed, the first of them {late} late.)"
    raise_alert(Alert.Kind.ELAPSED, text, timer.incident, due_at=due_at)
    set_next(timer.incident, timer.policy, after=now)


def on_aoi_over(timer: Timer) -> None:
    assert timer.unit
    [state] = lock_units([timer.unit], holding=timer.incident)
    end_aoi(state, SYSTEM, "responding too long")


def on_long_transfer(timer: Timer) -> None:
    assert timer.incident
    for milestone in Milestone.used_in(timer.incident.jurisdiction).values():
        if milestone.effect == Milestone.Effect.LONG_TRANSFER:
            stay = duration(timer.policy["seconds"])
            text = f"{timer.unit} has been at the hospital {stay}. Ask, and log {milestone}."
            raise_alert(Alert.Kind.LONG_TRANSFER, text, timer.incident, timer.unit, timer.due_at)


def on_overdue(timer: Timer) -> None:
    assert timer.unit
    unavailable = status_name(timer.unit, UnitStatus.UNAVAILABLE)
    text = f"{timer.unit} was due back, and is still {unavailable} ({timer.policy['why']})."
    raise_alert(Alert.Kind.OVERDUE, text, unit=timer.unit, due_at=timer.due_at)
