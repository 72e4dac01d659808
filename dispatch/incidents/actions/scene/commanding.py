"""Establishing and transferring Command."""

import re

from dispatch.incidents.models import Entry, Incident
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.access import require_unit
from dispatch.incidents.record.entries import checked_text, record
from dispatch.incidents.steps.command import held_by
from dispatch.incidents.steps.locking import lock_assignment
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
    return record(
        incident, actor, Entry.Kind.COMMAND, text, unit=unit, data=held_by(unit, name)
    ).text
