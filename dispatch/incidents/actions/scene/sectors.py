"""Sectors, divisions and groups."""

import re

from dispatch.incidents.models import Entry, Incident
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.entries import record
from dispatch.incidents.steps.locking import lock_assignment
from dispatch.region.actors import Actor
from dispatch.region.models import Unit
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict, NotUnderstood
from dispatch.rules.notation import normal_code


@action
def join_sector(
    actor: Actor, unit: Unit, sector: str, *, officer: bool, on: Incident | None = None
) -> str:
    """A sector has one officer: naming another makes the first a member."""
    actor.require(Right.WORK)
    sector = normal_code(sector)
    if not re.fullmatch(r"[A-Z0-9]{1,6}", sector):
        raise NotUnderstood("A sector's id is one to six letters and digits.")
    _state, assignment = lock_assignment(unit, on)
    incident = assignment.incident
    text = f"{unit} is {'the officer' if officer else 'a member'} of sector {sector}."
    if officer:
        for former in incident.assigned().filter(sector=sector, sector_officer=True):
            if former != assignment:
                former.change(sector_officer=False)
                text += f" {former.unit} is now a member."
    assignment.change(sector=sector, sector_officer=officer)
    return record(incident, actor, Entry.Kind.SECTOR, text, unit=unit, code=sector).text


@action
def leave_sector(actor: Actor, unit: Unit, on: Incident | None = None) -> str:
    actor.require(Right.WORK)
    _state, assignment = lock_assignment(unit, on)
    if not (sector := assignment.sector):
        raise Conflict(f"{unit} is not in a sector.")
    assignment.change(sector="", sector_officer=False)
    text = f"{unit} left sector {sector}."
    return record(assignment.incident, actor, Entry.Kind.SECTOR, text, unit=unit, code=sector).text
