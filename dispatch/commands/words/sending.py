from dispatch.commands.line import Line
from dispatch.commands.registry import command
from dispatch.incidents.actions import dispatching, joining, releasing, supplementing
from dispatch.region.actors import Actor


@command("DISP", "INC [UNIT…]", "Dispatch the waiting recommendation, or the named units.")
def dispatch(actor: Actor, line: Line) -> str:
    return dispatching.dispatch(actor, line.incident(), line.units(required=False))


@command("SC", "INC REQUIREMENTS", "Special call, such as SC #12 2 ENG, LAD.")
def special_call(actor: Actor, line: Line) -> str:
    return supplementing.special_call(actor, line.incident(), line.text("list of units"))


@command("BAL", "INC NATURE|RESPONSE_TYPE", "Balance: add only what is missing.")
def balance(actor: Actor, line: Line) -> str:
    incident, name = line.incident(), line.last(line.word("nature or response type"))
    return supplementing.balance(actor, incident, name)


@command("GA", "INC TYPE LEVEL", "Greater alarm, such as GA #12 STRUCT 2.")
def greater_alarm(actor: Actor, line: Line) -> str:
    incident, alarm_type = line.incident(), line.word("type")
    return supplementing.greater_alarm(actor, incident, alarm_type, line.last(line.number("level")))


@command("CANREQ", "INC REASON", "Cancel the requests that are waiting.")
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
