"""The roads as arrays: nodes, the straight segments between them, and the ways they are part of."""

import io
import json
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dispatch.geo.roads.ways import KINDS, Point

Floats = NDArray[np.float64]
Indexes = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]
Intersection = tuple[str, str, float, float]
Run = tuple[int, ...]  # of arcs, one after another

MOST_LINES = 6000


class Polyline(NamedTuple):
    name: str
    kind: str
    points: list[Point]


@dataclass(eq=False)
class Network:
    nodes: Floats  # a row of latitude and longitude each
    # For each segment. Those of one way are together, and in its order.
    tail: Indexes
    head: Indexes
    ahead: Floats  # seconds from tail to head; infinite against a one-way street
    back: Floats
    way: Indexes
    connected: Flags  # false on an island
    # For each way.
    kind: Indexes  # into KINDS
    fenced: Flags
    names: list[str]
    # For the addresses, which keep them. A loaded network has none.
    intersections: list[Intersection]
    # Runs of arcs that no route may take: see `restrictions`.
    bans: list[Run] = field(default_factory=list)
    restrictions: int = 0  # how many those came from. A loaded network does not know.

    def to_bytes(self) -> bytes:
        arrays = {each.name: getattr(self, each.name) for each in fields(self)}
        del arrays["intersections"], arrays["restrictions"], arrays["bans"]
        if self.bans:
            arrays["bans"] = np.frombuffer(json.dumps(self.bans).encode(), np.uint8)
        arrays["names"] = np.frombuffer(json.dumps(self.names).encode(), np.uint8)
        np.savez_compressed(file := io.BytesIO(), **arrays)
        return file.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes) -> "Network":
        arrays = dict(np.load(io.BytesIO(data)))
        names = json.loads(arrays.pop("names").tobytes())
        bans = json.loads(arrays.pop("bans").tobytes()) if "bans" in arrays else []
        return cls(names=names, intersections=[], bans=[*map(tuple, bans)], **arrays)

    def lines_within(
        self, bounds: tuple[float, float, float, float], zoom: float
    ) -> list[Polyline]:
        west, south, east, north = bounds
        starts, lows, highs = self._extents
        from_zoom = np.array([kind.zoom for kind in KINDS.values()])[self.kind]
        in_view = (lows <= (north, east)).all(axis=1) & (highs >= (south, west)).all(axis=1)
        shown = np.flatnonzero(in_view & (from_zoom <= zoom))
        kinds, lines = list(KINDS), []
        for way in shown[np.argsort(self.kind[shown], kind="stable")][:MOST_LINES]:
            first, end = starts[way : way + 2]
            points = self.nodes[np.append(self.tail[first:end], self.head[end - 1])].round(6)
            lines.append(
                Polyline(self.names[way], kinds[self.kind[way]], [*map(tuple, points.tolist())])
            )
        return lines

    @cached_property
    def _extents(self) -> tuple[Indexes, Floats, Floats]:
        """Each way's first segment, and the corners of the box around it."""
        starts = np.searchsorted(self.way, np.arange(len(self.names) + 1))
        ends = self.nodes[self.tail], self.nodes[self.head]
        lows = np.minimum.reduceat(np.minimum(*ends), starts[:-1])
        return starts, lows, np.maximum.reduceat(np.maximum(*ends), starts[:-1])
