"""A station with more vehicles than crews: which of them go."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import count

from dispatch.rules.candidates import Candidate, Needs
from dispatch.rules.crews import best_walk
from dispatch.rules.reasons import NO_CREW_LEFT
from dispatch.rules.walk import Walk

# Past this, each station in turn leaves at home the vehicle that is missed least.
MAX_TRIALS = 60


def with_station_crews(fleet: Iterable[Candidate]) -> list[Candidate]:
    """A station's last crew is one that cross-staffs all its vehicles, which is settled exactly."""
    return [unit if unit.crews_left not in (0, 1) else _last_crew(unit) for unit in fleet]


def _last_crew(unit: Candidate) -> Candidate:
    if not unit.crews_left:
        return unit._replace(barred=unit.barred or NO_CREW_LEFT)
    return unit._replace(crew=unit.crew or f"station {unit.station}")


def can_go_with(unit: Candidate, going: Sequence[Candidate]) -> bool:
    """Whether it has a crew once those have gone."""
    if any(other.unit == unit.unit or (unit.crew and other.crew == unit.crew) for other in going):
        return False
    taken = sum(other.station == unit.station and other.crews_left is not None for other in going)
    return unit.crews_left is None or taken < unit.crews_left


def without_crews_of(fleet: Sequence[Candidate], going: Collection[str]) -> list[Candidate]:
    """The fleet once the units with these call signs have taken their stations' crews."""
    taken = Counter(unit.station for unit in fleet if unit.crews_left and unit.unit in going)
    return [
        unit._replace(crews_left=max(unit.crews_left - taken[unit.station], 0))
        if unit.crews_left and unit.station in taken and unit.unit not in going
        else unit
        for unit in fleet
    ]


def staffed_walk(needs: Needs, there: Sequence[Candidate], free: Sequence[Candidate]) -> Walk:
    """The best walk in which no station sends more vehicles than it has crews.

    Leaving a vehicle at home never improves a walk, so the best is tried first until one is lawful.
    """
    walk = best_walk(needs, there, free)
    at_home: frozenset[str] = frozenset()
    turns = count()
    tried: set[frozenset[str]] = set()
    waiting: list[tuple[object, int, int, frozenset[str], Walk]] = []
    while rivals := _too_many(walk.picks):
        if len(tried) > MAX_TRIALS:
            waiting = []
        for unit in reversed(rivals):
            if (left := at_home | {unit.unit}) not in tried or not waiting:
                tried.add(left)
                other = best_walk(needs, there, [each for each in free if each.unit not in left])
                heapq.heappush(waiting, (other.cost, -len(left), next(turns), left, other))
        *_order, at_home, walk = heapq.heappop(waiting)
    return walk


def _too_many(picks: Sequence[Candidate]) -> list[Candidate]:
    """From the closest station that is overdrawn, one vehicle more than it can send."""
    by_station: dict[str, list[Candidate]] = defaultdict(list)
    for unit in picks:
        if unit.crews_left is not None:
            by_station[unit.station].append(unit)
            if len(by_station[unit.station]) > unit.crews_left:
                return by_station[unit.station]
    return []
