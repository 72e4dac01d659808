"""Cross-staffing: which of its vehicles each crew should take."""

from collections import deque
from collections.abc import Mapping, Sequence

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

    trials: deque[dict[str, str]] = deque([{}])
    tried: set[frozenset[str]] = set()
    while trials and len(tried) < MAX_TRIALS:
        fixed = trials.popleft()
        if (vehicles := frozenset(fixed.values())) in tried:
            continue
        tried.add(vehicles)
        walk = Walk(needs, assigned, available, _match_crews(needs, assigned, available, fixed))
        best = min(best, walk, key=lambda walk: _cost(needs, walk))
        if missing := needs.secondaries.keys() & walk.unfilled:
            picked = {unit.unit for unit in walk.picks}
            trials.extend(
                {**fixed, unit.crew: unit.unit}
                for unit in available
                if unit.crew and unit.crew not in fixed and unit.unit not in picked
                if not missing.isdisjoint(needs.fits(unit))
            )
    return best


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
    names = needs.by_name.keys()
    for unit in available:
        if unit.uncounted or fixed.get(unit.crew, unit.unit) != unit.unit:
            continue
        if not names.isdisjoint(unit.capabilities) or unit.unit in names:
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

    def preference(unit: Candidate) -> tuple[object, ...]:
        return closeness(unit), -len(needs.secondaries.keys() & needs.fits(unit)), unit.rank

    chosen = dict(fixed)
    for (crew_name, _), seat in seating.seats.items():
        if crew_name:
            able = [unit for unit in crews[crew_name, ""] if seat in needs.fits(unit)]
            chosen[crew_name] = min(able, key=lambda unit: (preference(unit), unit.unit)).unit
    return chosen


def _cost(needs: Needs, walk: Walk) -> tuple[int, int, int, list[tuple[float, float]]]:
    short = [i for i in walk.unfilled if i not in needs.ranged]
    return (
        sum(i in needs.primaries for i in short),
        len(short),
        len(walk.unfilled),
        [closeness(unit) for unit in reversed(walk.picks) if not unit.uncounted],
    )
