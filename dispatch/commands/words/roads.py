from dispatch.commands.line import Line
from dispatch.commands.registry import command
from dispatch.incidents.actions.center import closures
from dispatch.incidents.steps import roads
from dispatch.region.actors import Actor


@command(
    "ROAD",
    "[CLOSE MINUTES [ROAD @] PLACE [; REASON] | OPEN NUMBER]",
    "Close a road for a time, or reopen it (supervisors). Alone, list the closures.",
)
def road(actor: Actor, line: Line) -> str:
    if not line.peek():
        return roads.describe_closures()
    if line.one_of("CLOSE", "OPEN") == "OPEN":
        return closures.reopen_road(actor, line.last(line.number("closure number")))
    reason, minutes = line.split_off(";"), line.number("time in minutes")
    street, _at, place = line.text("place").rpartition("@")
    return closures.close_road(actor, place, minutes, street, reason)
