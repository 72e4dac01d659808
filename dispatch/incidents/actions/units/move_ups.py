from collections.abc import Sequence

from django.db.models import Q

from dispatch.audit.lookup import by_code
from dispatch.incidents.advisory import Lock
from dispatch.incidents.models import UnitState
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.unit_log import move_status
from dispatch.incidents.steps import crews, station_crews
from dispatch.incidents.steps.locking import lock_units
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
    if not home:
        station_crews.require_crew_left(unit)
    where = f"returning to {target}" if home else f"out of {target}"
    text = f"{unit.spoken} {where}, {code.label}."
    move_status(state, actor, UnitStatus.ON_RADIO, text, moved_to=None if home else target)
    if home:
        crews.crew_returned_from(unit)
    else:
        crews.crew_left_on(unit)
    return text


@action
def order_move_ups(
    actor: Actor,
    moves: Sequence[tuple[Unit, Station, Station]],
    code: ResponseCode = ResponseCode.CODE_2,
) -> str:
    """Move each unit from one station to the other, all or none, if things still stand so."""
    actor.require(Right.WORK)
    Lock.MOVE_UPS.take()  # Two desks must not each send an engine to one empty station.
    states = lock_units([unit for unit, _source, _target in moves])
    for state, (unit, source, target) in zip(states, moves, strict=True):
        if state.status not in AVAILABLE:
            raise Conflict(f"{unit} is now {status_name(unit, state.status)}. Nobody was moved.")
        if state.station_id != source.pk:
            raise Conflict(f"{unit} no longer answers from {source}. Nobody was moved.")
        if there := _engine_at(target):
            raise Conflict(f"{target} now has {there.unit}. Nobody was moved.")
    return " ".join(move_up(actor, unit, target.code, code) for unit, _source, target in moves)


def _engine_at(station: Station) -> UnitState | None:
    here = Q(moved_to=station) | Q(moved_to=None, unit__station=station)
    free = UnitState.objects.filter(here, status__in=AVAILABLE, unit__retired=False)
    counts = station.jurisdiction.policy.coverage_type
    return next((s for s in free.select_related("unit") if counts in s.unit.capabilities), None)
