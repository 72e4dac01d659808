"""Incident Command."""

import re
from typing import Any

from dispatch.incidents.access import require_unit
from dispatch.incidents.actions.decorator import action
from dispatch.incidents.actions.locking import lock_assignment
from dispatch.incidents.actions.records import checked_text, record
from dispatch.incidents.models import Incident
from dispatch.region.actors import Actor
from dispatch.region.models import Unit


@action
def assume_command(actor: Actor, unit: Unit, name: str = "", on: Incident | None = None) -> str:
    """Establish Command, or transfer it. A transfer keeps the name unless given another."""
    require_unit(actor, unit.pk)
    _state, assignment = lock_assignment(unit, on)
    incident = assignment.incident
    name = re.sub(r"\s+command$", "", name.strip(), flags=re.IGNORECASE)
    name = checked_text(name or incident.command_name, "name of Command", 60)
    if incident.command_name and incident.command_unit != unit:
        text = f"{name} Command transferred from {incident.command_unit} to {unit}."
    else:
        text = f"{unit} is {name} Command."
    incident.change(command_unit=unit, command_name=name)
    return record(incident, actor, "command", text, unit=unit, data=held_by(unit, name)).text


def held_by(unit: Unit | None, name: str) -> dict[str, Any]:
    """The `data` of an entry that changes Command. A terminated Command has no name."""
    return {"command": [unit.pk if unit else None, name]}


def vacate(incident: Incident, actor: Actor) -> None:
    unit, name = incident.command_unit, incident.command_name
    incident.change(command_unit=None, command_name="")
    text = f"{name} Command ended: {unit} left the incident.".strip()
    record(incident, actor, "command_vacated", text, unit=unit, data=held_by(None, ""))


def follow_history(incident: Incident) -> None:
    """Command is as the last entry that stands left it, if that unit is still there."""
    last = incident.entries.standing().filter(data__has_key="command").order_by("at", "seq").last()
    unit, name = last.data["command"] if last else (None, "")
    if unit and not incident.assigned().filter(unit=unit).exists():
        unit, name = None, ""
    incident.change(command_unit_id=unit, command_name=name)
