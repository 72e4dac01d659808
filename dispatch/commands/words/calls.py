from django.utils import timezone

from dispatch.audit.lookup import by_code
from dispatch.commands.line import Line, Misspoken
from dispatch.commands.registry import command
from dispatch.incidents.actions.calls import changing, later_calls, merging, rescheduling
from dispatch.incidents.actions.calls.entering import Call, describe_entry, enter_call, warnings_of
from dispatch.incidents.actions.sending import joining, supplementing
from dispatch.incidents.placing import Whereabouts, locate
from dispatch.incidents.record.entries import checked_text
from dispatch.plans.models import Nature, ResponseCode
from dispatch.region.actors import Actor
from dispatch.region.roles import Right
from dispatch.rules.clock_times import read_coming_time


@command("CALL", "NATURE PLACE", "Enter a call. The place may be BOX and a zone.")
def call(actor: Actor, line: Line) -> str:
    nature = by_code(Nature, line.word("nature"))
    where = Whereabouts(checked_text(line.text("place"), "place", 200))
    return describe_entry(actor, enter_call(actor, Call(nature, where)))


@command("SCHED", "NATURE PLACE AT TIME", "Enter a call for later. It holds no unit until then.")
def schedule(actor: Actor, line: Line) -> str:
    actor.require(Right.WORK)
    if not (typed := line.time_at_end()):
        raise Misspoken("The time is missing.")
    nature = by_code(Nature, line.word("nature"))
    where = Whereabouts(checked_text(line.text("place"), "place", 200))
    due_at = read_coming_time(typed, locate(where).jurisdiction.policy.tzinfo, timezone.now())
    return describe_entry(actor, enter_call(actor, Call(nature, where, due_at=due_at)))


@command("DUE", "INC TIME|NOW", "Move a scheduled call to another time, or start it now.")
def due(actor: Actor, line: Line) -> str:
    incident = line.incident()
    line.take("AT")
    return rescheduling.reschedule(actor, incident, line.text("time"))


@command("INIT", "UNIT NATURE [PLACE]", "A unit starts an incident: where it is, or at a place.")
def initiate(actor: Actor, line: Line) -> str:
    unit, nature = line.unit(), by_code(Nature, line.word("nature"))
    place = checked_text(line.text(), "place", 200, required=False)
    incident = joining.start_incident(actor, unit, nature, place)
    return f"{incident} entered: {incident.nature} at {incident.location}.{warnings_of(incident)}"


@command("ADD", "INC TEXT", "Add a later call about the same event.")
def add(actor: Actor, line: Line) -> str:
    return later_calls.add_call(actor, line.incident(), line.text("caller's information"))


@command("DUP", "INC INC [ANYWAY]", "Merge the first incident into the second.")
def duplicate(actor: Actor, line: Line) -> str:
    first, second, anyway = line.incident(), line.incident(), line.last(line.take("ANYWAY"))
    return merging.merge_duplicate(actor, first, second, anyway=anyway)


@command("NATURE", "INC NATURE", "Correct the nature, up or down.")
def correct_nature(actor: Actor, line: Line) -> str:
    incident, code = line.incident(), line.last(line.word("nature"))
    return changing.correct_nature(actor, incident, by_code(Nature, code))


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
