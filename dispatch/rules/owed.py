"""What an incident is still owed: its needs, less the slots that are filled or ended."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from dispatch.rules.groups import settled, without_choices
from dispatch.rules.items import Item, canonical
from dispatch.rules.matching import Seating
from dispatch.rules.needs import Assigned as Assigned
from dispatch.rules.needs import Need as Need
from dispatch.rules.needs import counting_towards, fill, seats_for
from dispatch.rules.needs import slots_of as slots_of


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
    needs = settled(needs, assigned)
    by_need: dict[int, list[Item]] = {}
    fills: dict[str, list[Item]] = {}
    for need in sorted(needs, key=lambda need: not need.is_plan):
        filled = fill(need.slots, *counting_towards(need, needs, assigned))
        taken = Counter(slot for slots in filled.values() for slot in slots)
        by_need[need.key] = list((Counter(need.slots) - taken).elements())
        for unit, slots in filled.items():
            # The latest plan says what a unit is there for.
            mine = dict.fromkeys(slots if need.is_plan else [*slots, *fills.get(unit, ())])
            fills[unit] = sorted(mine, key=lambda slot: slot.secondary)
    return Owed(needs, by_need, fills)


def seat(
    needs: Sequence[Need], assigned: Sequence[Assigned], newcomers: Sequence[Assigned]
) -> list[Assigned]:
    """The newcomers, each with the added needs that it answers, so that least is left owed."""
    needs = without_choices(settled(needs, assigned, newcomers))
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
    claimed = {unit for plan in earlier for unit in fill(plan.slots, [*there, *spare_first], ())}
    places = [*((None, slot) for slot in last.slots if not slot.secondary), *vacancies]
    seating: Seating[str] = Seating(dict.fromkeys(range(len(places)), 1))
    for unit in (*there, *newcomers):
        free = unit in newcomers and unit.unit not in claimed
        open_to = ((i, slot) for i, (key, slot) in enumerate(places) if free or key is None)
        seating.seat(unit.unit, seats_for(unit, open_to))
    seating.leave_for_last([i for i, (_key, slot) in enumerate(places) if slot.is_optional])
    sent_for = {unit: places[i][0] for unit, i in seating.seats.items()}
    return [replace(unit, sent_for=sent_for.get(unit.unit), also_for=added) for unit in newcomers]


def vacated(
    needs: Sequence[Need], assigned: Sequence[Assigned], unit: str
) -> dict[int, list[Item]]:
    """By need, the slots that nobody else would fill if this unit left."""
    needs = without_choices(settled(needs, assigned))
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


def items_of(slots: Iterable[Item]) -> list[Item]:
    return [replace(slot, count=count) for slot, count in Counter(slots).items()]


def in_words(slots: Iterable[Item]) -> str:
    """ENG, ENG and LAD are "2 ENG, LAD"."""
    return canonical(items_of(slots))


def meant_by(typed: Iterable[Item], slots: Sequence[Item]) -> tuple[list[Item], list[Item]]:
    """The slots that typed items name, and what names none. A range need not be typed."""
    left, found, unknown = list(slots), [], []
    for wanted in slots_of(typed):
        alike = [slot for slot in left if _is_named(slot, wanted)]
        if not alike:
            unknown.append(wanted)
            continue
        best = min(alike, key=partial(_unlikeness, wanted))
        left.remove(best)
        found.append(best)
    return found, unknown


def _is_named(slot: Item, typed: Item) -> bool:
    """`ENG` names `ENG+ALS staffed 4` too, and `BR` names `ENG else BR`."""
    names = {name for choice in slot.choices for name in choice.names}
    return set(typed.names) <= names | slot.codes


def _unlikeness(typed: Item, slot: Item) -> tuple[bool, bool, bool, int]:
    in_part = not set(typed.names) <= set(slot.names)
    return slot != typed, in_part, slot.secondary != typed.secondary, len(slot.codes)
