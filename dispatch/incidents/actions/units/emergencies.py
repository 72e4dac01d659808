from datetime import timedelta

from django.utils import timezone

from dispatch.incidents.models import Incident
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.access import require_unit
from dispatch.incidents.record.unit_log import log_unit
from dispatch.incidents.steps.locking import lock_units
from dispatch.incidents.steps.prompts import sound
from dispatch.region.actors import Actor
from dispatch.region.models import Unit
from dispatch.rules.clock_times import read_past_time
from dispatch.rules.errors import NotUnderstood


@action
def emergency_traffic(actor: Actor, unit: Unit, at: str = "", shown: str = "") -> str:
    """On an incident or not. It overrides every console until someone acknowledges it.

    `shown` is the number of the incident on the crew's screen, which is where they may be.
    """
    require_unit(actor, unit.pk)
    [state] = lock_units([unit])
    incident = state.assignment.incident if state.assignment else None
    pressed = _pressed(unit, at) if at else ""
    if shown and not (incident and incident.number == shown):
        known = Incident.objects.filter(number=shown, assignments__unit=unit).first()
        if known:
            pressed += f" ITS SCREEN SHOWED {known}: it may be at {known.location}."
    text = f"{unit} has emergency traffic.{pressed}"
    log_unit(state, actor, text, incident.pk if incident else None)
    return sound("Emergency traffic", incident, unit, actor, remark=pressed)


def _pressed(unit: Unit, typed: str) -> str:
    """A time that makes no sense is no reason to refuse an emergency."""
    zone, now = unit.station.jurisdiction.policy.tzinfo, timezone.now()
    try:
        at = read_past_time(typed, zone, now - timedelta(days=1), now)
    except NotUnderstood:
        return ""
    return f" Pressed at {at.astimezone(zone):%H:%M:%S}, while its terminal was cut off."
