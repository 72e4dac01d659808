"""A command's form, as HELP prints it, read as a row of places for words."""

import re
from dataclasses import dataclass

from dispatch.commands.registry import COMMANDS
from dispatch.plans.models import IncidentStatus, Milestone


@dataclass(frozen=True)
class Slot:
    names: tuple[str, ...]  # NATURE|RESPONSE_TYPE has two
    optional: bool = False
    repeats: bool = False


@dataclass(frozen=True)
class Form:
    word: str
    arguments: str
    summary: str

    @property
    def slots(self) -> list[Slot]:
        """Those of the first alternative, up to any semicolon."""
        words = re.split(r" \| |\[?;", self.arguments)[0].split()
        return [
            Slot(tuple(word.strip("[],…").split("|")), word.startswith("["), "…" in word)
            for word in words
        ]

    @property
    def incident_at(self) -> int | None:
        """Where the form names its incident. DUP names two, so neither is "its"."""
        places = [at for at, slot in enumerate(self.slots) if slot.names == ("INC",)]
        return places[0] if len(places) == 1 else None


def forms(beginning: str = "") -> dict[str, Form]:
    """Every word that can start a line: commands, and statuses and milestones as short forms."""
    found = {}
    for table, arguments in (
        (Milestone, "INC [UNIT|SECTOR] [AT TIME]"),
        (IncidentStatus, "INC [AT TIME]"),
    ):
        terms = table.objects.filter(retired=False, code__startswith=beginning)
        for code, name in terms.values_list("code", "name"):
            found[code] = Form(code, arguments, f"{name}.")
    for word, each in COMMANDS.items():
        if word.startswith(beginning):
            found[word] = Form(word, each.arguments, each.summary)
    return found


def form_of(word: str) -> Form | None:
    if each := COMMANDS.get(word):
        return Form(word, each.arguments, each.summary)
    return forms(word).get(word) if word else None
