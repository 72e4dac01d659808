"""Incident Command."""

from dispatch.incidents.models import Entry, Incident
from dispatch.incidents.models.history import EntryData
from dispatch.incidents.record.entries import record
from dispatch.region.actors import Actor
from dispatch.region.models import Unit


def held_by(unit: Unit | None, name: str) -> EntryData:
    """The `data` of an entry that changes Command. A terminated Command has no name."""
    return {"command": (unit.pk if unit else None, name)}


def vacate(incident: Incident, actor: Actor) -> None:
    unit, name = incident.command_unit, incident.command_name
    incident.change(command_unit=None, command_name="")
    text = f"{name} Command ended: {unit} left the incident.".strip()
    record(incident, actor, Entry.Kind.COMMAND_VACATED, text, unit=unit, data=held_by(None, ""))


def follow_command(incident: Incident) -> None:
    """Command is as the last entry that stands left it, if that unit is still there."""
    last = incident.entries.standing().filter(data__has_key="command").order_by("at", "seq").last()
    unit, name = last.data["command"] if last else (None, "")
    if unit and not incident.assigned().filter(unit=unit).exists():
        unit, name = None, ""
    incident.change(command_unit_id=unit, command_name=name)
