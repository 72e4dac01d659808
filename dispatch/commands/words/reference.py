import re

from dispatch.commands.line import Line
from dispatch.commands.registry import COMMANDS, command
from dispatch.plans.rspreq import rspreq
from dispatch.region.actors import Actor
from dispatch.rules.errors import Unknown

_DATE_FOLLOWS = re.compile(r"AT$|[0-9]{4}-[0-9]{2}-[0-9]{2}")


@command("HELP", "[WORD]", "List the commands, or explain one.")
def show_help(actor: Actor, line: Line) -> str:
    word = line.optional()
    line.end()
    if word and word not in COMMANDS:
        raise Unknown("command", word, COMMANDS)
    shown = [COMMANDS[word]] if word else list(COMMANDS.values())
    lines = [f"{each.usage}: {each.summary}" for each in shown]
    if any("INC" in each.arguments for each in shown):
        lines.append("INC is # and the incident's number or last digits, or a unit that is on it.")
    return "\n".join(lines)


@command("RSPREQ", "NATURE, JURISDICTION [ALS] [ZONE] [AT DATE]", "Show what a nature code gets.")
def requirements(actor: Actor, line: Line) -> str:
    nature, jurisdiction = line.word("nature"), line.word("jurisdiction")
    als = line.take("ALS")
    zone = "" if _DATE_FOLLOWS.match(line.peek()) else line.optional()
    als = als or line.take("ALS")
    at = ""
    if _DATE_FOLLOWS.match(line.peek()):
        line.take("AT")
        at = line.text("date")
    line.end()
    return rspreq(nature, jurisdiction, zone=zone, als=als, at=at).text()
