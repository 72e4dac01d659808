from dispatch.audit.lookup import by_code
from dispatch.incidents.actions.units.unit_statuses import set_status
from dispatch.incidents.models import Entry, Incident
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.access import require_unit
from dispatch.incidents.record.entries import checked_text, record
from dispatch.incidents.steps.locking import lock_assignment, lock_incident
from dispatch.region.actors import Actor
from dispatch.region.models import Channel, Unit
from dispatch.region.roles import Right
from dispatch.rules.errors import NotUnderstood
from dispatch.rules.statuses import UnitStatus

DIRECTIONS = {
    "N": "north",
    "NE": "northeast",
    "E": "east",
    "SE": "southeast",
    "S": "south",
    "SW": "southwest",
    "W": "west",
    "NW": "northwest",
}


def direction_named(word: str) -> str:
    return DIRECTIONS.get(word.upper()) or (
        word.lower() if word.lower() in DIRECTIONS.values() else ""
    )


@action
def stage_level_1(actor: Actor, unit: Unit, direction: str, at: str = "") -> str:
    """Staged, with the direction from the scene."""
    require_unit(actor, unit.pk)
    if not (toward := direction_named(direction)):
        raise NotUnderstood(f"The direction is one of: {', '.join(DIRECTIONS)}.")
    set_status(actor, [unit], UnitStatus.STAGED, at)
    _state, assignment = lock_assignment(unit)
    assignment.change(staged_toward=toward)
    text = f"{unit} is in Level I staging, {toward} of the scene."
    return record(assignment.incident, actor, Entry.Kind.STAGING_SET, text, unit=unit).text


@action
def stage_level_2(actor: Actor, incident: Incident, channel: str, place: str) -> str:
    """Name the staging area and its channel. Later dispatches announce both."""
    actor.require(Right.WORK)
    place, staging_channel = checked_text(place, "staging place", 200), by_code(Channel, channel)
    incident = lock_incident(incident)
    incident.change(staging_place=place, staging_channel=staging_channel)
    text = f"Level II staging at {place}, on channel {staging_channel}."
    return record(incident, actor, Entry.Kind.STAGING_SET, text).text
