"""What may be typed next on a CAD line, by the place reached in the command's form."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from django.db.models.functions import Length

from dispatch.commands.line import Line
from dispatch.commands.selection import spelled_out
from dispatch.commands.slots import Form, Slot, form_of, forms
from dispatch.commands.words.notifications import SHORT_ROLES
from dispatch.incidents.hospitals import destinations
from dispatch.incidents.models import Incident
from dispatch.incidents.record import access
from dispatch.plans.models import IncidentStatus, Milestone, Mode, Nature, ResponseType
from dispatch.region.actors import Actor
from dispatch.region.models import Capability, Channel, Jurisdiction, Station
from dispatch.region.roles import Right
from dispatch.rules.errors import Refused
from dispatch.rules.notation import normal_code
from dispatch.rules.statuses import UnitStatus

LIMIT = 8
Option = tuple[str, str]  # the word, and what it means

# The table of codes behind each name in a form, and the column that describes a row.
TABLES: dict[str, tuple[Any, str]] = {
    "NATURE": (Nature, "description"),
    "RESPONSE_TYPE": (ResponseType, "requirements"),
    "REQUIREMENTS": (Capability, "name"),
    "STATUS": (IncidentStatus, "name"),
    "MILESTONE": (Milestone, "name"),
    "JURISDICTION": (Jurisdiction, "name"),
    "STATION": (Station, "name"),
    "CHANNEL": (Channel, "name"),
    "MODE": (Mode, "name"),
}
KEYWORDS = {
    "ALS",
    "ANYWAY",
    "AT",
    "C3",
    "FOR",
    "FULL",
    "NONE",
    "NORMAL",
    "OFF",
    "ON",
    "ONLY",
    "SHORT",
    "TO",
    "WAIVE",
}


@dataclass
class Hint:
    """Options replace `typed`, the unfinished word at the end of the line."""

    typed: str = ""
    options: list[Option] = field(default_factory=list)
    usage: str = ""
    summary: str = ""
    warning: str = ""


def hint_for(actor: Actor, text: str, selected: Incident | None) -> Hint:
    try:
        Line(text)
    except Refused as refusal:
        return Hint(warning=str(refusal))
    *finished, typed = re.split(r"[\s,]+", text.lstrip(" ,"))
    hint, beginning = Hint(typed), normal_code(typed)
    form = form_of(normal_code(finished[0]) if finished else beginning)
    if form:
        hint.usage, hint.summary = f"{form.word} {form.arguments}".strip(), form.summary
    if not finished:
        hint.options = _best(_options(actor, "WORD", beginning, None), beginning) if typed else []
    elif form:
        try:
            slots = _slots_reached(form, finished, selected)
            spelled_out(text, selected)
        except Refused as refusal:
            hint.warning = str(refusal)
            return hint
        names = [name for slot in slots for name in slot.names]
        options = (each for name in names for each in _options(actor, name, beginning, selected))
        hint.options = _best(options, beginning)
    return hint


def _slots_reached(form: Form, finished: list[str], selected: Incident | None) -> list[Slot]:
    """The slots that the next word could fill."""
    past_incident = form.incident_at is not None and len(finished) > form.incident_at + 1
    # `BAL E1` is read differently once a word follows it, so one stands in for the word to come.
    more = ["AT"] if past_incident else []
    spelled = spelled_out(" ".join([*finished, *more]), selected).upper().split()
    words = spelled[1 : len(spelled) - len(more)]
    slots, at = form.slots, 0
    for word in words:
        open_now = _open_at(slots, at)
        fitting = [place for place in open_now if word in KEYWORDS & {*slots[place].names}]
        fitting += [place for place in open_now if not {*slots[place].names} <= KEYWORDS]
        if not fitting:
            return []
        slot = slots[fitting[0]]
        at = fitting[0] + (not slot.repeats and slot.names != ("REQUIREMENTS",))
    reached = [slots[place] for place in _open_at(slots, at)]
    if selected and len(finished) - 1 == form.incident_at:
        reached.append(Slot(("#",)))  # The default has its place, but a number would win.
    return reached


def _open_at(slots: list[Slot], at: int) -> list[int]:
    """This slot and, if it may be left out, the optional ones after it."""
    if at >= len(slots):
        return []
    later = range(at + 1, len(slots)) if slots[at].optional else ()
    return [at, *(place for place in later if slots[place].optional)]


def _options(actor: Actor, name: str, beginning: str, selected: Incident | None) -> list[Option]:
    if name in KEYWORDS or name.isdigit():
        return [(name, "")] if name.startswith(beginning) else []
    if name == "WORD":
        return [(word, form.summary) for word, form in sorted(forms(beginning).items())]
    if name == "ROLE":
        return [(w, str(role.label)) for w, role in SHORT_ROLES.items() if w.startswith(beginning)]
    if name in ("INC", "#") and beginning.startswith("#"):
        return _incidents(actor, beginning[1:])
    if name == "INC":
        return _units(actor, beginning, None, busy=True) if beginning else _incidents(actor, "")
    if name == "HOSPITAL":
        listed = destinations(selected.target if selected else None)
        return [(d.hospital.code, str(d)) for d in listed if d.hospital.code.startswith(beginning)]
    if name == "UNIT":
        return _units(actor, beginning, selected)
    if name in TABLES and actor.may(Right.READ):
        table, column = TABLES[name]
        rows = table.objects.filter(retired=False).values_list("code", column)
        rows = rows.order_by(Length("code"), "code")
        found = list(rows.filter(code__startswith=beginning)[:LIMIT])
        if name == "NATURE" and len(beginning) > 2:
            found += rows.filter(description__icontains=beginning)[:LIMIT]
        return found
    return []


def _incidents(actor: Actor, digits: str) -> list[Option]:
    rows = access.visible_incidents(actor).exclude(state=Incident.State.CLOSED)
    rows = rows.filter(number__contains=digits).select_related("nature").order_by("-id")
    ranked = sorted(rows, key=lambda each: not each.number.endswith(digits))
    return [(str(each), f"{each.nature.code} {each.location}") for each in ranked]


def _units(
    actor: Actor, beginning: str, selected: Incident | None, *, busy: bool = False
) -> list[Option]:
    """The selected incident's units first, then E1, E2 and E10 in that order."""
    states = access.visible_units(actor).filter(unit__code__startswith=beginning)
    if busy:
        states = states.exclude(assignment=None)
    rows = states.values_list("unit__code", "status", "assignment__incident__number")
    here = selected.number if selected else ""
    return [
        (code, UnitStatus(status).words.capitalize() + (f", #{number}" if number else ""))
        for code, status, number in sorted(rows, key=lambda r: (r[2] != here, len(r[0]), r[0]))
    ]


def _best(options: Iterable[Option], beginning: str) -> list[Option]:
    """A word that is already whole comes first, so that Tab never turns E1 into E10."""
    unique = dict(options)
    return sorted(unique.items(), key=lambda option: option[0] != beginning)[:LIMIT]
