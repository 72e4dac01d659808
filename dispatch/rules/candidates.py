"""The units that a selection chooses among, and which items each of them fits."""

from collections.abc import Collection, Sequence
from operator import attrgetter
from typing import NamedTuple

from dispatch.rules.distance import KILOMETERS_PER_MILE
from dispatch.rules.notation import Item, Range


class Candidate(NamedTuple):
    unit: str
    capabilities: Collection[str]
    miles: float
    seconds: float
    rank: int = 100  # the lower goes first from one station
    crew: str = ""  # of the vehicles that share a crew, only one can go
    uncounted: bool = False  # one-way aid: it goes, and so does the next unit
    barred: str = ""  # why it cannot be sent
    turn: int = 0  # in a fixed station order, the lower goes first, however far it is
    estimated: bool = True  # `seconds` does not come from a route on the roads
    leaves: str = ""  # the number of the incident that it would be taken from

    def is_within(self, limit: Range | None) -> bool:
        if limit is None:
            return True
        if limit.unit == "min":
            return self.seconds <= limit.amount * 60
        return self.miles <= limit.amount / (KILOMETERS_PER_MILE if limit.unit == "km" else 1)


closeness = attrgetter("turn", "seconds", "miles")


class Needs:
    """The items of one selection. Two items may be equal, so each is known by its position."""

    def __init__(self, items: Sequence[Item], extra: Sequence[Item]) -> None:
        self.items = (*items, *extra)
        self.primaries = {i: item.count for i, item in enumerate(self.items) if not item.secondary}
        self.secondaries = {i: item.count for i, item in enumerate(self.items) if item.secondary}
        self.ranged = {i for i, item in enumerate(self.items) if item.range}
        self.by_name: dict[str, list[int]] = {}
        for i, item in enumerate(self.items):
            for name in item.names:
                self.by_name.setdefault(name, []).append(i)
        self._first_extra = len(items)

    def mentions(self, candidate: Candidate) -> bool:
        names = self.by_name.keys()
        return candidate.unit in names or not names.isdisjoint(candidate.capabilities)

    def named(self, candidate: Candidate) -> list[int]:
        """The items that name a unit, and then, in order, those that name a capability of it."""
        by_capability = {i for name in candidate.capabilities for i in self.by_name.get(name, ())}
        if by_call_sign := self.by_name.get(candidate.unit):
            return [*by_call_sign, *sorted(by_capability.difference(by_call_sign))]
        return sorted(by_capability)

    def fits(self, candidate: Candidate) -> list[int]:
        """The items that a unit may be sent for."""
        return [i for i in self.named(candidate) if candidate.is_within(self.items[i].range)]

    def credits(self, assigned: Candidate) -> list[int]:
        """The items that a unit already on the incident counts towards, wherever it is."""
        return [i for i in self.named(assigned) if i < self._first_extra]

    def slot(self, i: int) -> Item:
        """One unit's share of an item."""
        item = self.items[i]
        return item if item.count == 1 else Item(item.names, 1, item.secondary, item.range)
