from zoneinfo import ZoneInfo

from dispatch.commands.line import Line
from dispatch.commands.registry import command
from dispatch.incidents.actions.scene.checklists import tick
from dispatch.incidents.checklists import ChecklistStep, steps_of
from dispatch.region.actors import Actor
from dispatch.region.roles import Right


@command("CHECK", "INC [N [ONLY]]", "List the checklist, or do and tick item N. ONLY just ticks.")
def check(actor: Actor, line: Line) -> str:
    actor.require(Right.READ)
    incident = line.incident()
    if item := line.optional():
        return tick(actor, incident, item, tick_only=line.last(line.take("ONLY")))
    zone = incident.jurisdiction.policy.tzinfo
    listed = [_listed(step, zone) for step in steps_of(incident)]
    return "\n".join(listed) or f"{incident} has no checklist."


def _listed(step: ChecklistStep, zone: ZoneInfo) -> str:
    if step.tick:
        when = step.tick.at.astimezone(zone)
        return f"{step.number}. [x] {step.item.text} ({step.tick.actor}, {when:%H:%M:%S})"
    does = f"{step.item.get_action_display()} {step.item.argument}".strip()
    return f"{step.number}. [ ] {step.item.text}" + (f" ({does})" if does else "")
