from functools import partial

from dispatch.audit.lookup import by_code
from dispatch.commands.line import Line
from dispatch.commands.registry import command
from dispatch.incidents.actions.scene import staging
from dispatch.incidents.actions.units import (
    emergencies,
    mistakes,
    move_ups,
    responding,
    transporting,
    unit_statuses,
)
from dispatch.incidents.finding import find_units
from dispatch.plans.models import ResponseCode
from dispatch.region.actors import Actor
from dispatch.region.models import Hospital, Unit
from dispatch.rules.run_times import FIELDS
from dispatch.rules.statuses import KEYS, UnitStatus


def report(status: UnitStatus, actor: Actor, line: Line) -> str:
    at = line.time_at_end()
    return unit_statuses.set_status(actor, line.units(), status, at)


for key, status in KEYS.items():
    if status not in (UnitStatus.STAGED, UnitStatus.TRANSPORTING):
        command(key, "UNIT… [AT TIME]", f"{status.words.capitalize()}.")(partial(report, status))


@command(
    "STG",
    "UNIT… [AT TIME] | UNIT DIRECTION",
    "Staged; for Level I, with its direction from the scene.",
)
def staged(actor: Actor, line: Line) -> str:
    at = line.time_at_end()
    first, second = line.unit(), line.peek()
    if staging.direction_named(second) and not Unit.objects.filter(code=second).exists():
        return staging.stage_level_1(actor, first, line.last(line.optional()), at)
    units = find_units([first.code, *(unit.code for unit in line.units(required=False))])
    return unit_statuses.set_status(actor, units, UnitStatus.STAGED, at)


@command("TRN", "UNIT… [TO HOSPITAL] [AT TIME]", "Transporting; or a change of destination.")
def transport(actor: Actor, line: Line) -> str:
    at, hospital = line.time_at_end(), line.word_after("TO")
    if not hospital:
        return unit_statuses.set_status(actor, line.units(), UnitStatus.TRANSPORTING, at)
    return transporting.transport(actor, line.units(), by_code(Hospital, hospital), at)


@command("DIVERT", "HOSPITAL MINUTES REASON", "The hospital takes no patients. 0 minutes ends it.")
def divert(actor: Actor, line: Line) -> str:
    hospital = by_code(Hospital, line.word("hospital"))
    return transporting.divert(actor, hospital, line.number("minutes"), line.text())


@command("UNAV", "UNIT MINUTES REASON", "Unavailable, with a reminder when the time runs over.")
def unavailable(actor: Actor, line: Line) -> str:
    unit, minutes = line.unit(), line.number("number of minutes")
    return unit_statuses.make_unavailable(actor, unit, minutes, line.text("reason"))


@command("AOI", "UNIT…", "Available on incident: may be taken for a call of higher priority.")
def available_on_incident(actor: Actor, line: Line) -> str:
    return responding.set_aoi(actor, line.units(), available=True)


@command("UOI", "UNIT…", "Unavailable on incident.")
def unavailable_on_incident(actor: Actor, line: Line) -> str:
    return responding.set_aoi(actor, line.units(), available=False)


@command("C2", "UNIT…", "The officer chooses Code 2.")
def code_2(actor: Actor, line: Line) -> str:
    return responding.set_officer_code(actor, line.units(), ResponseCode.CODE_2)


@command("C3", "UNIT…", "The officer chooses Code 3.")
def code_3(actor: Actor, line: Line) -> str:
    return responding.set_officer_code(actor, line.units(), ResponseCode.CODE_3)


@command("MOVE", "UNIT STATION [C3]", "Move up, Code 2 unless stated. Its own station ends that.")
def move(actor: Actor, line: Line) -> str:
    unit, station = line.unit(), line.word("station")
    code = line.last(line.one_of("C2", "C3") if line.peek() else "C2")
    return move_ups.move_up(actor, unit, station, ResponseCode(code[1]))


@command("EMER", "UNIT", "Emergency traffic, on an incident or not.")
def emergency(actor: Actor, line: Line) -> str:
    return emergencies.emergency_traffic(actor, line.last(line.unit()))


@command("UNDO", "UNIT", "Take back the unit's last status, a clearing included.")
def undo(actor: Actor, line: Line) -> str:
    return mistakes.undo(actor, line.last(line.unit()))


@command(
    "TIME",
    "INC UNIT DISP|ACK|STG|ONS|TRN|DST|AOR AT TIME; REASON",
    "Correct a unit's time, and say why.",
)
def correct_time(actor: Actor, line: Line) -> str:
    reason = line.split_off(";")
    incident, unit, word = line.incident(), line.unit(), line.one_of(*FIELDS)
    line.one_of("AT")
    return mistakes.correct_time(actor, incident, unit, word, line.text("time"), reason)
