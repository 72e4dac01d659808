import random
from collections import Counter
from itertools import combinations, permutations, product
from math import dist

import pytest

from dispatch.rules.coverage import MOST_MOVES, Deployment, Move, Patch, clusters


def deployment(patches, engines, **drives):
    """A patch is (the stations that reach it, its weight); the first of them is first due."""
    stations = {station for reaching, _ in patches for station in reaching} | set(engines)
    return Deployment(
        [Patch(reaching[0], frozenset(reaching), weight) for reaching, weight in patches],
        engines,
        {Move(a, b): drives.get(a + b, 300) for a, b in permutations(stations, 2)},
    )


def test_the_engine_that_is_least_missed_goes():
    town = deployment([("A", 50), ("B", 30), ("CB", 30), ("C", 5)], {"B": 1, "C": 1})
    assert town.suggest() == (Move("C", "A"),)


def test_one_move_is_preferred_to_two_that_win_the_same():
    assert deployment([("AM", 50), ("BM", 50)], {"S": 2}).suggest() == (Move("S", "M"),)


def test_of_two_spare_engines_the_closer_goes():
    assert deployment([("A", 50)], {"B": 1, "C": 1}, BA=900).suggest() == (Move("C", "A"),)


def test_a_trifle_is_not_worth_a_move():
    assert deployment([("A", 1), ("B", 500)], {"B": 2}).suggest() == ()


def test_two_small_holes_are_not_traded_for_a_deeper_one():
    town = deployment([("A", 40), ("BA", 40), ("C", 60)], {"C": 1})
    assert town.holes((Move("C", "A"),)).total() < town.holes().total()
    assert town.suggest() == ()


def test_clusters_join_through_a_shared_area():
    pairs = [("A", "B"), ("C", "D"), ("E", "E"), ("B", "C")]
    assert clusters(pairs) == [frozenset("ABCD"), frozenset("E")]


def random_town(seed):
    chance = random.Random(seed)
    sites = {name: (chance.uniform(0, 7), chance.uniform(0, 7)) for name in "ABCDEFGH"}
    weights = Counter()
    for cell in product(range(8), repeat=2):
        first_due = min(sites, key=lambda name: dist(sites[name], cell))
        if reaching := frozenset(name for name in sites if dist(sites[name], cell) <= 2):
            weights[first_due, reaching] += int(chance.expovariate(0.1)) + 1
    return Deployment(
        [Patch(*key, weight) for key, weight in weights.items()],
        {name: chance.choice((1, 1, 2)) for name in chance.sample(sorted(sites), 4)},
        {Move(a, b): 130 * dist(sites[a], sites[b]) for a, b in permutations(sites, 2)},
    )


def worth(town, plan):
    return town.holes().total() - town.holes(plan).total() - sum(map(town.cost, plan))


def optimum(town):
    """Every way of sending any of the engines to empty stations."""
    engines = list(Counter(town.engines).elements())
    empty = sorted(set("ABCDEFGH") - set(town.engines))
    best = 0
    for count in range(1, MOST_MOVES + 1):
        for sources in set(combinations(engines, count)):
            for targets in permutations(empty, count):
                plan = tuple(map(Move, sources, targets))
                if (value := worth(town, plan)) > best and not town.opens_a_worse_hole(plan):
                    best = value
    return best


def test_the_search_against_the_exact_optimum():
    """docs/developer/consoles.md states these figures."""
    towns = [random_town(seed) for seed in range(200)]
    plans = [town.suggest() for town in towns]
    assert not any(map(Deployment.opens_a_worse_hole, towns, plans))
    assert list(map(worth, towns, plans)) == pytest.approx(list(map(optimum, towns)))
    assert sum(map(bool, plans)) == 198
