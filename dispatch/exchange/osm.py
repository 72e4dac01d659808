"""Reads the roads of an OpenStreetMap extract, PBF or XML."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path

import osmium
from tqdm import tqdm

from dispatch.exchange.problems import Unreadable
from dispatch.geo.roads.ways import Restriction, Way, is_part_time, kind_of, turn_rule

_SIGNATURES = {b"\x1f\x8b": "osm.gz", b"BZh": "osm.bz2"}
PART_TIME, NOT_FOR_ENGINES = "for certain hours only", "not for emergency vehicles"


class Extract:
    def __init__(self, path: Path, *, progress: bool = False) -> None:
        self._file = osmium.io.File(str(path), _format(path))
        self._progress = progress
        self.clipped = 0  # roads that have nodes outside the file
        self.restrictions_read = 0
        self.passed_over: Counter[str] = Counter()  # restrictions, by the reason

    def ways(self) -> Iterator[Way]:
        with _reading():
            yield from self._read()

    def restrictions(self) -> Iterator[Restriction]:
        """Those that bind an engine at all hours."""
        with _reading():
            for relation in osmium.FileProcessor(self._file, osmium.osm.RELATION):
                assert isinstance(relation, osmium.osm.Relation)
                if relation.deleted or not (relation.tags.get("type") or "").startswith(
                    "restriction"
                ):
                    continue
                self.restrictions_read += 1
                if rule := turn_rule(tags := dict(relation.tags)):
                    yield _restriction(relation, rule)
                else:
                    self.passed_over[PART_TIME if is_part_time(tags) else NOT_FOR_ENGINES] += 1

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
                    name = (tags.get("name") or tags.get("ref", "")).strip()
                    yield Way(name, tags, stretch, way.id)

    def _highways(self) -> osmium.FileProcessor:
        ways = osmium.FileProcessor(self._file, osmium.osm.WAY)
        return ways.with_filter(osmium.filter.KeyFilter("highway"))


def is_extract(path: Path) -> bool:
    if _format(path) != "osm":
        return True
    with path.open("rb") as file:
        return b"<osm" in file.read(4096).replace(b"\0", b"")  # UTF-16 too


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise Unreadable(f"It is not a whole OpenStreetMap extract ({error}).") from error


def _restriction(relation: osmium.osm.Relation, rule: str) -> Restriction:
    def members(role: str, kind: str) -> list[int]:
        return [each.ref for each in relation.members if (each.role, each.type) == (role, kind)]

    nodes, ways = members("via", "n"), members("via", "w")
    via = nodes[0] if len(nodes) == 1 and not ways else None
    return Restriction(rule.startswith("only"), members("from", "w"), members("to", "w"), via, ways)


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
