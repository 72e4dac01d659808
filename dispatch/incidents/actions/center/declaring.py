"""The supervisor puts Alarm on Condition Two, and back on Condition One."""

from django.db import transaction
from django.utils import timezone

from dispatch.incidents.advisory import Lock
from dispatch.incidents.conditions import is_routine, last_change, on_condition_two
from dispatch.incidents.models import Alert, ConditionChange, Notification, UnitState
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.alerts import raise_alert, withdraw
from dispatch.incidents.steps import crews
from dispatch.incidents.steps.answering import make_available
from dispatch.incidents.steps.locking import lock_units
from dispatch.incidents.steps.notifying import release_held
from dispatch.region.actors import Actor
from dispatch.region.models import Jurisdiction
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict
from dispatch.rules.statuses import UnitStatus

Condition = ConditionChange.Condition


def describe_condition() -> str:
    change = last_change()
    if change is None:
        return "Alarm is on Condition One."
    home = next((each for each in Jurisdiction.linked() if each.parent is None), None)
    at = timezone.localtime(change.at, home.policy.tzinfo if home else None)
    return f"Alarm is on {change}, set by {change.actor} at {at:%Y-%m-%d %H:%M %Z}."


@action
def set_condition(actor: Actor, condition: Condition) -> str:
    actor.require(Right.SUPERVISE)
    Lock.CONDITION.take()
    if on_condition_two() == (condition == Condition.TWO):
        return f"Alarm is already on {condition.label}."
    ConditionChange.objects.create(condition=condition, at=timezone.now(), actor=actor.name)
    text = f'Announce: "Alarm is on {condition.label}."'
    if condition == Condition.TWO:
        if recalled := _recall(actor):
            text += f" Recalled, and now available on radio: {', '.join(recalled)}."
    elif held := Notification.objects.filter(held=True).count():
        text += f" Held notifications now going out: {held}."
        transaction.on_commit(release_held, robust=True)
    withdraw(Alert.objects.filter(kind=Alert.Kind.CONDITION))
    raise_alert(Alert.Kind.CONDITION, text)
    return text


def _recall(actor: Actor) -> list[str]:
    absent = UnitState.objects.filter(status=UnitStatus.UNAVAILABLE, unit__retired=False)
    units = [state.unit for state in absent.order_by("pk") if _is_on_routine_work(state)]
    recalled = []
    for state in filter(_is_on_routine_work, lock_units(units)):
        try:
            crews.require_crew(state.unit)
        except Conflict:
            continue
        recalled.append(f"{state.unit} ({state.reason})")
        text = f"{state.unit} recalled for Condition Two, available on radio."
        make_available(state, actor, UnitStatus.ON_RADIO, text)
    return recalled


def _is_on_routine_work(state: UnitState) -> bool:
    own_reason = state.status == UnitStatus.UNAVAILABLE and state.crew_on_id is None
    return own_reason and is_routine(state.unit, state.reason)
