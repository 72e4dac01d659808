"""Condition Two: in very heavy traffic, whatever is not an emergency waits."""

import re

from dispatch.incidents.advisory import Lock
from dispatch.incidents.models import ConditionChange
from dispatch.region.models import Unit
from dispatch.rules.errors import Conflict


def last_change() -> ConditionChange | None:
    return ConditionChange.objects.order_by("-id").first()


def on_condition_two() -> bool:
    change = last_change()
    return change is not None and change.condition == ConditionChange.Condition.TWO


def require_condition_one(what: str) -> None:
    """Refuse a non-emergency transaction. `what` is a singular subject: "an export"."""
    if on_condition_two():
        raise Conflict(f"Alarm is on Condition Two: {what} must wait for Condition One.")


def is_routine(unit: Unit, reason: str) -> bool:
    """From the start of a word: "drills" is a drill, and "restraining" is not training."""
    words = unit.station.jurisdiction.policy.routine_reasons
    return any(re.search(rf"(?<![a-z]){re.escape(word)}", reason, re.IGNORECASE) for word in words)


def check_absence(unit: Unit, reason: str) -> None:
    """Call before locking the unit. The absence is then either refused or seen by the recall."""
    if is_routine(unit, reason):
        Lock.CONDITION.share()
        require_condition_one(f'making {unit} unavailable for "{reason}"')
