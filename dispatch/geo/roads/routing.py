"""Travel times over one network, with an estimate wherever the roads give no answer."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from dispatch.geo.roads.estimates import estimates
from dispatch.geo.roads.network import Floats, Network
from dispatch.geo.roads.searching import Cuts, Graph
from dispatch.geo.roads.snapping import FOOT, Snapper, Spots
from dispatch.geo.roads.travel import Barrier, Travel, as_the_crow_flies
from dispatch.geo.roads.ways import Point
from dispatch.rules.distance import miles_between

OFF_ROAD_PACE = 3600 / 20  # seconds a mile, between a point and its road
# A large network is searched only as far out from the incident as holds so many nodes.
LARGE_NETWORK, SEARCHED_NODES = 120_000, 60_000
SEARCH_PACE = 3600 / 30
SHORTEST_SEARCH_SECONDS = 900.0
CUT_OFF_SECONDS = 300  # added to the estimate for a unit that closures leave no route
AT_BARRIER = 50 * FOOT


class Router:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.snapper = Snapper(network)
        self._inward = Graph(network, reverse=True)
        self._scale = self._calibrate()

    def travel_to(
        self, point: Point, origins: Sequence[Point], barriers: Sequence[Barrier] = ()
    ) -> list[Travel]:
        direct = [as_the_crow_flies(origin, point) for origin in origins]
        scene, starts = self.snapper.snap([point]), self.snapper.snap(origins)
        # The call that a road was closed for is reached from both sides.
        on_the_way = [b for b in barriers if miles_between(*point, *b[1:]) > AT_BARRIER]
        cuts, limit = self._cuts(on_the_way), self._horizon(point)
        miles = np.array([each.miles for each in direct])
        by_road = _door_to_door(self._inward, scene, starts, miles, cuts, limit)
        on_network = np.isfinite(scene.aside + starts.aside)
        travels = []
        for crow, seconds, searched in zip(direct, by_road.tolist(), on_network, strict=True):
            if seconds < np.inf:
                travels.append(Travel(seconds, crow.miles, estimated=False))
                continue
            guess = crow.seconds * self._scale
            if searched:
                cut_off = cuts and 2 * guess < limit
                guess = guess + CUT_OFF_SECONDS if cut_off else _beyond(limit, guess)
            travels.append(Travel(guess, crow.miles, estimated=True))
        return travels

    def seconds_from(
        self,
        origins: Sequence[Point],
        points: Sequence[Point],
        limit: float,
        barriers: Sequence[Barrier] = (),
    ) -> Floats:
        miles, seconds = estimates(origins, points)
        seconds *= self._scale
        starts, ends = self.snapper.snap(origins), self.snapper.snap(points)
        cuts, on_network = self._cuts(barriers), np.isfinite(ends.aside)
        for row in np.flatnonzero(np.isfinite(starts.aside)):
            start = starts.take(slice(row, row + 1))
            by_road = _door_to_door(self._outward, start, ends, miles[row], cuts, limit)
            seconds[row, on_network] = by_road[on_network]
        return seconds

    @cached_property
    def _outward(self) -> Graph:
        return Graph(self.network, reverse=False)

    def _horizon(self, point: Point) -> float:
        """It depends on the scene alone, so a unit's time never depends on the others."""
        if len(self.network.nodes) <= LARGE_NETWORK:
            return np.inf
        miles = self.snapper.miles_to_hold(point, SEARCHED_NODES)
        return max(SHORTEST_SEARCH_SECONDS, miles * SEARCH_PACE)

    def _cuts(self, barriers: Sequence[Barrier]) -> Cuts:
        cuts: dict[int, tuple[float, float]] = {}
        for road, north, east in barriers:
            for segment, along in self.snapper.across(road, (north, east)).items():
                slack = AT_BARRIER / max(self.snapper.length(segment), FOOT)
                before, after = cuts.get(segment, (1.0, 0.0))
                stretch = min(before, along - slack), max(after, along + slack)
                cuts[segment] = max(stretch[0], 0.0), min(stretch[1], 1.0)
        return cuts

    def _calibrate(self) -> float:
        """What makes an estimate comparable: these roads' usual time over the straight line's."""
        nodes = self.network.nodes
        sample = [(north, east) for north, east in nodes[:: len(nodes) // 200 + 1].tolist()]
        spots = self.snapper.snap(sample)
        ratios: list[float] = []
        for point in sample[len(sample) // 10 :: len(sample) // 5 + 1]:
            guess, miles, _marks = np.array([as_the_crow_flies(each, point) for each in sample]).T
            scene = self.snapper.snap([point])
            seconds = _door_to_door(self._inward, scene, spots, miles, {}, self._horizon(point))
            usable = np.isfinite(seconds) & (miles > 0.5)
            ratios.extend(seconds[usable] / guess[usable])
        return float(np.clip(np.median(ratios), 0.5, 2)) if ratios else 1.0


def _door_to_door(
    graph: Graph, start: Spots, ends: Spots, miles: Floats, cuts: Cuts, limit: float
) -> Floats:
    if np.isinf(start.aside[0]):
        return np.full(len(miles), np.inf)
    aside = start.aside + ends.aside
    seconds = graph.seconds(start, ends, cuts, limit) + aside * OFF_ROAD_PACE
    # Two points that are closer to each other than to their roads need no road.
    return np.where(np.isfinite(aside) & (miles <= aside), miles * OFF_ROAD_PACE, seconds)


def _beyond(limit: float, guess: float) -> float:
    """The search shows that the drive takes longer than `limit`."""
    return max(limit, guess) if limit < np.inf else guess
