"""The units that a selection chooses among, and which items each of them fits."""

from collections.abc import Collection, Sequence
from copy import copy
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

from dispatch.rules.distance import KILOMETERS_PER_MILE
from dispatch.rules.items import Item, Range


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
    staffed: int | None = None  # the people on board, if they are counted
    station: str = ""
    crews_left: int | None = None  # how many more of its station's vehicles can go, if limited
    delay: int = 0  # of its `seconds`, those before its crew reaches it
    by_phone: bool = False  # a neighbour's, which is asked for

    def is_within(self, limit: Range | None) -> bool:
        if limit is None:
            return True
        if limit.unit == "min":
            return self.seconds <= limit.amount * 60
        return self.miles <= limit.amount / (KILOMETERS_PER_MILE if limit.unit == "km" else 1)

    def choice_for(self, item: Item, *, anywhere: bool = False) -> int | None:
        """The first of an item's choices that it fits, counting from 0."""
        has = {self.unit, *self.capabilities}
        for place, choice in enumerate(item.choices):
            if choice.takes(has, self.staffed) and (anywhere or self.is_within(choice.range)):
                return place
        return None

    def fits(self, item: Item, *, anywhere: bool = False) -> bool:
        return self.choice_for(item, anywhere=anywhere) is not None


closeness = attrgetter("turn", "seconds", "miles")


class Needs:
    """The items of one selection. Two items may be equal, so each is known by its position."""

    def __init__(self, items: Sequence[Item], extra: Sequence[Item]) -> None:
        self.items = (*items, *extra)
        self.written = list(range(len(self.items)))  # the item that each is, or is a part of
        self._first_extra = len(items)
        # Of each item that asks more of a unit than a name, the choices that are open.
        self.choices = {
            i: range(len(item.choices)) for i, item in enumerate(self.items) if not item.is_simple
        }
        self._index()

    def _index(self) -> None:
        items = [(i, item) for i, item in enumerate(self.items) if item.count]
        self.primaries = {i: item.count for i, item in items if not item.secondary}
        self.secondaries = {i: item.count for i, item in items if item.secondary}
        self.ranged = {i for i, item in items if item.is_optional}
        self.by_name: dict[str, list[int]] = {}
        for i, item in items:
            for name in item.codes:
                self.by_name.setdefault(name, []).append(i)

    def split(self, i: int, count: int) -> "Needs":
        """With `count` of an item's slots kept to its best open choice, and the rest to others."""
        item, choices, parted = self.items[i], self.choices[i], copy(self)
        kept, rest = replace(item, count=count), replace(item, count=item.count - count)
        parted.items = (*self.items[:i], kept, *self.items[i + 1 :], rest)
        parted.written = [*self.written, self.written[i]]
        parted.choices = self.choices | {i: choices[:1], len(self.items): choices[1:]}
        parted._index()
        return parted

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
        return [
            i
            for i in self.named(candidate)
            if (
                candidate.choice_for(self.items[i]) in self.choices[i]
                if i in self.choices
                else candidate.is_within(self.items[i].range)
            )
        ]

    def credits(self, assigned: Candidate) -> list[int]:
        """The items that a unit already on the incident counts towards, wherever it is."""
        return [
            i
            for i in self.named(assigned)
            if self.written[i] < self._first_extra
            if i not in self.choices
            or assigned.choice_for(self.items[i], anywhere=True) in self.choices[i]
        ]

    def slot(self, i: int) -> Item:
        """One unit's share of an item."""
        return self.items[i].slot
