"""One incident as its TRO sees it: units by sector, and what is likely to be reported next."""

import re
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime

from dispatch.consoles import boards
from dispatch.incidents.checklists import ChecklistStep, steps_of
from dispatch.incidents.models import Assignment, Entry, Incident, Timer
from dispatch.live.memory import changes_only_with, remembered
from dispatch.plans.models import IncidentStatus, Milestone

LATEST_ENTRIES = 100


@dataclass(frozen=True)
class Sector:
    """With no name, it holds the units that are in none."""

    name: str
    members: list[Assignment]


@remembered
def sectors(incident: Incident) -> list[Sector]:
    """By name, each with its officer first. Units keep their order as their statuses change."""
    members = defaultdict(list)
    for assignment in sorted(boards.crew_of(incident), key=lambda each: not each.sector_officer):
        members[assignment.sector].append(assignment)
    return [Sector(name, members[name]) for name in sorted(members, key=lambda n: (not n, n))]


@dataclass(frozen=True)
class TermKey:
    """The button of a status or a milestone. `kind` is also its form's slug and field."""

    kind: str
    term: IncidentStatus | Milestone
    logged_at: datetime | None

    @property
    def effect(self) -> str:
        return self.term.effect if isinstance(self.term, Milestone) else ""


@dataclass(frozen=True)
class Keypad:
    """Every status and milestone of the incident's jurisdiction, each in one group."""

    likely: list[TermKey]
    others: list[TermKey]
    emergencies: list[TermKey]

    @property
    def by_effect(self) -> dict[str, IncidentStatus | Milestone]:
        return {key.effect: key.term for key in (*self.likely, *self.others)}


@remembered
def keypad(incident: Incident) -> Keypad:
    changes_only_with(incidents=[incident.pk])
    entries = incident.entries.standing().filter(kind__in=("status", "milestone"))
    return _keypad(incident, tuple(entries.order_by("at", "seq").values_list("kind", "code", "at")))


@remembered
def _keypad(incident: Incident, terms_logged: tuple[tuple[str, str, datetime], ...]) -> Keypad:
    """Apart, so that other entries leave the keypad as it is."""
    logged = {(kind, code): at for kind, code, at in terms_logged}
    words = _words(incident) | {code for kind, code in logged if kind == "status"}
    terms: list[tuple[str, IncidentStatus | Milestone]] = [
        *(("status", term) for term in IncidentStatus.used_in(incident.jurisdiction).values()),
        *(("milestone", term) for term in Milestone.used_in(incident.jurisdiction).values()),
    ]
    pad = Keypad([], [], [])
    for kind, term in terms:
        key = TermKey(kind, term, logged.get((kind, term.code)))
        if key.effect == Milestone.Effect.EMERGENCY:
            pad.emergencies.append(key)
        elif not key.logged_at and not words.isdisjoint(term.usual_for):
            pad.likely.append(key)
        else:
            pad.others.append(key)
    pad.likely.sort(key=lambda key: (key.term.usual_order is None, key.term.usual_order))
    pad.others.sort(key=lambda key: (key.kind != "status", key.term.code))
    return pad


def _words(incident: Incident) -> set[str]:
    nature = incident.nature
    return {nature.code, *re.findall(r"[\w-]+", (nature.category or nature.description).upper())}


@remembered
def next_notice(incident: Incident) -> Timer | None:
    changes_only_with(incidents=[incident.pk])
    return incident.timers.filter(kind=Timer.Kind.ELAPSED, outcome="").first()


@remembered
def steps(incident: Incident) -> list[ChecklistStep]:
    changes_only_with(incidents=[incident.pk])
    return steps_of(incident)


@remembered
def latest_entries(incident: Incident) -> list[Entry]:
    changes_only_with(incidents=[incident.pk])
    return list(incident.entries.select_related("struck_by").reverse()[:LATEST_ENTRIES])
