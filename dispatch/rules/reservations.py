"""The most urgent call chooses first."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from dispatch.rules.candidates import Candidate
from dispatch.rules.station_crews import without_crews_of

NEEDED_FOR = "needed for"
# A call this urgent gets its first unit before any other call gets more.
LIFE_AT_RISK = 2


class Claimant(NamedTuple):
    name: str
    priority: int
    has_units: bool = False

    def outranks(self, other: "Claimant") -> bool:
        if self.has_units and not other.has_units and other.priority <= LIFE_AT_RISK:
            return False
        return self.priority < other.priority


class Reservations:
    """The units that are recommended for calls. Add the most urgent call first."""

    def __init__(self) -> None:
        self._by_unit: dict[str, list[Claimant]] = defaultdict(list)

    def add(self, call: Claimant, units: Iterable[str]) -> None:
        for unit in units:
            self._by_unit[unit].append(call)

    def applied(self, fleet: Sequence[Candidate], call: Claimant) -> list[Candidate]:
        """The fleet as this call may choose from it. A crew is reserved with its vehicle."""
        needed = {}
        for unit, claimants in self._by_unit.items():
            if first := next((each for each in claimants if each.outranks(call)), None):
                needed[unit] = f"{NEEDED_FOR} {first.name}"
        if not needed:
            return list(fleet)
        crews = {
            unit.crew: needed[unit.unit] for unit in fleet if unit.crew and unit.unit in needed
        }
        stations = {u.station: needed[u.unit] for u in fleet if u.crews_left and u.unit in needed}

        def reserved(unit: Candidate) -> str | None:
            last_crew = stations.get(unit.station) if unit.crews_left == 0 else None
            return needed.get(unit.unit) or crews.get(unit.crew) or last_crew

        return [
            unit._replace(barred=why) if not unit.barred and (why := reserved(unit)) else unit
            for unit in without_crews_of(fleet, needed)
        ]
