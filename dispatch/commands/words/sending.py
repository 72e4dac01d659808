import re

from dispatch.commands.line import Line
from dispatch.commands.registry import command
from dispatch.incidents.actions.sending import (
    dispatching,
    joining,
    releasing,
    supplementing,
    swapping,
)
from dispatch.incidents.finding import find_stand_ins
from dispatch.region.actors import Actor
from dispatch.region.models import Unit


@command(
    "DISP",
    "INC [UNIT…] [WAIVE] [AT TIME]",
    "Dispatch the recommendation, or the named units (L1 FOR ENG stands in). WAIVE ends the rest.",
)
def dispatch(actor: Actor, line: Line) -> str:
    at, incident, typed = line.time_at_end(), line.incident(), line.text()
    named, waives = re.subn(r"(^|[\s,;])WAIVE$", "", typed, flags=re.IGNORECASE)
    waive = bool(waives) and not Unit.objects.filter(code="WAIVE").exists()
    units, stands_in = find_stand_ins(named if waive else typed)
    return dispatching.dispatch(actor, incident, units, waive=waive, stands_in=stands_in, at=at)


@command("WAIVE", "INC [REQUIREMENTS] [; REASON]", "End those owed slots, or all of them.")
def waive(actor: Actor, line: Line) -> str:
    reason = line.split_off(";")
    return supplementing.waive(actor, line.incident(), line.text(), reason)


@command("SWAP", "INC [UNIT FOR UNIT] | INC NO", "Send the closer units on offer, or decline.")
def swap(actor: Actor, line: Line) -> str:
    incident = line.incident()
    if not line.peek():
        return swapping.swap(actor, incident)
    if line.take("NO"):
        return swapping.decline_swap(actor, line.last(incident))
    unit, _for, other = line.unit(), line.one_of("FOR"), line.last(line.unit())
    return swapping.swap(actor, incident, unit, other)


@command("SC", "INC REQUIREMENTS", "Special call, such as SC #12 2 ENG, LAD.")
def special_call(actor: Actor, line: Line) -> str:
    return supplementing.special_call(actor, line.incident(), line.text("list of units"))


@command("BAL", "INC NATURE|RESPONSE_TYPE", "Balance: add only what is missing.")
def balance(actor: Actor, line: Line) -> str:
    incident, name = line.incident(), line.last(line.word("nature or response type"))
    return supplementing.balance(actor, incident, name)


@command("GA", "INC TYPE LEVEL [ANYWAY]", "Greater alarm, such as GA #12 STRUCT 2.")
def greater_alarm(actor: Actor, line: Line) -> str:
    incident, alarm_type = line.incident(), line.word("type")
    level, anyway = line.number("level"), line.last(line.take("ANYWAY"))
    return supplementing.greater_alarm(actor, incident, alarm_type, level, anyway=anyway)


@command("CANREQ", "INC REASON", "Cancel the waiting requests, and waive all that is owed.")
def cancel_requests(actor: Actor, line: Line) -> str:
    return supplementing.cancel_waiting(actor, line.incident(), line.text("reason"))


@command("AID", "INC JURISDICTION APPROVER", "Record who approved mutual aid from there.")
def aid(actor: Actor, line: Line) -> str:
    incident, jurisdiction = line.incident(), line.word("jurisdiction")
    return supplementing.approve_aid(actor, incident, jurisdiction, line.text("approver"))


@command("AU", "UNIT INC [FOR UNIT]", "Self-dispatch, in addition or as a substitute.")
def add_unit(actor: Actor, line: Line) -> str:
    unit, incident = line.unit(), line.incident()
    return joining.add_unit(
        actor, unit, incident, line.last(line.unit() if line.take("FOR") else None)
    )


@command("CANCEL", "UNIT…", "Release these units from their incidents.")
def cancel(actor: Actor, line: Line) -> str:
    return releasing.cancel_units(actor, line.units())


@command("HOLD", "INC UNIT… [; SITUATION]", "Hold these units, and release the rest.")
def hold(actor: Actor, line: Line) -> str:
    situation = line.split_off(";")
    return releasing.hold(actor, line.incident(), line.units(), situation)
