"""Finds where on the roads a point is."""

from collections.abc import Sequence
from math import cos, radians
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from dispatch.geo.addresses.names import street_name
from dispatch.geo.roads.network import Floats, Indexes, Network
from dispatch.geo.roads.ways import Point
from dispatch.rules.distance import EARTH_RADIUS_MILES

FOOT = 1 / 5280
OFF_NETWORK_MILES = 0.6
# A house beside a freeway is not on it; a crash is.
ON_FENCED_ROAD = 60 * FOOT
# Enough to span both sides of a divided road.
BARRIER_REACH = 150 * FOOT


class Spots(NamedTuple):
    segment: Indexes
    along: Floats  # from 0 at the tail to 1 at the head
    aside: Floats  # miles from the road; infinite off the network

    def take(self, rows: Indexes | slice) -> "Spots":
        return Spots(self.segment[rows], self.along[rows], self.aside[rows])


class Snapper:
    """Works in miles on a flat map, which is true enough across one region."""

    def __init__(self, network: Network) -> None:
        self.network = network
        middle = float(np.median(network.nodes[:, 0]))
        self._scale = radians(EARTH_RADIUS_MILES) * np.array([1, cos(radians(middle))])
        self._flat = network.nodes * self._scale
        segments = np.flatnonzero(network.connected).astype(np.int32)
        tails, heads = self._ends(segments)
        fenced = network.fenced[network.way[segments]]
        self._half = float(np.hypot(*(heads - tails).T).max(initial=0)) / 2 + FOOT
        self._open, self._fenced = (
            (segments[part], KDTree((tails + heads)[part] / 2, 32, balanced_tree=False))
            for part in (~fenced, fenced)
        )

    def snap(self, points: Sequence[Point]) -> Spots:
        flat = np.array(points, float).reshape(-1, 2) * self._scale
        street = self._nearest(flat, *self._open, OFF_NETWORK_MILES)
        fenced = self._nearest(flat, *self._fenced, ON_FENCED_ROAD)
        on_fenced = fenced.aside < street.aside
        return Spots(*(np.where(on_fenced, *pair) for pair in zip(fenced, street, strict=True)))

    def around(self, point: Point, miles: float) -> Spots:
        """The nearest spot on every segment within reach, nearest first."""
        flat = np.array(point) * self._scale
        segments = np.concatenate(
            [
                segments[tree.query_ball_point(flat, miles + self._half)]
                for segments, tree in (self._open, self._fenced)
            ]
        )
        spots = self._project(flat, segments)
        order = np.argsort(spots.aside)[: (spots.aside <= miles).sum()]
        return spots.take(order)

    def point_at(self, segment: int, along: float) -> Point:
        tail, head = self.network.nodes[[self.network.tail[segment], self.network.head[segment]]]
        latitude, longitude = tail + along * (head - tail)
        return float(latitude), float(longitude)

    def across(self, road: str, point: Point) -> dict[int, float]:
        """The segments that a barrier across a road cuts, and how far along each."""
        near = self.around(point, BARRIER_REACH)
        names = np.array([self.network.names[way] for way in self.network.way[near.segment]])
        if not len(names):
            return {}
        # A later import may spell the road that is here another way, or have renamed it.
        alike = (name for name in names if street_name(str(name)) == street_name(road))
        same = names == (road if road in names else next(alike, names[0]))
        segments, along = near.segment[same], near.along[same]
        tails, heads = (end - np.array(point) * self._scale for end in self._ends(segments))
        heading = heads[0] - tails[0]
        cut = (tails @ heading) * (heads @ heading) <= 0
        cut[0] = True
        return dict(zip(segments[cut].tolist(), along[cut].tolist(), strict=True))

    def miles_to_hold(self, point: Point, nodes: int) -> float:
        """About how large a circle around a point holds this many nodes."""
        step = 64
        miles = np.hypot(*(self._flat[::step] - np.array(point) * self._scale).T)
        return float(np.sort(miles)[min(nodes // step, len(miles) - 1)])

    def length(self, segment: int) -> float:
        tails, heads = self._ends(np.array([segment]))
        return float(np.linalg.norm(heads - tails))

    def _ends(self, segments: Indexes) -> tuple[Floats, Floats]:
        return self._flat[self.network.tail[segments]], self._flat[self.network.head[segments]]

    def _project(self, flat: Floats, segments: Indexes) -> Spots:
        tails, heads = self._ends(segments)
        run, offset = heads - tails, flat - tails
        along = ((offset * run).sum(1) / np.maximum((run * run).sum(1), 1e-18)).clip(0, 1)
        return Spots(segments, along, np.hypot(*(offset - along[:, None] * run).T))

    def _nearest(self, flat: Floats, segments: Indexes, tree: KDTree, reach: float) -> Spots:
        count = len(flat)
        spots = Spots(np.zeros(count, int), np.zeros(count), np.full(count, np.inf))
        to_middle, _which = tree.query(flat, distance_upper_bound=reach + self._half)
        near = np.flatnonzero(np.isfinite(to_middle))
        if not len(near):
            return spots
        # The nearest segment's middle is at most half a segment beyond the nearest middle.
        groups = tree.query_ball_point(flat[near], to_middle[near] + self._half)
        sizes = np.array([len(group) for group in groups])
        owner = np.repeat(near, sizes)
        found = self._project(flat[owner], segments[np.concatenate(groups)])
        best = np.lexsort((found.aside, owner))[np.cumsum(sizes) - sizes]
        for column, values in zip(spots, found, strict=True):
            column[near] = values[best]
        spots.aside[spots.aside > reach] = np.inf
        return spots
