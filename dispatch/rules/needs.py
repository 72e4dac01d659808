"""One of an incident's needs, and which of its slots the units there fill."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from dispatch.rules.items import Item, first_choice
from dispatch.rules.matching import Seating


@dataclass(frozen=True)
class Need:
    """A plan, which every unit counts towards; or a special call or an alarm, which adds to it."""

    key: int
    items: Sequence[Item]
    is_plan: bool = True
    ended: Sequence[Item] = ()  # one for each slot that was served or waived
    covered: Sequence[Item] = ()  # what lost units were there for, which tells whose group went

    @cached_property
    def slots(self) -> list[Item]:
        """One for each unit that it still asks for, filled or not."""
        return list((Counter(slots_of(self.items)) - Counter(self.ended)).elements())

    def asked(self, *, uncounted: bool) -> list[Item]:
        """Its items, less the slots that have ended, for a selection."""
        return _less(self.items, Counter(self.ended), uncounted)


@dataclass(frozen=True)
class Assigned:
    """A unit that is on the incident, and is counted on."""

    unit: str
    capabilities: Collection[str]
    sent_for: int | None = None  # the added need whose primary slot it holds
    also_for: Collection[int] = ()  # the added needs whose secondary items it counts towards
    holds: Sequence[Item] = ()  # where there is a choice, it keeps these
    stands_in: Collection[str] = ()  # it counts as having these, and takes only such a slot
    staffed: int | None = None

    def fits(self, slot: Item) -> bool:
        """A range limits who is sent, not who counts once there."""
        has = {self.unit, *self.capabilities}
        return slot.takes(has, self.staffed) or not set(self.stands_in).isdisjoint(slot.names)


def slots_of(items: Iterable[Item]) -> list[Item]:
    """One for each counted unit. Of a choice of groups, the first's."""
    counted = (item for item in first_choice(items) if not item.if_closer)
    return [item.slot for item in counted for _ in range(item.count)]


def counting_towards(
    need: Need, needs: Sequence[Need], assigned: Sequence[Assigned]
) -> tuple[Sequence[Assigned], Sequence[Assigned]]:
    """The units that may hold its primary slots, and those that count for its secondary ones."""
    if need.is_plan:
        added = {each.key for each in needs if not each.is_plan}
        return [unit for unit in assigned if unit.sent_for not in added], assigned
    seated = [unit for unit in assigned if unit.sent_for == need.key]
    return seated, [unit for unit in assigned if unit in seated or need.key in unit.also_for]


def fill(
    slots: Sequence[Item], seated: Sequence[Assigned], others: Sequence[Assigned]
) -> dict[str, list[Item]]:
    counts = Counter(slots)
    primaries = [slot for slot in counts if not slot.secondary]
    seating: Seating[str] = Seating({i: counts[slot] for i, slot in enumerate(primaries)})
    for unit in seated:
        seating.seat(unit.unit, seats_for(unit, enumerate(primaries)))
    seating.leave_for_last([i for i, slot in enumerate(primaries) if slot.is_optional])
    filled = {unit: [primaries[i]] for unit, i in seating.seats.items()}
    for slot in (slot for slot in counts if slot.secondary):
        having = sorted((u for u in others if u.fits(slot)), key=lambda u: slot not in u.holds)
        for unit in having[: counts[slot]]:
            filled.setdefault(unit.unit, []).append(slot)
    return filled


def seats_for(unit: Assigned, slots: Iterable[tuple[int, Item]]) -> list[int]:
    fitting = [(i, slot) for i, slot in slots if unit.fits(slot)]
    ordered = [(i, slot) for i, slot in fitting if set(unit.stands_in) & set(slot.names)]
    return [
        i for i, _slot in sorted(ordered or fitting, key=lambda each: each[1] not in unit.holds)
    ]


def _less(items: Sequence[Item], ended: Counter[Item], uncounted: bool) -> list[Item]:
    kept: list[Item] = []
    for item in items:
        if not uncounted:
            item = replace(item, plus_closer=None)
        if item.groups or item.if_closer:
            kept += [item] if uncounted or item.groups else []
            continue
        gone = min(item.count, ended[item.slot])
        ended[item.slot] -= gone
        alike = (n for n, each in enumerate(kept) if replace(each, count=item.count) == item)
        if (place := next(alike, None)) is not None:
            kept[place] = replace(item, count=kept[place].count + item.count - gone)
        elif gone < item.count:
            kept.append(replace(item, count=item.count - gone))
    return [
        replace(item, groups=tuple(tuple(_less(g, ended.copy(), uncounted)) for g in item.groups))
        for item in kept
    ]
