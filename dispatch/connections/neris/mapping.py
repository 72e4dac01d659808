"""Which sources fill each of NERIS's times in a jurisdiction."""

from collections.abc import Mapping, Sequence

from dispatch.plans.models import NerisTime
from dispatch.region.models import Jurisdiction

Sources = Mapping[str, Sequence[str]]

# For a field with no row. It names no milestone: a code can mean anything in another region.
BUILT_IN: Sources = {
    "dispatch": ["DISPATCHED"],
    "enroute_to_scene": ["RESPONDING"],
    "staging": ["STAGED"],
    "on_scene": ["ON_SCENE"],
    "canceled_enroute": ["CANCELED"],
    "unit_clear": ["CLEARED"],
    "enroute_to_hospital": ["TRANSPORTING"],
    "arrived_at_hospital": ["AT_DESTINATION"],
    "hospital_cleared": ["LEFT_DESTINATION"],
    "command_established": ["COMMAND"],
}


def fields_of(part: str) -> list[str]:
    return [field for field, label in NerisTime.Field.choices if label.startswith(f"{part}:")]


UNIT, MEDICAL, TACTIC = map(fields_of, ("Unit", "Medical", "Tactic"))


def sources_in(jurisdiction: Jurisdiction) -> Sources:
    farthest_first = [None, *(row.pk for row in reversed(jurisdiction.lineage))]
    in_use = NerisTime.objects.filter(retired=False)
    rows = [row for row in in_use if row.jurisdiction_id in farthest_first]
    rows.sort(key=lambda row: farthest_first.index(row.jurisdiction_id))
    return {**BUILT_IN, **{row.field: row.sources for row in rows}}
