"""On-scene, follow-up and progress reports."""

from collections.abc import Mapping
from dataclasses import dataclass

from dispatch.incidents.actions.scene.commanding import assume_command
from dispatch.incidents.models import Entry, Incident
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.access import own_units, require_incident, require_unit
from dispatch.incidents.record.entries import checked_text, record
from dispatch.incidents.steps.locking import lock_incident
from dispatch.region.actors import Actor
from dispatch.region.models import Unit
from dispatch.rules.errors import Conflict, NotUnderstood


@dataclass(frozen=True)
class Report:
    """`labels` holds its fields, in the order that they are read out."""

    code: str
    name: str
    labels: Mapping[str, str]


SIZE_UP = Report(
    "size-up",
    "On-scene report",
    {
        "occupancy": "Occupancy",
        "size": "Size",
        "stories": "Stories",
        "conditions": "Conditions",
        "extent": "Amount and location",
        "action_taken": "Action taken",
        "strategy": "Strategy",
        "command_name": "Name of Command",
    },
)
FOLLOW_UP = Report(
    "follow-up",
    "Follow-up report",
    {
        "safety": "Safety concerns",
        "accountability": "Accountability location",
        "resources": "Resources",
        "iric": "IRIC in place",
    },
)
PROGRESS = Report(
    "progress",
    "Progress report",
    {
        "address": "Correct address",
        "building": "Building",
        "conditions": "Conditions",
        "action_taken": "Action taken",
        "strategy": "Strategy",
        "held_minutes": "Minutes that companies will be held",
    },
)


@action
def file_report(
    actor: Actor,
    incident: Incident,
    report: Report,
    unit: Unit | None = None,
    text: str = "",
    **fields: str | int | None,
) -> str:
    """Record what was reported. If it names Command, the reporting unit assumes it."""
    incident = lock_incident(incident)
    require_incident(actor, incident)
    unit = _reporter(actor, incident, unit)
    given = {name: fields[name] for name in report.labels if fields.get(name) not in (None, "")}
    parts = [f"{report.labels[name]}: {value}" for name, value in given.items()]
    if text := checked_text(text, "report", required=not given):
        parts.insert(0, text)
        given["text"] = text
    said = " ".join(part if part.endswith((".", "!", "?")) else f"{part}." for part in parts)
    words = f"{report.name}{f' from {unit}' if unit else ''}. {said}"
    record(incident, actor, Entry.Kind.REPORT, words, unit=unit, code=report.code, data=given)
    if name := given.get("command_name"):
        if unit is None:
            raise NotUnderstood("Name the unit that assumes Command.")
        return f"{words} {assume_command(actor, unit, str(name), on=incident)}"
    return words


def _reporter(actor: Actor, incident: Incident, unit: Unit | None) -> Unit | None:
    """A terminal with one unit on the incident need not name it."""
    if unit is None:
        own = own_units(actor).filter(assignment__incident=incident).select_related("unit")
        return own[0].unit if len(own) == 1 else None
    require_unit(actor, unit.pk)
    if not incident.assigned().filter(unit=unit).exists():
        raise Conflict(f"{unit} is not on {incident}.")
    return unit
