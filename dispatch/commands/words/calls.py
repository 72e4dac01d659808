from dispatch.audit.lookup import by_code
from dispatch.commands.line import Line
from dispatch.commands.registry import command
from dispatch.incidents.actions import joining, later_calls, supplementing
from dispatch.incidents.actions.calls import Call, enter_call
from dispatch.incidents.actions.records import checked_text
from dispatch.incidents.models import Incident
from dispatch.incidents.placing import Whereabouts
from dispatch.plans.models import Nature, ResponseCode
from dispatch.region.actors import Actor


def _entered(incident: Incident) -> str:
    return f"{incident} entered: {incident.nature} at {incident.location}."


@command("CALL", "NATURE PLACE", "Enter a call.")
def call(actor: Actor, line: Line) -> str:
    nature = by_code(Nature, line.word("nature"))
    where = Whereabouts(checked_text(line.text("place"), "place", 200))
    return _entered(enter_call(actor, Call(nature, where)))


@command("INIT", "UNIT NATURE [PLACE]", "A unit starts an incident: where it is, or at a place.")
def initiate(actor: Actor, line: Line) -> str:
    unit, nature = line.unit(), by_code(Nature, line.word("nature"))
    place = checked_text(line.text(), "place", 200, required=False)
    return _entered(joining.start_incident(actor, unit, nature, place))


@command("ADD", "INC TEXT", "Add a later call about the same event.")
def add(actor: Actor, line: Line) -> str:
    return later_calls.add_call(actor, line.incident(), line.text("caller's information"))


@command("DUP", "INC INC", "Close the first incident as a duplicate of the second.")
def duplicate(actor: Actor, line: Line) -> str:
    return later_calls.merge_duplicate(actor, line.incident(), line.last(line.incident()))


@command("REFER", "INC AGENCY", "Refer the call elsewhere, and close it.")
def refer(actor: Actor, line: Line) -> str:
    return later_calls.refer(actor, line.incident(), line.text("agency"))


@command("ALS", "INC", "Send a BLS call as ALS.")
def als(actor: Actor, line: Line) -> str:
    return supplementing.send_as_als(actor, line.last(line.incident()))


@command("RESP", "INC 2|3|NONE", "Set the incident's response code.")
def response_code(actor: Actor, line: Line) -> str:
    incident, code = line.incident(), line.last(line.one_of("2", "3", "NONE"))
    return later_calls.set_response_code(actor, incident, ResponseCode(code.lower()))


@command("SECURE", "INC", "Police have secured the scene.")
def secure(actor: Actor, line: Line) -> str:
    return later_calls.secure_scene(actor, line.last(line.incident()))
