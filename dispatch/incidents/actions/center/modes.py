"""Switching a jurisdiction to a set of reduced plans, and back."""

from django.utils import timezone

from dispatch.audit.versions import locked
from dispatch.incidents.models import Alert
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.alerts import raise_alert
from dispatch.incidents.record.entries import checked_text
from dispatch.plans import modes
from dispatch.plans.models import Mode, ModeSwitch
from dispatch.region.actors import Actor
from dispatch.region.models import Jurisdiction
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict

REASON_LIMIT = 200


@action
def switch_mode(
    actor: Actor, jurisdiction: Jurisdiction, mode: Mode | None, reason: str = ""
) -> str:
    """It holds from the next request for a plan. What has been asked for already stands."""
    actor.require(Right.SUPERVISE)
    reason = checked_text(reason, "reason", REASON_LIMIT, required=False)
    locked(jurisdiction)
    state = f"in {mode} mode" if mode else "on its normal plans"
    if modes.mode_of(jurisdiction) == mode:
        raise Conflict(f"{jurisdiction.name} is already {state}.")
    if mode:
        _require_plans(locked(mode), jurisdiction)
    ModeSwitch.objects.create(
        jurisdiction=jurisdiction, mode=mode, at=timezone.now(), actor=actor.name, reason=reason
    )
    text = f"{jurisdiction.name} is now {state}{f': {reason}' if reason else ''}."
    raise_alert(Alert.Kind.CONDITION, text, actor=actor)
    return text


def _require_plans(mode: Mode, jurisdiction: Jurisdiction) -> None:
    if mode.retired:
        raise Conflict(f"{mode} mode is retired.")
    lineage = [row.pk for row in jurisdiction.lineage]
    if not mode.plans.filter(retired=False, jurisdiction__in=lineage).exists():
        raise Conflict(f"{mode} mode has no plans in {jurisdiction.name}, so nothing would change.")


def describe_modes() -> str:
    lines = [f"{each.jurisdiction.name} is in {each.mode} mode." for each in modes.in_force()]
    return "\n".join(lines) or "Every jurisdiction is on its normal plans."
