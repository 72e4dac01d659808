import re

from dispatch.commands.line import Line
from dispatch.commands.registry import command
from dispatch.incidents.actions.scene import reports
from dispatch.incidents.finding import incident_of
from dispatch.region.actors import Actor

# Only whole parts after a semicolon are read as fields: "not defensive yet" stays text.
_FIELDS = {
    "strategy": re.compile(r";\s*(offensive|defensive)\s*(?=;|$)", re.IGNORECASE),
    "command_name": re.compile(r";\s*CMD\s([^;]+)", re.IGNORECASE),
}


def _file(actor: Actor, line: Line, report: reports.Report) -> str:
    unit = None if line.peek()[:1] in ("#", "") else line.unit()
    incident = incident_of(unit) if unit else line.incident()
    text, fields = line.text("report"), {}
    for name, pattern in _FIELDS.items():
        if name in report.labels and (match := pattern.search(text)):
            fields[name] = match[1].lower() if name == "strategy" else match[1].strip()
            text = pattern.sub("", text, count=1)
    return reports.file_report(actor, incident, report, unit, text, **fields)


@command("SIZEUP", "INC TEXT [; OFFENSIVE|DEFENSIVE] [; CMD NAME]", "Log the on-scene report.")
def size_up(actor: Actor, line: Line) -> str:
    return _file(actor, line, reports.SIZE_UP)


@command("FOLLOWUP", "INC TEXT", "Log the follow-up report.")
def follow_up(actor: Actor, line: Line) -> str:
    return _file(actor, line, reports.FOLLOW_UP)


@command("PROGRESS", "INC TEXT [; OFFENSIVE|DEFENSIVE]", "Log a progress report.")
def progress(actor: Actor, line: Line) -> str:
    return _file(actor, line, reports.PROGRESS)
