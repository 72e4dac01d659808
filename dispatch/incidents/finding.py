"""Finds incidents and units by what a dispatcher types."""

from dispatch.incidents.models import Assignment, Incident
from dispatch.incidents.models.assignments import OPEN
from dispatch.memo.queries import compiled
from dispatch.region.models import Unit
from dispatch.rules.errors import Conflict, NotUnderstood, Unknown
from dispatch.rules.notation import normal_code


def find_units(call_signs: list[str]) -> list[Unit]:
    """In the order given, each once. Retired units too: one may still be on a call."""
    codes = list(dict.fromkeys(normal_code(code) for code in call_signs))
    found = {unit.code: unit for unit in compiled(Unit).filter(code__in=codes)}
    for code in codes:
        if code not in found:
            in_use = Unit.objects.filter(retired=False).values_list("code", flat=True)
            raise Unknown("unit", code, in_use)
    return [found[code] for code in codes]


def find_unit(call_sign: str) -> Unit:
    return find_units([call_sign])[0]


def incident_of(unit: Unit) -> Incident:
    on_now = compiled(Assignment).filter(OPEN, unit=unit).select_related("incident")
    if assignment := on_now.first():
        return assignment.incident
    raise Conflict(f"{unit} is not on an incident.")


def find_incident(word: str) -> Incident:
    """`#` and a number, or its last digits among open incidents; or a unit on the incident."""
    if not word.startswith("#"):
        return incident_of(find_unit(word))
    digits = word[1:].upper()
    if exact := compiled(Incident).filter(number=digits).first():
        return exact
    still_open = Incident.objects.exclude(state=Incident.State.CLOSED)
    matches = list(still_open.filter(number__endswith=digits).order_by("id")[:6]) if digits else []
    if len(matches) > 1:
        raise NotUnderstood(f"{word} could be {' or '.join(map(str, matches))}. Give more digits.")
    if not matches:
        raise NotUnderstood(
            f"No incident is numbered {word[:40]}, and no open one ends in those digits."
        )
    return matches[0]
