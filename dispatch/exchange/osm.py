"""Reads the roads of an OpenStreetMap extract, PBF or XML."""

from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import osmium
from tqdm import tqdm

from dispatch.exchange.problems import Unreadable
from dispatch.geo.roads.ways import Way, kind_of

_SIGNATURES = {b"\x1f\x8b": "osm.gz", b"BZh": "osm.bz2"}


class Extract:
    def __init__(self, path: Path, *, progress: bool = False) -> None:
        self._file = osmium.io.File(str(path), _format(path))
        self._progress = progress
        self.clipped = 0  # roads that have nodes outside the file

    def ways(self) -> Iterator[Way]:
        try:
            yield from self._read()
        except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
            raise Unreadable(f"It is not a whole OpenStreetMap extract ({error}).") from error

    def _read(self) -> Iterator[Way]:
        # Nodes first, in a pass of their own: Overpass writes them after the ways.
        locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
        locations.ignore_errors()
        with osmium.io.Reader(self._file, osmium.osm.NODE) as nodes:
            osmium.apply(nodes, locations)
        total = sum(1 for _way in self._highways()) if self._progress else None
        highways = self._highways().with_filter(locations)
        for way in tqdm(highways, "Roads", total, unit=" ways", disable=not self._progress):
            assert isinstance(way, osmium.osm.Way)
            tags = dict(way.tags)
            if way.deleted or kind_of(tags) is None:
                continue
            if any(node.ref < 0 for node in way.nodes):
                raise Unreadable("It has nodes with negative ids. Run `osmium renumber` on it.")
            points = [(n.ref, n.lat, n.lon) if n.location.valid() else None for n in way.nodes]
            self.clipped += None in points
            # A road that leaves the extract and comes back is two roads, with no short cut between.
            for _inside, run in groupby(points, bool):
                if stretch := list(filter(None, run)):
                    yield Way((tags.get("name") or tags.get("ref", "")).strip(), tags, stretch)

    def _highways(self) -> osmium.FileProcessor:
        ways = osmium.FileProcessor(self._file, osmium.osm.WAY)
        return ways.with_filter(osmium.filter.KeyFilter("highway"))


def _format(path: Path) -> str:
    """By the file's first bytes: a download from the OpenStreetMap site may have any name."""
    try:
        with path.open("rb") as file:
            start = file.read(32)
    except OSError as error:
        raise Unreadable(f"It cannot be read: {error.strerror}.") from error
    if b"OSMHeader" in start:
        return "pbf"
    return next((kind for mark, kind in _SIGNATURES.items() if start.startswith(mark)), "osm")
