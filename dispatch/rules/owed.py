"""What an incident is still owed: its needs, less the slots that are filled or ended."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from dispatch.rules.matching import Seating
from dispatch.rules.notation import Item, canonical


@dataclass(frozen=True)
class Need:
    """A plan, which every unit counts towards; or a special call or an alarm, which adds to it."""

    key: int
    items: Sequence[Item]
    is_plan: bool = True
    ended: Sequence[Item] = ()  # one for each slot that was served or waived

    @cached_property
    def slots(self) -> list[Item]:
        """One for each unit that it still asks for, filled or not."""
        return list((Counter(slots_of(self.items)) - Counter(self.ended)).elements())


@dataclass(frozen=True)
class Assigned:
    """A unit that is on the incident, and is counted on."""

    unit: str
    capabilities: Collection[str]
    sent_for: int | None = None  # the added need whose primary slot it holds
    also_for: Collection[int] = ()  # the added needs whose secondary items it counts towards
    holds: Sequence[Item] = ()  # where there is a choice, it keeps these
    stands_in: Collection[str] = ()  # it counts as having these, and takes only such a slot

    def fits(self, slot: Item) -> bool:
        """A range limits who is sent, not who counts once there."""
        return not {self.unit, *self.capabilities, *self.stands_in}.isdisjoint(slot.names)


@dataclass(frozen=True)
class Owed:
    needs: Sequence[Need]
    by_need: Mapping[int, list[Item]]
    fills: Mapping[str, list[Item]]  # what each unit is there for, its primary slot first

    @cached_property
    def slots(self) -> list[Item]:
        return self.combined(self.by_need)

    def combined(self, by_need: Mapping[int, Sequence[Item]]) -> list[Item]:
        """Two plans that both lack a ladder lack one ladder. Added needs add up."""
        plans: Counter[Item] = Counter()
        added: list[Item] = []
        for need in self.needs:
            if need.is_plan:
                plans |= Counter(by_need.get(need.key, ()))
            else:
                added += by_need.get(need.key, ())
        return [*plans.elements(), *added]

    def shares(self, slots: Iterable[Item]) -> dict[int, list[Item]]:
        """Which needs must give up which slots, for these to be owed no more."""
        left = {key: Counter(owed) for key, owed in self.by_need.items()}
        given: dict[int, list[Item]] = {}
        for slot in slots:
            most = max((left[need.key][slot] for need in self.needs if need.is_plan), default=0)
            if most:
                keys = [n.key for n in self.needs if n.is_plan and left[n.key][slot] == most]
            else:
                keys = [need.key for need in self.needs if left[need.key][slot]][:1]
            for key in keys:
                left[key][slot] -= 1
                given.setdefault(key, []).append(slot)
        return given


def what_is_owed(needs: Sequence[Need], assigned: Sequence[Assigned]) -> Owed:
    """`needs` and `assigned` are oldest first."""
    added = {need.key for need in needs if not need.is_plan}
    by_need: dict[int, list[Item]] = {}
    fills: dict[str, list[Item]] = {}
    for need in sorted(needs, key=lambda need: not need.is_plan):
        if need.is_plan:
            seated, others = [unit for unit in assigned if unit.sent_for not in added], assigned
        else:
            seated = [unit for unit in assigned if unit.sent_for == need.key]
            others = [unit for unit in assigned if unit in seated or need.key in unit.also_for]
        filled = _fill(need.slots, seated, others)
        taken = Counter(slot for slots in filled.values() for slot in slots)
        by_need[need.key] = list((Counter(need.slots) - taken).elements())
        for unit, slots in filled.items():
            # The latest plan says what a unit is there for.
            mine = dict.fromkeys(slots if need.is_plan else [*slots, *fills.get(unit, ())])
            fills[unit] = sorted(mine, key=lambda slot: slot.secondary)
    return Owed(needs, by_need, fills)


def _fill(
    slots: Sequence[Item], seated: Sequence[Assigned], others: Sequence[Assigned]
) -> dict[str, list[Item]]:
    counts = Counter(slots)
    primaries = [slot for slot in counts if not slot.secondary]
    seating: Seating[str] = Seating({i: counts[slot] for i, slot in enumerate(primaries)})
    for unit in seated:
        seating.seat(unit.unit, _choices(unit, enumerate(primaries)))
    seating.leave_for_last([i for i, slot in enumerate(primaries) if slot.range])
    filled = {unit: [primaries[i]] for unit, i in seating.seats.items()}
    for slot in (slot for slot in counts if slot.secondary):
        having = sorted((u for u in others if u.fits(slot)), key=lambda u: slot not in u.holds)
        for unit in having[: counts[slot]]:
            filled.setdefault(unit.unit, []).append(slot)
    return filled


def _choices(unit: Assigned, slots: Iterable[tuple[int, Item]]) -> list[int]:
    fitting = [(i, slot) for i, slot in slots if unit.fits(slot)]
    ordered = [(i, slot) for i, slot in fitting if set(unit.stands_in) & set(slot.names)]
    return [
        i for i, _slot in sorted(ordered or fitting, key=lambda each: each[1] not in unit.holds)
    ]


def seat(
    needs: Sequence[Need], assigned: Sequence[Assigned], newcomers: Sequence[Assigned]
) -> list[Assigned]:
    """The newcomers, each with the added needs that it answers, so that least is left owed."""
    owed = what_is_owed(needs, assigned)
    added = [need.key for need in needs if not need.is_plan and owed.by_need[need.key]]
    if not added:
        return list(newcomers)
    vacancies = [(key, slot) for key in added for slot in owed.by_need[key] if not slot.secondary]
    *earlier, last = [need for need in needs if need.is_plan] or [Need(0, ())]
    extra_keys = {need.key for need in needs if not need.is_plan}
    there = [unit for unit in assigned if unit.sent_for not in extra_keys]
    # Of those that an earlier plan could take, it gets first the ones that no added need wants.
    spare_first = sorted(newcomers, key=lambda u: any(u.fits(slot) for _key, slot in vacancies))
    claimed = {unit for plan in earlier for unit in _fill(plan.slots, [*there, *spare_first], ())}
    places = [*((None, slot) for slot in last.slots if not slot.secondary), *vacancies]
    seating: Seating[str] = Seating(dict.fromkeys(range(len(places)), 1))
    for unit in (*there, *newcomers):
        free = unit in newcomers and unit.unit not in claimed
        open_to = ((i, slot) for i, (key, slot) in enumerate(places) if free or key is None)
        seating.seat(unit.unit, _choices(unit, open_to))
    seating.leave_for_last([i for i, (_key, slot) in enumerate(places) if slot.range])
    sent_for = {unit: places[i][0] for unit, i in seating.seats.items()}
    return [replace(unit, sent_for=sent_for.get(unit.unit), also_for=added) for unit in newcomers]


def vacated(
    needs: Sequence[Need], assigned: Sequence[Assigned], unit: str
) -> dict[int, list[Item]]:
    """By need, the slots that nobody else would fill if this unit left."""
    before = what_is_owed(needs, assigned).by_need
    after = what_is_owed(needs, [each for each in assigned if each.unit != unit]).by_need
    found = {}
    for key, slots in after.items():
        more = list((Counter(slots) - Counter(before[key])).elements())
        primaries = [slot for slot in more if not slot.secondary]
        # The others may have changed seats, but one unit holds one primary slot at most.
        lost = _primaries(slots) - _primaries(before[key])
        if mine := [*primaries[:lost], *(slot for slot in more if slot.secondary)]:
            found[key] = mine
    return found


def _primaries(slots: Iterable[Item]) -> int:
    return sum(not slot.secondary for slot in slots)


def units_asked(items: Iterable[Item]) -> int:
    """The fewest units that could meet these requirements."""
    return _primaries(slots_of(items))


def slots_of(items: Iterable[Item]) -> list[Item]:
    return [replace(item, count=1) for item in items for _ in range(item.count)]


def items_of(slots: Iterable[Item]) -> list[Item]:
    return [replace(slot, count=count) for slot, count in Counter(slots).items()]


def in_words(slots: Iterable[Item]) -> str:
    """ENG, ENG and LAD are "2 ENG, LAD"."""
    return canonical(items_of(slots))


def meant_by(typed: Iterable[Item], slots: Sequence[Item]) -> tuple[list[Item], list[Item]]:
    """The slots that typed items name, and what names none. A range need not be typed."""
    left, found, unknown = list(slots), [], []
    for wanted in slots_of(typed):
        alike = [slot for slot in left if set(wanted.names) <= set(slot.names)]
        if not alike:
            unknown.append(wanted)
            continue
        best = min(
            alike, key=lambda s: (s != wanted, s.secondary != wanted.secondary, len(s.names))
        )
        left.remove(best)
        found.append(best)
    return found, unknown
