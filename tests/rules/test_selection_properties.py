"""Selection against brute force, on small seeded fleets that are full of ties."""

import random
from collections import Counter
from dataclasses import replace
from itertools import product

from dispatch.rules.notation import Item, Range
from dispatch.rules.selection import Candidate, select

CAPABILITIES = ["A", "B", "C", "D"]


def cases(count=600, *, crews=False, aid=False):
    """Requirements, a fleet, and the units of it that are already assigned."""
    for seed in range(count):
        rng = random.Random(seed)
        items = [
            Item(
                tuple(rng.sample([*CAPABILITIES, "U0"], rng.choice([1, 1, 2]))),
                rng.choice([1, 1, 2]),
                secondary=rng.random() < 0.3,
                range=Range(rng.randint(1, 4), "mi") if rng.random() < 0.25 else None,
            )
            for _ in range(rng.randint(1, 4))
        ]
        fleet = [
            Candidate(
                f"U{number}",
                rng.sample(CAPABILITIES, rng.choice([1, 1, 2, 3])),
                miles := rng.randint(1, 5),
                miles * 60,
                rank=rng.randint(1, 2),
                crew=rng.choice(["", "x", "y", "z"]) if crews else "",
                uncounted=aid and rng.random() < 0.3,
            )
            for number in range(rng.randint(1, 7))
        ]
        yield items, fleet, fleet[: rng.choice([0, 0, 1, 2])]


def slots(items):
    return [replace(item, count=1) for item in items for _ in range(item.count)]


def fits(unit, item, assigned):
    in_range = unit in assigned or not item.range or unit.miles <= item.range.amount
    return in_range and bool({unit.unit, *unit.capabilities} & set(item.names))


def seatable(items, fleet, assigned):
    """Every set of call signs that can hold primary slots at once."""
    groups = {frozenset()}
    for slot in slots(item for item in items if not item.secondary):
        able = [unit.unit for unit in fleet if fits(unit, slot, assigned)]
        groups |= {group | {unit} for group in groups for unit in able}
    return groups


def most_seated(items, fleet, assigned):
    return max(map(len, seatable(items, fleet, assigned)))


def seated(picks):
    return [pick for pick in picks if not pick.fills[0].secondary]


def least_shortfall(items, fleet, assigned):
    """The fewest unranged slots left empty: primary, then secondary."""
    firm = [item for item in items if not item.range]
    primary = len(slots(item for item in firm if not item.secondary))
    secondary = sum(
        max(0, item.count - sum(fits(unit, item, assigned) for unit in fleet))
        for item in firm
        if item.secondary
    )
    return primary - most_seated(firm, fleet, assigned), secondary


def shortfall(selection):
    secondary = sum(item.secondary for item in selection.shortfall)
    return len(selection.shortfall) - secondary, secondary


def test_no_other_choice_fills_more_slots_or_has_a_closer_kth_unit():
    for items, fleet, assigned in cases():
        selection = select(items, fleet, assigned=assigned)
        credit = len(seated(selection.credited))
        ours = [pick.miles for pick in seated(selection.picks)]
        assert credit == most_seated(items, assigned, assigned)
        for group in seatable(items, fleet, assigned):
            new = sorted(u.miles for u in fleet if u.unit in group and u not in assigned)
            assert len(group) <= credit + len(ours)
            if len(group) - len(new) == credit:
                assert all(a <= b for a, b in zip(ours, new, strict=False)), (items, fleet)


def test_no_other_seating_has_less_shortfall():
    for items, fleet, assigned in cases():
        selection = select(items, fleet, assigned=assigned)
        assert shortfall(selection) == least_shortfall(items, fleet, assigned), (items, fleet)


def test_a_secondary_is_met_by_the_closest_units_that_have_it():
    for items, fleet, _ in cases():
        picks = select(items, fleet).picks
        for item in items:
            if item.secondary and slots(items).count(replace(item, count=1)) == item.count:
                closest = sorted(unit.miles for unit in fleet if fits(unit, item, ()))
                holders = [pick.miles for pick in picks if replace(item, count=1) in pick.fills]
                assert holders == closest[: item.count]


def test_every_slot_is_filled_by_a_unit_that_fits_or_is_reported():
    for items, fleet, assigned in cases(crews=True):
        selection = select(items[1:], fleet, assigned=assigned, extra=items[:1])
        units = {unit.unit: unit for unit in fleet}
        accounted = Counter(selection.shortfall + selection.out_of_range)
        for pick in selection.picks + selection.credited:
            assert pick.fills
            assert all(fits(units[pick.unit], fill, assigned) for fill in pick.fills)
            assert all(fill.secondary for fill in pick.fills[1:])
            accounted.update(pick.fills)
        assert accounted == Counter(slots(items))


def test_every_closer_unit_is_picked_or_explained_whatever_the_order_given():
    for items, fleet, assigned in cases(crews=True, aid=True):
        selection = select(items, fleet, assigned=assigned)
        picked = {pick.unit for pick in selection.picks}
        farthest = max((pick.miles for pick in selection.picks), default=0)
        closer = {unit.unit for unit in fleet if unit.miles < farthest}
        assert {row.unit for row in selection.passed_over if row.reason} == closer - picked
        assert select(items, fleet[::-1], assigned=assigned[::-1]).picks == selection.picks


def test_balancing_twice_adds_nothing():
    for items, fleet, assigned in cases(1500, crews=True, aid=True):
        first = select(items, fleet, assigned=assigned)
        picked = {pick.unit for pick in first.picks}
        sent = [unit for unit in fleet if unit.unit in picked]
        # The exception: an assigned unit has no range limit, so it may move to an empty slot.
        if all(
            fits(u, item, ()) == fits(u, item, sent) for u in sent for item in first.out_of_range
        ):
            assert select(items, fleet, assigned=assigned + sent).picks == (), (items, fleet)


def test_a_crew_goes_once_and_no_other_choice_of_vehicles_has_less_shortfall():
    for items, fleet, _ in cases(1500, crews=True):
        selection = select(items, fleet)
        picked = {pick.unit for pick in selection.picks}
        crews = {}
        for unit in fleet:
            crews.setdefault(unit.crew or unit.unit, []).append(unit)
        assert all(sum(unit.unit in picked for unit in crew) <= 1 for crew in crews.values())
        least = min(least_shortfall(items, choice, ()) for choice in product(*crews.values()))
        assert shortfall(selection) == least, (items, fleet)
