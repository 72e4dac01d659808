from dispatch.commands.line import Line
from dispatch.commands.registry import command
from dispatch.incidents.actions.calls import closing
from dispatch.incidents.actions.scene import corrections, milestones, sectors, withholding
from dispatch.incidents.actions.scene.commanding import assume_command
from dispatch.incidents.models import Incident
from dispatch.plans.models import Milestone
from dispatch.region.actors import Actor
from dispatch.region.models import Unit
from dispatch.rules.errors import NotUnderstood, Unknown, nearest


@command("CMD", "UNIT NAME", "Assume Command, or transfer it to this unit.")
def take_command(actor: Actor, line: Line) -> str:
    return assume_command(actor, line.unit(), line.text())


def _really_at(line: Line) -> str:
    return line.last(line.word("time") if line.take("AT") else "")


@command("STATUS", "INC STATUS [AT TIME]", "Declare an incident status. Short form: WF INC.")
def status(actor: Actor, line: Line) -> str:
    return milestones.declare_status(actor, line.incident(), line.word("status"), _really_at(line))


def _reporter(incident: Incident, code: str, line: Line) -> Unit:
    """Where a sector could have been named, a word that is neither is answered with both forms."""
    word = line.peek()
    try:
        return line.unit()
    except Unknown as no_unit:
        term = Milestone.named(code, incident.jurisdiction)
        if term.effect != Milestone.Effect.SECTOR_ROLL:
            raise
        names = sorted({each.sector for each in incident.assigned()} - {""})
        hint = f"{incident} has no sectors yet: SECTO UNIT ID makes one."
        if names:
            meant = (nearest(word, names) or names)[0]
            hint = f"For a sector, type {term.code} {incident} {meant}. It has {', '.join(names)}."
        units = f" Or did you mean {' or '.join(no_unit.suggestions)}?" * bool(no_unit.suggestions)
        raise NotUnderstood(f'"{word[:40]}" is not a unit or a sector. {hint}{units}') from None


@command("MS", "INC MILESTONE [UNIT|SECTOR] [AT TIME]", "Log a milestone. Short form: PAC INC.")
def milestone(actor: Actor, line: Line) -> str:
    incident, code = line.incident(), line.word("milestone")
    unit, sector = None, ""
    if (source := line.peek()) and incident.assigned().filter(sector=source).exists():
        sector = line.optional()
    elif source not in ("", "AT"):
        unit = _reporter(incident, code, line)
    return milestones.log_milestone(actor, incident, code, unit, sector=sector, at=_really_at(line))


@command("SECTO", "UNIT ID", "Make the unit a sector's officer.")
def sector_officer(actor: Actor, line: Line) -> str:
    return sectors.join_sector(actor, line.unit(), line.last(line.word("sector")), officer=True)


@command("SECTM", "UNIT ID", "Make the unit a sector's member.")
def sector_member(actor: Actor, line: Line) -> str:
    return sectors.join_sector(actor, line.unit(), line.last(line.word("sector")), officer=False)


@command("SECTX", "UNIT", "Take the unit out of its sector.")
def sector_exit(actor: Actor, line: Line) -> str:
    return sectors.leave_sector(actor, line.last(line.unit()))


@command("NOTE", "INC TEXT", "Add a note to the history.")
def note(actor: Actor, line: Line) -> str:
    return milestones.add_note(actor, line.incident(), line.text("note"))


@command("PT", "INC TEXT", "Add a note with patient or caller details, hidden from viewers.")
def personal_note(actor: Actor, line: Line) -> str:
    return milestones.add_note(actor, line.incident(), line.text("note"), personal=True)


@command("STRIKE", "INC ENTRY REASON", "Strike out a wrong entry by its number, and undo it.")
def strike(actor: Actor, line: Line) -> str:
    incident, seq = line.incident(), line.number("entry's number")
    return corrections.strike(actor, incident, seq, line.text("reason"))


@command("CLOSE", "INC [DISPOSITION]", "Close the incident, releasing its units.")
def close(actor: Actor, line: Line) -> str:
    return closing.close(actor, line.incident(), line.text())


@command("REOPEN", "INC", "Reopen a closed incident, by its whole number.")
def reopen(actor: Actor, line: Line) -> str:
    return closing.reopen(actor, line.last(line.incident()))


@command("WITHHOLD", "INC ENTRY", "Make that entry's text personal, wherever it is quoted.")
def withhold(actor: Actor, line: Line) -> str:
    return withholding.withhold(actor, line.incident(), line.last(line.number("entry")))
