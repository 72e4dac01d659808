"""The fuller notation against brute force, on small seeded fleets that are full of ties."""

import random
from collections import Counter
from dataclasses import replace
from itertools import combinations, product

from dispatch.rules.notation import Item, Range
from dispatch.rules.owed import Assigned, Need, what_is_owed
from dispatch.rules.selection import Candidate, select


def kind(rng):
    names = ("+".join(rng.sample("ABCD", rng.choice([1, 1, 1, 2]))) for _ in range(2))
    return Item(
        tuple(dict.fromkeys(names))[: rng.choice([1, 1, 2])],
        range=Range(rng.randint(1, 4), "mi") if rng.random() < 0.25 else None,
        staffed=rng.choice([0, 0, 0, 3]),
    )


def counted(rng, most=3):
    items = []
    for _ in range(rng.randint(1, most)):
        otherwise = kind(rng) if rng.random() < 0.5 else None
        if otherwise and rng.random() < 0.3:
            otherwise = replace(otherwise, otherwise=kind(rng))
        items.append(replace(kind(rng), count=rng.choice([1, 1, 2]), otherwise=otherwise))
    return items


def cases(count=400):
    for seed in range(count):
        rng = random.Random(seed)
        fleet = [
            Candidate(
                f"U{number}",
                rng.sample("ABCD", rng.choice([1, 2, 2, 3])),
                miles := rng.randint(1, 5),
                miles * 60,
                staffed=rng.choice([None, 2, 3, 4]),
            )
            for number in range(rng.randint(2, 7))
        ]
        yield rng, fleet


def choice(unit, item):
    """Which of an item's choices the unit is, or None."""
    place = 0
    while item:
        named = any(set(name.split("+")) <= set(unit.capabilities) for name in item.names)
        near = not item.range or unit.miles <= item.range.amount
        if named and near and (unit.staffed or 0) >= item.staffed:
            return place
        item, place = item.otherwise, place + 1
    return None


def seatings(items, fleet):
    """Every way to put units in slots, as (item's place, unit) pairs."""
    found = [()]
    for place, item in enumerate(items):
        able = [unit for unit in fleet if choice(unit, item) is not None]
        found = [
            (*seats, *((place, unit) for unit in units))
            for seats in found
            for count in range(item.count + 1)
            for units in combinations([u for u in able if all(u != v for _, v in seats)], count)
        ]
    return found


def firm(item):
    return bool(item) and (not item.range or firm(item.otherwise))


def most(items, fleet):
    return max(map(len, seatings(items, fleet)))


def test_as_much_is_filled_as_can_be_and_no_second_choice_goes_needlessly():
    for rng, fleet in cases():
        items = counted(rng)
        selection = select(items, fleet)
        ways = seatings(items, fleet)
        firm_slots = sum(item.count for item in items if firm(item))
        most_firm = max(sum(firm(items[place]) for place, _ in way) for way in ways)
        assert len(selection.picks) == max(map(len, ways)), (items, fleet)
        assert len(selection.shortfall) == firm_slots - most_firm, (items, fleet)
        by_code = {unit.unit: unit for unit in fleet}
        idle = [unit for unit in fleet if unit.unit not in {p.unit for p in selection.picks}]
        for pick in selection.picks:
            [slot] = pick.fills
            ours = choice(by_code[pick.unit], slot)
            assert ours is not None
            for unit in idle:
                if (theirs := choice(unit, slot)) is not None:
                    assert (ours, pick.miles) <= (theirs, unit.miles), (items, fleet)


def test_no_seating_that_fills_as_much_gives_the_first_item_more_first_choices():
    for rng, fleet in cases():
        items = [replace(item, range=None) for item in counted(rng)]
        if not items[0].otherwise or len({item.slot for item in items}) < len(items):
            continue
        picks = select(items, fleet).picks
        full = [way for way in seatings(items, fleet) if len(way) == len(picks)]
        later = min(sum(p == 0 and choice(u, items[0]) > 0 for p, u in way) for way in full)
        units = [u for u in fleet for p in picks if (p.unit, *p.fills) == (u.unit, items[0].slot)]
        assert sum(choice(unit, items[0]) > 0 for unit in units) == later, (items, fleet)


def test_the_first_whole_group_goes_and_then_only_the_shortfall_is_owed():
    for rng, fleet in cases():
        rest, groups = counted(rng, 1), tuple(tuple(counted(rng, 2)) for _ in range(3))
        whole = [
            group
            for group in groups
            if most([*rest, *group], fleet) == most(rest, fleet) + sum(i.count for i in group)
        ]
        items = [*rest, Item((), groups=groups)]
        selection, expected = select(items, fleet), select([*rest, *(whole or groups)[0]], fleet)
        assert [replace(pick, why="") for pick in selection.picks] == [
            replace(pick, why="") for pick in expected.picks
        ]
        assert selection.shortfall == expected.shortfall
        by_code = {unit.unit: unit for unit in fleet}
        sent = [
            Assigned(u.unit, u.capabilities, holds=pick.fills, staffed=u.staffed)
            for pick in selection.picks
            for u in [by_code[pick.unit]]
        ]
        owed = what_is_owed([Need(1, items)], sent).slots
        assert len(owed) <= len(selection.shortfall + selection.out_of_range), (items, fleet)


def test_uncounted_units_are_exactly_the_closer_ones_and_change_no_counted_pick():
    for rng, fleet in cases():
        (first, *rest), plus, also = counted(rng), kind(rng), kind(rng)
        first = replace(first, otherwise=None)
        base = select([first, *rest], fleet).picks
        items = [replace(first, plus_closer=plus), *rest, replace(also, if_closer=True)]
        picks = select(items, fleet).picks
        assert [pick for pick in picks if not pick.fills[0].if_closer] == list(base)

        idle = [unit for unit in fleet if unit.unit not in {pick.unit for pick in base}]
        due = sorted(unit.miles for unit in fleet if choice(unit, first) == 0)[: first.count]
        closer = [u for u in idle if choice(u, plus) == 0 and u.miles < max(due, default=0)]
        nearest = min((pick.miles for pick in base), default=99)
        others = [u for u in idle if u not in closer and choice(u, also) == 0 and u.miles < nearest]
        closer += sorted(others, key=lambda unit: (unit.miles, unit.unit))[:1]
        assert {p.unit for p in picks} - {p.unit for p in base} == {u.unit for u in closer}


def test_no_other_choice_of_a_stations_vehicles_fills_more():
    for rng, fleet in cases():
        items, crews = counted(rng), {"x": rng.randint(0, 2), "y": rng.randint(1, 3)}
        fleet = [u._replace(station=(at := rng.choice("xy")), crews_left=crews[at]) for u in fleet]
        picks = select(items, fleet).picks
        sent = Counter(u.station for u in fleet if u.unit in {pick.unit for pick in picks})
        assert all(sent[station] <= left for station, left in crews.items())
        vehicles = {at: [unit for unit in fleet if unit.station == at] for at in crews}
        each = (combinations(units, min(crews[at], len(units))) for at, units in vehicles.items())
        assert len(picks) == max(most(items, [*x, *y]) for x, y in product(*each)), (items, fleet)
