from dispatch.incidents.access import require_unit
from dispatch.incidents.actions.decorator import action
from dispatch.incidents.actions.locking import lock_units
from dispatch.incidents.actions.records import log_unit, raise_alert
from dispatch.incidents.models import Alert, Entry, Incident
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


def sound(
    what: str,
    incident: Incident | None,
    unit: Unit | None,
    actor: Actor,
    entry: Entry | None = None,
) -> str:
    """Striking out `entry`, the report of it, takes the banner down."""
    text = what.upper() + (f" from {unit}" if unit else "")
    if incident:
        text += f" at {incident.location}" + (
            f", channel {incident.channel}" if incident.channel else ""
        )
    return raise_alert(
        Alert.Kind.EMERGENCY, f"{text}.", incident, unit, actor=actor, entry=entry
    ).text
