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
    names = frozenset(needs.by_name)
    ranged_names = {name for i in needs.ranged for name in needs.items[i].names}
    shared: dict[frozenset[str], str] = {}  # a fleet has many units but few kinds

    rows = []
    for candidate in closer:
        unit, capabilities, miles, _, _, crew, uncounted, barred = candidate
        if unit in picked:
            continue
        held = names.intersection(capabilities)
        if not held and unit not in names:
            reason = NOTHING_REQUIRED
        elif barred or unit in on_incident:
            reason = barred or ALREADY_ASSIGNED
        elif crew in crews:
            reason = f"shares its crew with {crews[crew]}"
        elif uncounted or unit in names or not ranged_names.isdisjoint(held):
            reason = _not_needed(needs, candidate)
        else:
            reason = shared.get(held) or shared.setdefault(held, _not_needed(needs, candidate))
        rows.append((unit, miles, reason))
    return tuple(map(PassedOver._make, rows))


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
