from dispatch.commands.line import Line
from dispatch.commands.registry import command
from dispatch.incidents import scripts
from dispatch.incidents.actions.sending import announcing
from dispatch.region.actors import Actor
from dispatch.region.roles import Right


@command("VOICE", "INC [SHORT|FULL]", "Give the waiting voice dispatch, and record it as given.")
def voice(actor: Actor, line: Line) -> str:
    incident = line.incident()
    busy = line.last(line.one_of("SHORT", "FULL")) == "SHORT" if line.peek() else None
    return announcing.mark_voiced(actor, incident, busy=busy)


@command("VOICEQ", "", "List the voice dispatches that wait in Channel 1's queue.")
def voice_queue(actor: Actor, line: Line) -> str:
    line.end()
    actor.require(Right.READ)
    lines = [f"{each.incident}: {scripts.words(each, actor)}" for each in scripts.voice_queue()]
    return "\n".join(lines) or "No voice dispatch is waiting."
