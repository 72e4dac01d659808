from functools import partial

from dispatch.commands.line import Line
from dispatch.commands.registry import command
from dispatch.incidents.actions import unit_statuses
from dispatch.region.actors import Actor
from dispatch.rules.statuses import KEYS, UnitStatus


def report(status: UnitStatus, actor: Actor, line: Line) -> str:
    return unit_statuses.set_status(actor, line.units(), status)


for key, status in KEYS.items():
    command(key, "UNIT…", f"{status.words.capitalize()}.")(partial(report, status))


@command("UNAV", "UNIT MINUTES REASON", "Unavailable, with a reminder when the time runs over.")
def unavailable(actor: Actor, line: Line) -> str:
    unit, minutes = line.unit(), line.number("number of minutes")
    return unit_statuses.make_unavailable(actor, unit, minutes, line.text("reason"))
