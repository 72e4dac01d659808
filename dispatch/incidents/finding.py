"""Finds incidents and units by what a dispatcher types."""

import re

from dispatch.incidents.models import Assignment, Incident
from dispatch.plans.vocabulary import Vocabulary
from dispatch.region.models import Unit
from dispatch.rules.errors import Conflict, NotUnderstood, Unknown
from dispatch.rules.notation import Item, normal_code


def find_units(call_signs: list[str]) -> list[Unit]:
    """In the order given, each once. Retired units too: one may still be on a call."""
    codes = list(dict.fromkeys(normal_code(code) for code in call_signs))
    found = {unit.code: unit for unit in Unit.objects.filter(code__in=codes)}
    for code in codes:
        if code not in found:
            if meant := _numbered_like(code):
                raise NotUnderstood(f"{code} is no unit. For the incident, type {meant}.")
            in_use = Unit.objects.filter(retired=False).values_list("code", flat=True)
            raise Unknown("unit", code, in_use)
    return [found[code] for code in codes]


def _numbered_like(word: str) -> Incident | None:
    """The incident whose number was perhaps typed without its #."""
    if not (word.isascii() and word.isdigit()):
        return None
    ending_so = Incident.objects.open().filter(number__endswith=word)
    return Incident.objects.filter(number=word).first() or ending_so.order_by("id").last()


def find_unit(call_sign: str) -> Unit:
    return find_units([call_sign])[0]


def find_stand_ins(text: str) -> tuple[list[Unit], dict[Unit, Item]]:
    """The units of `E1 L1 FOR ENG`, and the slot of each that stands in for one."""
    call_signs: list[str] = []
    slots, rest = {}, iter(re.findall(r"[^\s,;]+", normal_code(text)))
    for word in rest:
        if word != "FOR" or not call_signs:
            call_signs.append(word)
        elif len(items := Vocabulary.load().parse(next(rest, ""))) == 1 and items[0].count == 1:
            slots[call_signs[-1]] = items[0]
        else:
            raise NotUnderstood(f"Say which slot, as in {call_signs[-1][:40]} FOR ENG.")
    units = find_units(call_signs)
    return units, {unit: slots[unit.code] for unit in units if unit.code in slots}


def incident_of(unit: Unit) -> Incident:
    on_now = Assignment.objects.open().filter(unit=unit).select_related("incident")
    if assignment := on_now.first():
        return assignment.incident
    raise Conflict(f"{unit} is not on an incident.")


def find_incident(word: str) -> Incident:
    """`#` and a number, or its last digits among open incidents; or a unit on the incident."""
    if not word.startswith("#"):
        return incident_of(find_unit(word))
    digits = word[1:].upper()
    if exact := Incident.objects.filter(number=digits).first():
        return exact
    still_open = Incident.objects.open()
    matches = list(still_open.filter(number__endswith=digits).order_by("id")[:6]) if digits else []
    if len(matches) > 1:
        raise NotUnderstood(f"{word} could be {' or '.join(map(str, matches))}. Give more digits.")
    if not matches:
        raise NotUnderstood(
            f"No incident is numbered {word[:40]}, and no open one ends in those digits."
        )
    return matches[0]
