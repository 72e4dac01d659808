"""One walk through the units, closest first, taking each that satisfies something outstanding."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence

from dispatch.rules.candidates import Candidate, Needs, closeness
from dispatch.rules.matching import Seating

Fits = Callable[[Candidate], list[int]]


class Walk:
    """Walks `assigned` and then `candidates`, both sorted by closeness.

    `vehicles` says which vehicle a crew must take. Any other crew takes its first useful one.
    """

    def __init__(
        self,
        needs: Needs,
        assigned: Sequence[Candidate],
        candidates: Sequence[Candidate],
        vehicles: Mapping[str, str],
    ) -> None:
        self._needs = needs
        self._seating: Seating[str] = Seating(needs.primaries)
        self._secondaries = dict(needs.secondaries)  # those outstanding, and by how many
        self._aid: Counter[int] = Counter()  # one-way aid units that fit each item
        self._fills: dict[str, list[int]] = {}  # all but the seat, which may yet change
        self._wanted = set(needs.by_name)
        self._vehicles: dict[str, str] = {}

        self.credited = self._walk(assigned, needs.credits)
        self._aid = Counter(i for unit in assigned if unit.uncounted for i in needs.credits(unit))
        self._vehicles = dict(vehicles)
        self.picks = self._walk(candidates, needs.fits)
        self._seating.leave_for_last(needs.ranged)
        # One entry for each slot that nobody fills.
        self.unfilled = sorted(Counter(self._seating.free | self._secondaries).elements())

    @property
    def lack(self) -> tuple[int, int, int]:
        """The unfilled slots: primary ones that have no range, all that have none, and all."""
        short = [i for i in self.unfilled if i not in self._needs.ranged]
        return sum(i in self._needs.primaries for i in short), len(short), len(self.unfilled)

    @property
    def cost(self) -> tuple[tuple[int, ...], list[tuple[float, ...]]]:
        """The better walk leaves less unfilled, and then is complete sooner."""
        return self.lack, [closeness(unit) for unit in reversed(self.picks) if not unit.uncounted]

    def fills(self, unit: str) -> list[int]:
        """The items that a unit fills, its primary first."""
        seat = self._seating.seats.get(unit)
        return self._fills[unit] if seat is None else [seat, *self._fills[unit]]

    def _walk(self, units: Sequence[Candidate], fits: Fits) -> list[Candidate]:
        taken = []
        for station in self._stations(units):
            rivals = [(unit, fits(unit)) for unit in station]
            while rivals := [rival for rival in rivals if self._satisfies(*rival)]:
                best = min(rivals, key=self._tie_order) if len(rivals) > 1 else rivals[0]
                rivals.remove(best)
                self._take(*best)
                taken.append(best[0])
        return taken

    def _stations(self, units: Sequence[Candidate]) -> Iterator[list[Candidate]]:
        """Groups of equally close units, less those that have nothing still wanted."""
        station: list[Candidate] = []
        wanted = self._wanted
        for unit in units:
            if wanted.isdisjoint(unit.capabilities) and unit.unit not in wanted:
                continue
            if station and closeness(unit) != closeness(station[0]):
                yield station
                station, wanted = [], self._wanted
                if not wanted:
                    return
            station.append(unit)
        yield station

    def _tie_order(self, rival: tuple[Candidate, list[int]]) -> tuple[int, int, str]:
        unit, fits = rival
        return -len(self._satisfies(unit, fits)), unit.rank, unit.unit

    def _satisfies(self, unit: Candidate, fits: list[int]) -> list[int]:
        """The outstanding items that a unit would satisfy: one primary at most, which is first."""
        if unit.crew and self._vehicles.get(unit.crew, unit.unit) != unit.unit:
            return []
        if unit.uncounted:
            fits = [i for i in fits if self._aid[i] < self._needs.items[i].count]
        primaries = [i for i in fits if i in self._seating.openings]
        return primaries[:1] + [i for i in fits if i in self._secondaries]

    def _take(self, unit: Candidate, fits: list[int]) -> None:
        if unit.crew:
            self._vehicles[unit.crew] = unit.unit
        if unit.uncounted:
            self._fills[unit.unit] = self._satisfies(unit, fits)
            self._aid.update(fits)
            return
        self._seating.seat(unit.unit, fits)
        self._fills[unit.unit] = secondaries = [i for i in fits if i in self._secondaries]
        for i in secondaries:
            self._secondaries[i] -= 1
            if not self._secondaries[i]:
                del self._secondaries[i]
        outstanding = (*self._seating.openings, *self._secondaries)
        self._wanted = {name for i in outstanding for name in self._needs.items[i].codes}
