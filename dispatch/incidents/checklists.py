"""Which checklist an incident has, and how far the center has got with it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import Q

from dispatch.incidents.models import Entry, Incident
from dispatch.plans.models import Checklist, ChecklistItem


@dataclass(frozen=True)
class ChecklistStep:
    number: int
    item: ChecklistItem
    tick: Entry | None


def steps_of(incident: Incident) -> list[ChecklistStep]:
    items: dict[str, ChecklistItem] = {}
    for checklist in _checklists(incident):
        for item in checklist.items.filter(retired=False):
            items.setdefault(item.code, item)
    if not items:
        return []
    ticks = {
        entry.code: entry for entry in incident.entries.standing().filter(kind=Entry.Kind.CHECKLIST)
    }
    return [
        ChecklistStep(n, item, ticks.get(item.code)) for n, item in enumerate(items.values(), 1)
    ]


def _checklists(incident: Incident) -> list[Checklist]:
    nearest_first = [*(row.pk for row in incident.jurisdiction.lineage), None]
    rows = Checklist.objects.filter(
        Q(jurisdiction=None) | Q(jurisdiction__in=incident.jurisdiction.lineage), retired=False
    )
    ranked = sorted(
        (row for row in rows if incident.alarm >= 1 or not row.first_alarm),
        key=lambda row: (nearest_first.index(row.jurisdiction_id), not row.first_alarm),
    )
    # Every status that stands counts: a Code at a working fire must not hide the fire's list.
    declared = (
        incident.entries.standing().filter(kind=Entry.Kind.STATUS).values_list("code", flat=True)
    )
    chosen = [
        checklist
        for status in dict.fromkeys(declared)
        if (checklist := next((row for row in ranked if row.status == status), None))
    ]
    school = next((row for row in ranked if row.school), None)
    if school and incident.school and (chosen or _is_fire(incident, school.nature_words)):
        chosen.append(school)
    return chosen


def _is_fire(incident: Incident, words: Sequence[str]) -> bool:
    nature = incident.nature
    described = re.findall(r"[\w-]+", f"{nature.category} {nature.description}".upper())
    return nature.structure or not set(words).isdisjoint(described)
