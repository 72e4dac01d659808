"""From ways to a network. Ways join only at a shared node, so a bridge passes over."""

from array import array
from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations, pairwise
from math import ceil, inf

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from dispatch.geo.roads.network import Flags, Floats, Indexes, Network
from dispatch.geo.roads.restrictions import Bans
from dispatch.geo.roads.ways import KINDS, Restriction, Way, directions, is_fenced, kind_of, mph
from dispatch.rules.distance import miles_between
from dispatch.rules.errors import NotUnderstood

# Longer segments are divided, so that the nearest one can be found by its middle.
LONGEST_MILES = 0.25


def build(ways: Iterable[Way], restrictions: Iterable[Restriction] = ()) -> Network:
    builder = _Builder()
    for way in ways:
        builder.add(Way(*way))
    network = builder.network()
    bans = Bans(network, builder.index, builder.segments)
    network.restrictions = sum(map(bans.add, restrictions))
    network.bans = bans.runs()
    return network


class _Builder:
    def __init__(self) -> None:
        self.index: dict[int, int] = {}
        self.degrees = array("d")
        self.links = array("i")  # tail, head and way
        self.seconds = array("d")  # ahead and back
        self.ways: list[tuple[str, int, bool]] = []
        self.segments: defaultdict[int, list[range]] = defaultdict(list)  # by a way's id
        self.first_name: dict[int, str] = {}
        self.meeting: defaultdict[int, set[str]] = defaultdict(set)

    def add(self, way: Way) -> None:
        if len(way.nodes) < 2 or (kind := kind_of(way.tags)) is None:
            return
        pace = 3600 / mph(way.tags, kind)
        ahead, back = directions(way.tags)
        first = len(self.links) // 3
        for start, end in pairwise(way.nodes):
            miles = miles_between(*start[1:], *end[1:])
            pieces = ceil(miles / LONGEST_MILES) or 1
            north, east = (end[1] - start[1]) / pieces, (end[2] - start[2]) / pieces
            between = [
                self._new(start[1] + i * north, start[2] + i * east) for i in range(1, pieces)
            ]
            seconds = miles / pieces * pace
            stops = self._node(*start, way.name), *between, self._node(*end, way.name)
            for tail, head in pairwise(stops):
                self.links.extend((tail, head, len(self.ways)))
                self.seconds.extend((seconds if ahead else inf, seconds if back else inf))
        if way.id:
            self.segments[way.id].append(range(first, len(self.links) // 3))
        self.ways.append((way.name, list(KINDS).index(kind), is_fenced(way.tags)))

    def _new(self, latitude: float, longitude: float) -> int:
        self.degrees.extend((latitude, longitude))
        return len(self.degrees) // 2 - 1

    def _node(self, key: int, latitude: float, longitude: float, street: str) -> int:
        if (node := self.index.get(key)) is None:
            node = self.index[key] = self._new(latitude, longitude)
        if street and (first := self.first_name.setdefault(node, street)) != street:
            self.meeting[node].update((first, street))
        return node

    def network(self) -> Network:
        if not self.ways:
            raise NotUnderstood("It has no road that an engine can drive.")
        nodes = np.array(self.degrees).reshape(-1, 2)
        tail, head, way = np.array(self.links).reshape(-1, 3).T.copy()
        ahead, back = np.array(self.seconds).reshape(-1, 2).T.copy()
        names, kinds, fenced = zip(*self.ways, strict=True)
        return Network(
            *(nodes, tail, head, ahead, back, way),
            connected=_connected(len(nodes), tail, head, ahead, back),
            kind=np.array(kinds, np.int8),
            fenced=np.array(fenced),
            names=list(names),
            intersections=[
                (one, other, float(nodes[node, 0]), float(nodes[node, 1]))
                for node, streets in self.meeting.items()
                for one, other in combinations(sorted(streets), 2)
            ],
        )


def _connected(size: int, tail: Indexes, head: Indexes, ahead: Floats, back: Floats) -> Flags:
    """The segments of the largest part in which every node can be reached from every other."""
    allowed = np.isfinite(np.append(ahead, back))
    ends = np.append(tail, head)[allowed], np.append(head, tail)[allowed]
    graph = coo_array((np.ones(allowed.sum()), ends), shape=(size, size))
    _count, part = connected_components(graph, connection="strong")
    mainland = part == np.bincount(part).argmax()
    return np.asarray(mainland[tail] & mainland[head])
