"""What the free engines reach, and the move-ups that win back the most of the rest.

The ground is cut into patches, each reached in time from the same stations throughout.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from heapq import nlargest
from typing import NamedTuple

MOST_MOVES = 4
# Plans kept at each length. One move may pay only with another, so the best alone is too few.
BEAM = 16
# A move must win back this part of an average station's calls, and as much again for each
# `LONG_DRIVE` seconds on the way. That is what makes fewer and shorter moves better.
LEAST_GAIN = 0.1
LONG_DRIVE = 600


class Patch(NamedTuple):
    area: str  # the station that is first due
    stations: frozenset[str]  # those that reach it in time
    weight: int


class Move(NamedTuple):
    source: str
    target: str


Plan = tuple[Move, ...]


@dataclass(frozen=True)
class Deployment:
    patches: Sequence[Patch]
    engines: Mapping[str, int]  # how many are free, by station
    drives: Mapping[Move, float]  # the moves that are allowed, with their seconds

    def holes(self, plan: Plan = ()) -> Counter[str]:
        """By first-due area, the weight that nobody reaches after these moves."""
        staffed = self._staffing(plan).keys()
        holes: Counter[str] = Counter()
        for patch in self.patches:
            if staffed.isdisjoint(patch.stations):
                holes[patch.area] += patch.weight
        return holes

    def opens_a_worse_hole(self, plan: Plan) -> bool:
        """Some area that loses would end up as badly off as the worst that gains is now."""
        before, after = self.holes(), self.holes(plan)
        mended = max((before[area] for area in before - after), default=0)
        return any(after[area] >= mended for area in after - before)

    def cost(self, move: Move) -> float:
        return self._least_gain * (1 + self.drives[move] / LONG_DRIVE)

    def suggest(self) -> Plan:
        """A beam search: each round lengthens the best plans of the last by one move."""
        best: tuple[float, Plan] = (0.0, ())
        beam = [best]
        for _ in range(MOST_MOVES):
            longer: dict[tuple[tuple[str, ...], frozenset[str]], tuple[float, Plan]] = {}
            for worth, plan in beam:
                for added, move in self._next_moves(plan):
                    sources, targets = zip(*plan, move, strict=True)
                    outcome = (tuple(sorted(sources)), frozenset(targets))
                    if outcome not in longer or worth + added > longer[outcome][0]:
                        longer[outcome] = (worth + added, (*plan, move))
            beam = nlargest(BEAM, longer.values())
            for worth, plan in beam:
                if worth > best[0] and not self.opens_a_worse_hole(plan):
                    best = (worth, plan)
        return tuple(sorted(best[1]))

    def _next_moves(self, plan: Plan) -> Iterator[tuple[float, Move]]:
        """Each move that could follow a plan and reach something new, with what it adds."""
        staffing = self._staffing(plan)
        staffed = frozenset(staffing)
        wins: Counter[str] = Counter()
        loses: Counter[str] = Counter()
        keeps: Counter[tuple[str, str]] = Counter()  # still reached, from the new station
        for _area, stations, weight in self.patches:
            reaching = stations & staffed
            if not reaching:
                wins.update(dict.fromkeys(stations, weight))
            elif len(reaching) == 1 and staffing[only := min(reaching)] == 1:
                loses[only] += weight
                keeps.update({(only, station): weight for station in stations})
        spare = Counter(self.engines) - Counter(move.source for move in plan)
        for target in sorted(wins):
            if not self.engines.get(target):
                for source in sorted(spare):
                    if (move := Move(source, target)) in self.drives:
                        yield wins[target] - loses[source] + keeps[move] - self.cost(move), move

    def _staffing(self, plan: Plan) -> Counter[str]:
        arrived = Counter(self.engines) + Counter(move.target for move in plan)
        return arrived - Counter(move.source for move in plan)

    @cached_property
    def _least_gain(self) -> float:
        areas = {patch.area for patch in self.patches}
        return LEAST_GAIN * sum(patch.weight for patch in self.patches) / max(len(areas), 1)


def clusters(pairs: Iterable[tuple[str, str]]) -> list[frozenset[str]]:
    """The groups of areas that these pairs join. An area paired with itself stands alone."""
    groups: dict[str, frozenset[str]] = defaultdict(frozenset)
    for one, other in pairs:
        joined = groups[one] | groups[other] | {one, other}
        groups.update(dict.fromkeys(joined, joined))
    return sorted(set(groups.values()), key=sorted)
