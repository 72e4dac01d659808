from dispatch.commands.line import Line
from dispatch.commands.registry import command
from dispatch.incidents.actions.center import declaring
from dispatch.incidents.actions.scene import notifications
from dispatch.region.actors import Actor
from dispatch.region.models import Recipient

Role = Recipient.Role

SHORT_ROLES = {
    "BC": Role.BATTALION_CHIEF,
    "SC": Role.SHIFT_COMMANDER,
    "FM": Role.FIRE_MARSHAL,
    "UTIL": Role.UTILITIES,
    "PD": Role.POLICE,
    "INV": Role.INVESTIGATOR,
}


def _role(line: Line) -> Role:
    """Short, as stored, or as said: FM, FIRE_MARSHAL, FIRE MARSHAL."""
    for role in Role:
        if line.take(role.name):
            return role
        first, _, second = role.name.partition("_")
        if second and line.take(first):
            line.one_of(second)
            return role
    return SHORT_ROLES[line.one_of(*SHORT_ROLES)]


@command(
    "NOTIFY",
    "INC ROLE [TEXT]",
    f"Notify {', '.join(f'{word} ({role.label.lower()})' for word, role in SHORT_ROLES.items())}.",
)
def notify(actor: Actor, line: Line) -> str:
    return notifications.notify_by_hand(actor, line.incident(), _role(line), line.text())


@command("COND", "[1|2]", "Set Condition One or Two (supervisors). Alone, tell which it is.")
def condition(actor: Actor, line: Line) -> str:
    if not line.peek():
        return declaring.describe_condition()
    number = int(line.last(line.one_of("1", "2")))
    return declaring.set_condition(actor, declaring.Condition(number))
