"""Runs one CAD line."""

from dispatch.commands import words  # noqa: F401  (registers the commands)
from dispatch.commands.line import Line, Misspoken
from dispatch.commands.registry import COMMANDS
from dispatch.plans.models import IncidentStatus, Milestone
from dispatch.region.actors import Actor
from dispatch.rules.errors import NotUnderstood, Unknown


def run_line(actor: Actor, text: str) -> str:
    line = Line(text)
    word = line.optional()
    if not word:
        raise NotUnderstood("Type a command. HELP lists them.")
    if word not in COMMANDS:
        word, line = _expand_short_form(word, line)
    command = COMMANDS[word]
    try:
        return command.handler(actor, line)
    except Misspoken as error:
        raise NotUnderstood(f"{error} Expected: {command.usage}") from None


def _expand_short_form(code: str, line: Line) -> tuple[str, Line]:
    """`WF #12` is `STATUS #12 WF`, and `PAC #12 E1` is `MS #12 PAC E1`."""
    statuses = {row.code for row in IncidentStatus.everywhere() if not row.retired}
    milestones = {row.code for row in Milestone.everywhere() if not row.retired}
    if code not in statuses | milestones:
        raise Unknown("command", code, {*COMMANDS, *statuses, *milestones})
    incident = line.optional()
    if code in statuses and code in milestones:
        inc = incident[:40] or "INC"
        raise NotUnderstood(
            f"{code} is both an incident status and a milestone. Which is meant:"
            f" STATUS {inc} {code}, or MS {inc} {code}?"
        )
    if not incident:
        raise NotUnderstood(f"The incident is missing. Expected: {code} INC")
    if code in statuses:
        return "STATUS", Line(f"{incident} {code} {line.text()}")
    # In `PC E13`, the unit that names the incident also made the report.
    reporter = incident if not incident.startswith("#") and line.peek() in ("", "AT") else ""
    return "MS", Line(f"{incident} {code} {reporter} {line.text()}")
