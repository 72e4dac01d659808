import re

from dispatch.commands.line import Line, Misspoken
from dispatch.commands.registry import COMMANDS, command
from dispatch.plans.models import Nature
from dispatch.plans.nature_search import described_by, words
from dispatch.plans.plan_book import PlanBook
from dispatch.plans.rspreq import rspreq, top_jurisdiction
from dispatch.region.actors import Actor
from dispatch.region.models import Jurisdiction, Zone
from dispatch.rules.errors import Unknown

MOST_NATURE_WORDS = 12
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


@command("RSPREQ", "NATURE, [JURISDICTION] [ALS] [ZONE] [AT DATE]", "Show what a nature gets.")
def requirements(actor: Actor, line: Line) -> str:
    codes = {row.code for row in Jurisdiction.linked()}
    nature, following, assumed = _nature(line, codes), line.peek(), ""
    zone = ""
    if following not in codes and line.take("BOX"):
        zone = line.word("box")
        jurisdiction = PlanBook().find(Zone, zone).jurisdiction.code
    elif following in codes or not (following in ("", "ALS") or _DATE_FOLLOWS.match(following)):
        jurisdiction = line.optional()
    elif top := top_jurisdiction():
        jurisdiction, assumed = top.code, f"\nNo jurisdiction was named, so this is for {top}."
    else:
        raise Misspoken("The jurisdiction is missing.")
    als = line.take("ALS")
    if not zone and not _DATE_FOLLOWS.match(line.peek()):
        zone = line.optional()
        if (
            zone == "BOX"
            and line.peek() not in ("", "ALS")
            and not _DATE_FOLLOWS.match(line.peek())
        ):
            zone = line.optional()
    als = als or line.take("ALS")
    at = ""
    if _DATE_FOLLOWS.match(line.peek()):
        line.take("AT")
        at = line.text("date")
    line.end()
    return rspreq(nature, jurisdiction, zone=zone, als=als, at=at).text() + assumed


def _nature(line: Line, jurisdictions: set[str]) -> str:
    """A code, or as many words as fit a description. Commas do not tell: descriptions have them."""
    typed, natures = line.word("nature"), list(Nature.objects.filter(retired=False))
    if line.peek() in jurisdictions and any(nature.code == typed for nature in natures):
        return typed
    for _ in range(MOST_NATURE_WORDS):
        word = line.peek()
        fitting = described_by(f"{typed} {word}", natures) if words(word) else []
        if word in {*jurisdictions, "ALS", "AT", "BOX"}:
            # OUT belongs to "Check fire out", but PEO is Peoria and not the start of "people".
            fitting = [each for each in fitting if word.casefold() in words(each.description)]
        if not fitting:
            break
        typed += f" {line.optional()}"
    return typed
