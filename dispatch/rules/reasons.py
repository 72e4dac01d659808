"""Why a closer unit was not picked."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from dispatch.rules.candidates import Candidate, Needs, closeness
from dispatch.rules.items import Item

NOTHING_REQUIRED = "has nothing that is required"
ALREADY_ASSIGNED = "already on this incident"
NO_CREW_LEFT = "its station has no crew left"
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
    manned = Counter(unit.station for unit in picks if unit.crews_left)
    # For these, the reason depends on more than the unit's kind.
    exacting = {n for item in needs.items if item.range or not item.is_simple for n in item.codes}

    def explain(candidate: Candidate) -> str:
        if not needs.mentions(candidate):
            return NOTHING_REQUIRED
        if candidate.barred or candidate.unit in on_incident:
            return candidate.barred or ALREADY_ASSIGNED
        if candidate.crew in crews:
            return f"shares its crew with {crews[candidate.crew]}"
        if candidate.crews_left and manned[candidate.station] >= candidate.crews_left:
            return NO_CREW_LEFT
        return _not_needed(needs, candidate)

    # A fleet has many units but few kinds, and most units of a kind have the same reason.
    by_kind: dict[frozenset[str], str] = {}
    singled_out = {*picked, *on_incident, *needs.by_name}
    rows = []
    for unit in closer:
        crewless = unit.crew in crews or unit.station in manned
        if unit.unit in singled_out or unit.barred or unit.uncounted or crewless:
            if unit.unit in picked:
                continue
            reason = explain(unit)
        elif not (reason := by_kind.get(kind := frozenset(unit.capabilities), "")):
            reason = explain(unit)
            if exacting.isdisjoint(kind):
                by_kind[kind] = reason
        # Half the cost of calling PassedOver, and there may be a thousand of them.
        rows.append(tuple.__new__(PassedOver, (unit.unit, unit.miles, reason)))
    return tuple(rows)


def _not_needed(needs: Needs, candidate: Candidate) -> str:
    covered: dict[str, None] = {}
    too_far: dict[str, None] = {}
    unfit: dict[str, None] = {}
    has = {candidate.unit, *candidate.capabilities}
    for item in (needs.items[i] for i in needs.named(candidate)):
        if candidate.choice_for(item):
            unfit[f"only a later choice for {_plain(item)}"] = None
        elif candidate.fits(item):
            covered["|".join(item.names)] = None
        elif (place := candidate.choice_for(item, anywhere=True)) is not None:
            too_far[str(item.choices[place])] = None
        elif needed := [each.staffed for each in item.choices if each.takes(has, each.staffed)]:
            count = (
                "no head count" if candidate.staffed is None else f"{candidate.staffed} on board"
            )
            unfit[f"has {count}, and {min(needed)} are needed"] = None
        else:
            unfit[f"has only part of {_plain(item)}"] = None
    causes = [f"too far for {', '.join(too_far)}"] if too_far else []
    if covered:
        causes.append(ENOUGH_AID if candidate.uncounted else f"enough {', '.join(covered)} already")
    return "; ".join([*causes, *unfit])


def _plain(item: Item) -> str:
    return " else ".join("|".join(choice.names) for choice in item.choices)


def why_it_goes(unit: Candidate, item: Item) -> str:
    """Where the item's name alone does not say."""
    if item.is_simple or (place := unit.choice_for(item)) is None:
        return ""
    choice, has, words = item.choices[place], {unit.unit, *unit.capabilities}, []
    if place:
        words.append(f"No {' or '.join(map(str, item.choices[:place]))} is left for this slot.")
    name = next(name for name in choice.names if has >= set(name.split("+")))
    if "+" in name:
        words.append(f"It has {name.replace('+', ' and ')}.")
    if choice.staffed:
        words.append(f"It has {unit.staffed} on board.")
    return " ".join(words)
