from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.access import require_unit
from dispatch.incidents.record.unit_log import log_unit
from dispatch.incidents.steps.locking import lock_units
from dispatch.incidents.steps.prompts import sound
from dispatch.region.actors import Actor
from dispatch.region.models import Unit


@action
def emergency_traffic(actor: Actor, unit: Unit) -> str:
    """On an incident or not. It overrides every console until someone acknowledges it."""
    require_unit(actor, unit.pk)
    [state] = lock_units([unit])
    incident = state.assignment.incident if state.assignment else None
    log_unit(state, actor, f"{unit} has emergency traffic.", incident.pk if incident else None)
    return sound("Emergency traffic", incident, unit, actor)
