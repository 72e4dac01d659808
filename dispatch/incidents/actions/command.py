"""Incident Command."""

import re

from dispatch.incidents.access import require_unit
from dispatch.incidents.actions.locking import action, lock_assignment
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
    return record(incident, actor, "command", text, unit=unit).text
