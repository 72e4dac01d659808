"""The order that the times must be in, which NERIS's published models do not check."""

from collections.abc import Iterator, Sequence
from datetime import tzinfo
from itertools import pairwise

from dispatch.connections.neris.mapping import TACTIC
from dispatch.connections.neris.times import IncidentTimes, Times

REQUIRED = ("call_arrival", "call_answered", "call_create")

# Along each chain, no time may be after a later one. Those that are absent are stepped over.
_CALL = [(*REQUIRED, "incident_clear")]
_TACTICS = [
    ("primary_search_begin", "primary_search_complete"),
    *(("call_arrival", field, "incident_clear") for field in TACTIC),
]
_HOSPITAL = ("enroute_to_hospital", "arrived_at_hospital", "hospital_cleared")
_UNIT = [
    ("call_create", "dispatch", *between, "unit_clear", "incident_clear")
    for between in (
        ("enroute_to_scene", "on_scene", *_HOSPITAL),
        ("enroute_to_scene", "canceled_enroute"),
        # A unit stages before or after it arrives, and may reach its patient before it says so.
        ("staging",),
        ("at_patient", "transferred_to_agency"),
        ("at_patient", "enroute_to_hospital", "arrived_at_hospital", "transferred_to_facility"),
    )
]


def out_of_order(times: IncidentTimes, zone: tzinfo) -> list[str]:
    found = list(_reversed(times.call | times.tactics, [*_CALL, *_TACTICS], zone))
    of_the_call = set(found)
    for assignment, own in times.units:
        faults = _reversed(times.call | own, _UNIT, zone)
        found += [f"{assignment.unit}: {fault}" for fault in faults if fault not in of_the_call]
    return list(dict.fromkeys(found))


def _reversed(times: Times, chains: Sequence[Sequence[str]], zone: tzinfo) -> Iterator[str]:
    def shown(field: str) -> str:
        return f"{field} ({times[field].astimezone(zone).isoformat()})"

    for chain in chains:
        for first, second in pairwise(field for field in chain if field in times):
            if times[first] > times[second]:
                yield f"{shown(first)} is after {shown(second)}."
