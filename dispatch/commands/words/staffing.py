from dispatch.audit.lookup import by_code
from dispatch.commands.line import Line
from dispatch.commands.registry import command
from dispatch.incidents.actions.units import counting
from dispatch.region.actors import Actor
from dispatch.region.models import Station


def _count(line: Line, what: str) -> int | None:
    return line.last(None if line.take("DEFAULT") else line.number(what))


@command("STAFF", "UNIT N|DEFAULT", "The people on board. With 0, it is not recommended.")
def staff(actor: Actor, line: Line) -> str:
    return counting.set_staffed(actor, line.unit(), _count(line, "head count"))


@command("CREWS", "STATION N|DEFAULT", "How many of its vehicles can be out at once.")
def crews(actor: Actor, line: Line) -> str:
    station = by_code(Station, line.word("station"))
    return counting.set_crews(actor, station, _count(line, "number of crews"))
