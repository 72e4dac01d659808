"""Why a closer unit was not picked."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from dispatch.rules.candidates import Candidate, Needs, closeness

NOTHING_REQUIRED = "has nothing that is required"
ALREADY_ASSIGNED = "already on this incident"
ENOUGH_AID = "no more one-way aid is needed"


class PassedOver(NamedTuple):
    unit: str
    miles: float
    reason: str


def passed_over(
    needs: Needs,
    candidates: Sequence[Candidate],
    assigned: Sequence[Candidate],
    picks: Sequence[Candidate],
) -> tuple[PassedOver, ...]:
    """Every unit closer than the farthest pick. `candidates` and `picks` are closest first."""
    if not picks:
        return ()
    closer = candidates[: bisect_left(candidates, closeness(picks[-1]), key=closeness)]
    picked = {unit.unit for unit in picks}
    on_incident = {unit.unit for unit in assigned}
    crews = {unit.crew: unit.unit for unit in (*assigned, *picks) if unit.crew}
    ranged_names = {name for i in needs.ranged for name in needs.items[i].names}

    def explain(candidate: Candidate) -> str:
        if not needs.mentions(candidate):
            return NOTHING_REQUIRED
        if candidate.barred or candidate.unit in on_incident:
            return candidate.barred or ALREADY_ASSIGNED
        if candidate.crew in crews:
            return f"shares its crew with {crews[candidate.crew]}"
        return _not_needed(needs, candidate)

    # A fleet has many units but few kinds, and most units of a kind have the same reason.
    by_kind: dict[frozenset[str], str] = {}
    singled_out = {*picked, *on_incident, *needs.by_name}
    rows = []
    for unit in closer:
        if unit.unit in singled_out or unit.barred or unit.uncounted or unit.crew in crews:
            if unit.unit in picked:
                continue
            reason = explain(unit)
        elif not (reason := by_kind.get(kind := frozenset(unit.capabilities), "")):
            reason = explain(unit)
            if ranged_names.isdisjoint(kind):
                by_kind[kind] = reason
        # Half the cost of calling PassedOver, and there may be a thousand of them.
        rows.append(tuple.__new__(PassedOver, (unit.unit, unit.miles, reason)))
    return tuple(rows)


def _not_needed(needs: Needs, candidate: Candidate) -> str:
    covered: dict[str, None] = {}
    too_far: dict[str, None] = {}
    for i in needs.named(candidate):
        item = needs.items[i]
        if candidate.is_within(item.range):
            covered["|".join(item.names)] = None
        else:
            too_far[f"{'|'.join(item.names)} {item.range}"] = None
    causes = [f"too far for {', '.join(too_far)}"] if too_far else []
    if covered:
        causes.append(ENOUGH_AID if candidate.uncounted else f"enough {', '.join(covered)} already")
    return "; ".join(causes)
