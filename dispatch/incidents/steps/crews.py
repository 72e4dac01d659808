"""Cross-staffing: while a crew is out on one vehicle, its others cannot go.

`lock_units` locks a unit's crew-mates with it.
"""

from dispatch.incidents.models import UnitState
from dispatch.incidents.record.unit_log import move_status
from dispatch.region.actors import SYSTEM
from dispatch.region.models import Unit
from dispatch.rules.errors import Conflict
from dispatch.rules.statuses import AVAILABLE, UnitStatus


def _mates(unit: Unit) -> list[UnitState]:
    if not unit.crew:
        return []
    others = UnitState.objects.filter(unit__crew=unit.crew).exclude(unit=unit)
    return list(others.select_related("unit"))


def crew_left_on(unit: Unit) -> None:
    """A vehicle that is out for a reason of its own keeps that reason."""
    for mate in _mates(unit):
        if mate.status in AVAILABLE:
            reason = f"Crew is on {unit}"
            text = f"{mate.unit} unavailable: its crew is on {unit}."
            move_status(mate, SYSTEM, UnitStatus.UNAVAILABLE, text, reason=reason, crew_on=unit)


def crew_returned_from(unit: Unit) -> None:
    if not UnitState.objects.filter(crew_on=unit, crew_on__state__moved_to=None).exists():
        return  # Nothing is parked, or the crew is still moved up to another station.
    # By the link and not the crew's code, which an administrator may have changed meanwhile.
    parked = UnitState.objects.filter(crew_on=unit).select_related("unit").order_by("pk")
    for mate in parked.select_for_update(no_key=True, of=["self"]):
        text = f"{mate.unit} in quarters: its crew is free."
        move_status(mate, SYSTEM, UnitStatus.IN_QUARTERS, text)


def require_crew(unit: Unit) -> None:
    for mate in _mates(unit):
        if mate.assignment_id:
            raise Conflict(f"{unit} has no crew: they are on {mate.unit}, on a call.")


def crew_heard_from(unit: Unit) -> None:
    """A crew that could not be reached has reported, from whichever of its vehicles."""
    mates = _mates(unit)
    if not any(mate.assignment_id for mate in mates):
        for vehicle in {unit, *(mate.crew_on for mate in mates if mate.crew_on)}:
            crew_returned_from(vehicle)
