"""Turn restrictions, on a grid with a way for each block. A block takes 12 seconds."""

import heapq
import random
from itertools import pairwise, product

import pytest

from dispatch.geo import roads
from dispatch.geo.roads import Restriction
from dispatch.geo.roads.network import Network
from dispatch.geo.roads.routing import Router
from dispatch.geo.roads.ways import turn_rule
from tests.geo.test_roads import at, way

CORNERS = list(product(range(4), repeat=2))
BLOCKS = [
    (a, b) for a in CORNERS for b in CORNERS if (b[0] - a[0], b[1] - a[1]) in [(0, 1), (1, 0)]
]


def place(*corners):
    """A corner, or the middle of a block."""
    return at(*(sum(each) / len(corners) / 10 for each in zip(*corners, strict=True)))


def block(*ends):
    return BLOCKS.index(tuple(sorted(ends))) + 1


def restriction(only, *corners):
    first, *via, last = [block(*pair) for pair in pairwise(corners)]
    return Restriction(only, [first], [last], None if via else CORNERS.index(corners[1]), via[::-1])


def town(*restrictions):
    ways = [
        way(f"R{key}")._replace(id=key, nodes=[(CORNERS.index(c), *place(c)) for c in ends])
        for key, ends in enumerate(BLOCKS, 1)
    ]
    return Router(Network.from_bytes(roads.build(ways, restrictions).to_bytes()))


def blocks(router, start, end, barriers=()):
    [travel] = router.travel_to(end, [start], barriers)
    [[outward]] = router.seconds_from([start], [end], 9999, barriers)
    assert outward == pytest.approx(travel.seconds)
    return round(travel.seconds / 12, 1)


def test_a_banned_turn_is_driven_round_and_a_call_in_the_junction_needs_no_turn():
    router = town(restriction(False, (0, 1), (1, 1), (1, 0)))
    south, west = place((0, 1), (1, 1)), place((1, 1), (1, 0))
    assert blocks(router, south, west) == 3
    assert blocks(router, west, south) == 1
    assert blocks(router, south, place((1, 1))) == blocks(router, place((1, 1)), west) == 0.5
    closed = [(f"R{block((0, 0), (0, 1))}", *place((0, 0), (0, 1)))]
    assert blocks(router, south, west, closed) == 4


def neighbours(corner):
    return [other for ends in BLOCKS if corner in ends for other in ends if other != corner]


def plain_search(rules, start, end):
    """It tries whole paths, and checks each against the rules as they are written."""

    def breaks(path):
        return any(
            path[-n - 1 : -1] == rule[:n] and path[-1] != rule[n]
            for only, rule in rules
            for n in range(2, len(rule))
            if only
        ) or any(path[-len(rule) :] == rule for only, rule in rules if not only)

    queue, seen = [(0, start), (0, start[::-1])], set()
    while queue:
        length, path = heapq.heappop(queue)
        if set(path[-2:]) == set(end):
            return length
        for onward in set(neighbours(path[-1])) - {path[-2]}:
            if not breaks(longer := (*path, onward)) and longer[-5:] not in seen:
                seen.add(longer[-5:])
                heapq.heappush(queue, (length + 1, longer))
    return None


@pytest.mark.parametrize("seed", range(4))
def test_overlapping_restrictions_agree_with_a_plain_search(seed):
    dice, rules = random.Random(seed), []
    while len(rules) < 25:
        path = [dice.choice(CORNERS)]
        for _step in range(dice.randint(2, 4)):
            path.append(dice.choice(neighbours(path[-1])))
        if len(set(path)) == len(path):
            rules.append((len(rules) < 2, tuple(path)))
    router = town(*(restriction(only, *rule) for only, rule in rules))
    for start, end in (dice.sample(BLOCKS, 2) for _ in range(40)):
        if expected := plain_search(rules, start, end):
            assert blocks(router, place(*start), place(*end)) == expected


@pytest.mark.parametrize(
    ("tags", "binds"),
    [
        ({"except": "bus"}, True),
        ({"except": "psv; emergency"}, False),
        ({"type": "restriction:bus"}, False),
        ({"restriction:emergency": "none"}, False),
        ({"restriction": "no_right_turn_on_red"}, False),
        ({"hour_on": "07:00"}, False),
    ],
)
def test_which_restrictions_bind_an_engine(tags, binds):
    assert bool(turn_rule({"type": "restriction", "restriction": "no_u_turn"} | tags)) == binds
