from dispatch.commands.line import Line
from dispatch.commands.registry import command
from dispatch.incidents.actions import dispatching
from dispatch.region.actors import Actor


@command("DISP", "INC [UNIT…]", "Dispatch the waiting recommendation, or the named units.")
def dispatch(actor: Actor, line: Line) -> str:
    return dispatching.dispatch(actor, line.incident(), line.units(required=False))
