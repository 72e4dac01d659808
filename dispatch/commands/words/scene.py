from dispatch.commands.line import Line
from dispatch.commands.registry import command
from dispatch.incidents.actions import closing, milestones
from dispatch.incidents.actions.command import assume_command
from dispatch.region.actors import Actor


@command("CMD", "UNIT NAME", "Assume Command, or transfer it to this unit.")
def take_command(actor: Actor, line: Line) -> str:
    return assume_command(actor, line.unit(), line.text())


@command("STATUS", "INC STATUS", "Declare an incident status. Short form: WF INC.")
def status(actor: Actor, line: Line) -> str:
    incident, code = line.incident(), line.word("status")
    line.end()
    return milestones.declare_status(actor, incident, code)


@command("MS", "INC MILESTONE [UNIT]", "Log a milestone. Short form: PAC INC.")
def milestone(actor: Actor, line: Line) -> str:
    incident, code, unit = line.incident(), line.word("milestone"), line.optional_unit()
    line.end()
    return milestones.log_milestone(actor, incident, code, unit)


@command("NOTE", "INC TEXT", "Add a note to the history.")
def note(actor: Actor, line: Line) -> str:
    return milestones.add_note(actor, line.incident(), line.text("note"))


@command("CLOSE", "INC [DISPOSITION]", "Close the incident, releasing its units.")
def close(actor: Actor, line: Line) -> str:
    return closing.close(actor, line.incident(), line.text())


@command("REOPEN", "INC", "Reopen a closed incident, by its whole number.")
def reopen(actor: Actor, line: Line) -> str:
    incident = line.incident()
    line.end()
    return closing.reopen(actor, incident)
