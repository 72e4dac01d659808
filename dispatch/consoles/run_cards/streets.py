"""From an address to its line of the station order, by street and hundred-block."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from math import cos, radians
from typing import Any, NamedTuple, TypeVar

from django.db.models import Avg, F

from dispatch.geo.addresses.names import street_name
from dispatch.geo.models import Address
from dispatch.geo.roads import Point
from dispatch.region.ground import Ground
from dispatch.region.models import Station

Name = TypeVar("Name")


class Block(NamedTuple):
    street: str
    city: str
    number: int
    point: Point


class Stretch(NamedTuple):
    first: int
    last: int
    station: Station
    zones: str
    city: str  # blank unless the street's numbers are another city's in part


class StreetIndex:
    def __init__(self, stations: Sequence[Station], ground: Ground) -> None:
        self.stations, self.ground = stations, ground
        middles = Address.objects.values("street", "city", hundreds=F("number") / 100).annotate(
            north=Avg("latitude"), east=Avg("longitude")
        )
        self.blocks = [
            Block(row["street"], row["city"], row["hundreds"] * 100, (row["north"], row["east"]))
            for row in middles.order_by("street", "city", "hundreds")
        ]

    def addresses(self) -> dict[Station, str]:
        """Each station's own or, if it has none, the nearest block."""
        near = [""] * len(self.stations)
        if self.blocks and self.stations:
            places = _nearest(list(map(_point, self.stations)), [b.point for b in self.blocks])
            near = [f"Near {self.blocks[n].number or 1} {self.blocks[n].street}" for n in places]
        return {each: each.address or text for each, text in zip(self.stations, near, strict=True)}

    def by_jurisdiction(self) -> dict[int, list[tuple[str, list[Stretch]]]]:
        """A block in a city with no station of its own is listed with the nearest one's."""
        if not (self.blocks and self.stations):
            return {}
        staffed = {station.jurisdiction_id for station in self.stations}
        areas = self.ground.jurisdictions.items()
        outlines = [(key, area.geometry) for key, area in areas if key in staffed]
        closest = _nearest([each.point for each in self.blocks], list(map(_point, self.stations)))
        grouped = defaultdict(list)
        covering = _covering(self.blocks, outlines)
        for block, place, keys in zip(self.blocks, closest, covering, strict=True):
            grouped[keys[0] if keys else self.stations[place].jurisdiction_id].append(block)
        return {key: sorted(self._streets(key, own), key=_by_name) for key, own in grouped.items()}

    def _streets(self, key: int, blocks: Sequence[Block]) -> Iterator[tuple[str, list[Stretch]]]:
        own = [station for station in self.stations if station.jurisdiction_id == key]
        closest = _nearest([block.point for block in blocks], list(map(_point, own)))
        zoned = _covering(blocks, [(z.zone.name, z.shape) for z in self.ground.zones.values()])
        placed = [
            (block, own[place], ", ".join(names))
            for block, place, names in zip(blocks, closest, zoned, strict=True)
        ]
        for street, same in groupby(placed, key=lambda each: each[0].street):
            along, stretches = list(same), []
            shared = len({block.city for block, *_ in along}) > 1
            for (city, station, zones), alike in groupby(along, lambda p: (p[0].city, *p[1:])):
                numbers = [block.number for block, *_ in alike]
                first, last = min(numbers), max(numbers) + 99
                stretches.append(Stretch(first, last, station, zones, city if shared else ""))
            yield street, sorted(stretches, key=lambda each: each.first)


def _by_name(row: tuple[str, list[Stretch]]) -> tuple[str, str]:
    """Under its own name, with numbered streets in the order of their numbers."""
    stem = street_name(row[0]).stem
    return stem.zfill(6) if stem.isdecimal() else stem, row[0]


def _point(station: Station) -> Point:
    return station.latitude, station.longitude


def _covering(blocks: Sequence[Block], shapes: Sequence[tuple[Name, Any]]) -> list[list[Name]]:
    """For each block, the names of the shapes that cover it. Each shape is asked once, for all."""
    import shapely

    tree = shapely.STRtree(shapely.points([block.point[::-1] for block in blocks]))
    names: list[list[Name]] = [[] for _block in blocks]
    for name, shape in shapes:
        for place in tree.query(shape, "intersects").tolist():
            names[place].append(name)
    return names


def _nearest(points: Sequence[Point], among: Sequence[Point]) -> list[int]:
    """For each point, the place of the nearest in `among`."""
    import shapely

    scale = cos(radians(among[0][0]))
    tree = shapely.STRtree(shapely.points([(n, e * scale) for n, e in among]))
    return list(map(int, tree.nearest(shapely.points([(n, e * scale) for n, e in points]))))
