from dispatch.audit.lookup import by_code
from dispatch.commands.line import Line
from dispatch.commands.registry import command
from dispatch.incidents.actions.center import modes
from dispatch.plans.models import Mode
from dispatch.plans.models.modes import NORMAL
from dispatch.region.actors import Actor
from dispatch.region.models import Jurisdiction


@command(
    "MODE",
    f"[JURISDICTION MODE|{NORMAL} [REASON]]",
    "Switch to a set of reduced plans, or back (supervisors). Alone, tell which are in force.",
)
def mode(actor: Actor, line: Line) -> str:
    if not line.peek():
        return modes.describe_modes()
    jurisdiction = by_code(Jurisdiction, line.word("jurisdiction"))
    chosen = None if line.take(NORMAL) else by_code(Mode, line.word("mode"))
    return modes.switch_mode(actor, jurisdiction, chosen, line.text())
