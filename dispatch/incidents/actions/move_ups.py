from dispatch.audit.lookup import by_code
from dispatch.incidents.actions import crews
from dispatch.incidents.actions.locking import action, lock_units
from dispatch.incidents.actions.records import move_status
from dispatch.incidents.actions.requesting import unit_moved
from dispatch.plans.models import ResponseCode
from dispatch.plans.status_names import status_name
from dispatch.region.actors import Actor
from dispatch.region.models import Station, Unit
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict
from dispatch.rules.statuses import AVAILABLE, UnitStatus


@action
def move_up(
    actor: Actor, unit: Unit, station: str, code: ResponseCode = ResponseCode.CODE_2
) -> str:
    """From now on the unit is measured from, and alerted at, that station. Its own ends this."""
    actor.require(Right.WORK)
    target = by_code(Station, station)
    [state] = lock_units([unit])
    if state.status not in AVAILABLE:
        raise Conflict(f"{unit} is {status_name(unit, state.status)}, and cannot be moved.")
    if state.station_id == target.pk:
        raise Conflict(f"{unit} already answers from {target}.")
    home = target.pk == state.unit.station_id
    where = f"returning to {target}" if home else f"out of {target}"
    text = f"{unit.spoken} {where}, {code.label}."
    move_status(state, actor, UnitStatus.ON_RADIO, text, moved_to=None if home else target)
    if home:
        crews.crew_returned_from(unit)
    else:
        crews.crew_left_on(unit)
    unit_moved()
    return text
