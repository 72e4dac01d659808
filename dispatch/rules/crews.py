"""Cross-staffing: which of its vehicles each crew should take."""

from collections import deque
from collections.abc import Mapping, Sequence
from operator import attrgetter

from dispatch.rules.candidates import Candidate, Needs, closeness
from dispatch.rules.matching import Seating
from dispatch.rules.walk import Walk

# Primaries are settled exactly by a matching. Covering secondaries as well is set cover, so that
# search is bounded.
MAX_TRIALS = 32


def best_walk(needs: Needs, assigned: Sequence[Candidate], available: Sequence[Candidate]) -> Walk:
    """The walk that leaves least unfilled, and then is complete soonest."""
    best = Walk(needs, assigned, available, {})
    if not _left_behind(needs, best, available):
        return best

    # The matching has no tie rule of its own, and must not depend on the order units came in.
    order = attrgetter("turn", "seconds", "miles", "rank", "unit")
    assigned = sorted(assigned, key=order)
    available = sorted(filter(needs.mentions, available), key=order)
    trials: deque[dict[str, str]] = deque([{}])
    tried: set[frozenset[str]] = set()
    while trials and len(tried) < MAX_TRIALS:
        fixed = trials.popleft()
        if (vehicles := frozenset(fixed.values())) in tried:
            continue
        tried.add(vehicles)
        walk = Walk(needs, assigned, available, _match_crews(needs, assigned, available, fixed))
        best = min(best, walk, key=attrgetter("cost"))
        swaps = _wanted_for_secondaries(needs, walk, available)
        trials.extend({**fixed, unit.crew: unit.unit} for unit in swaps if unit.crew not in fixed)
    return best


def _wanted_for_secondaries(
    needs: Needs, walk: Walk, available: Sequence[Candidate]
) -> list[Candidate]:
    """Vehicles left behind that have an unmet secondary or, failing that, one met from farther."""
    if not needs.secondaries:
        return []
    picked = {unit.unit for unit in walk.picks}
    met_at = {i: closeness(unit) for unit in walk.picks for i in walk.fills(unit.unit)}
    names = {name for i in needs.secondaries for name in needs.items[i].codes}
    offers = [
        (unit, i)
        for unit in available
        if unit.crew and unit.unit not in picked
        if not names.isdisjoint(unit.capabilities) or unit.unit in names
        for i in needs.fits(unit)
        if i in needs.secondaries
    ]
    return [unit for unit, i in offers if i in walk.unfilled] or [
        unit for unit, i in offers if i in met_at and closeness(unit) < met_at[i]
    ]


def _left_behind(needs: Needs, walk: Walk, available: Sequence[Candidate]) -> bool:
    """Whether a crew that was picked has another vehicle which fits something."""
    taken = {unit.crew: unit.unit for unit in walk.picks if unit.crew}
    return bool(taken) and any(
        needs.fits(unit) for unit in available if taken.get(unit.crew, unit.unit) != unit.unit
    )


def _match_crews(
    needs: Needs,
    assigned: Sequence[Candidate],
    available: Sequence[Candidate],
    fixed: Mapping[str, str],
) -> dict[str, str]:
    """Seat each crew as one unit that fits whatever its vehicles do. The seat names the vehicle."""
    crews: dict[tuple[str, str], list[Candidate]] = {}
    for unit in available:
        if not unit.uncounted and fixed.get(unit.crew, unit.unit) == unit.unit:
            crews.setdefault((unit.crew, "" if unit.crew else unit.unit), []).append(unit)

    seating: Seating[tuple[str, str]] = Seating(needs.primaries)
    for unit in assigned:
        if not unit.uncounted:
            seating.seat(("", unit.unit), needs.credits(unit))
    for crew, vehicles in crews.items():
        if not seating.openings:
            break
        seating.seat(crew, list(dict.fromkeys(i for unit in vehicles for i in needs.fits(unit))))
    seating.leave_for_last(needs.ranged)

    def preference(unit: Candidate) -> tuple[float, ...]:
        return *closeness(unit), -len(needs.secondaries.keys() & needs.fits(unit))

    chosen = dict(fixed)
    for (crew_name, _), seat in seating.seats.items():
        if crew_name:
            able = [unit for unit in crews[crew_name, ""] if seat in needs.fits(unit)]
            chosen[crew_name] = min(able, key=preference).unit
    return chosen
