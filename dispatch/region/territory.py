"""Whose ground a point, an address or a shape is on, as one jurisdiction's planner meets it."""

from math import inf
from typing import TYPE_CHECKING

from dispatch.geo.addresses import Match, address_key, resolve
from dispatch.geo.addresses.cities import city_key, typed_city
from dispatch.geo.shapes import MILES_PER_DEGREE, Area, Point, area_of
from dispatch.region.models import Boundary, Jurisdiction, Place, Station
from dispatch.rules.distance import miles_between

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

SLIVER_MILES = 100 / 5280  # Two cities' surveys of one street differ by this much.
CLEARLY_NEARER_MILES = 1
SAMPLES = 16


class Territory:
    """Each question is answered with the keys of the other jurisdictions whose calls are there.

    As for a call, the smallest outline decides. A jurisdiction with none has the ground that is
    clearly nearer to its stations than to the planner's.
    """

    def __init__(self, own: int) -> None:
        self.own = own
        drawn = Boundary.objects.filter(retired=False, jurisdiction__retired=False)
        areas = [(key, area_of(text)) for key, text in drawn.values_list("jurisdiction", "outline")]
        self.areas = dict(sorted(areas, key=lambda pair: pair[1].square_miles))
        stations = Station.objects.filter(retired=False, jurisdiction__retired=False)
        self.stations = list(stations.values_list("jurisdiction", "latitude", "longitude"))

    def at(self, point: Point) -> set[int]:
        ours = self.areas.get(self.own)
        if ours and ours.border_is_within(SLIVER_MILES, point):
            return set()
        return (self._outlined(point) or self._by_stations(point)) - {self.own}

    def at_address(self, text: str) -> set[int]:
        """Of wherever a call would go, were this text typed. Two cities may share an address."""
        if not text.strip():
            return set()
        cities = {city_key(row.name): row.pk for row in Jurisdiction.linked() if not row.retired}
        typed, key, found = typed_city(text, cities), address_key(text), resolve(text)

        def whose(match: Match) -> set[int]:
            point, listed = (match.latitude, match.longitude), cities.get(city_key(match.city))
            return {listed} - {self.own} if listed and not self._outlined(point) else self.at(point)

        matches = [found.match] if found.match else [m for m in found.choices if m.key == key]
        claims = [whose(match) for match in matches]
        if not claims and typed and typed.certain:
            claims = [{cities[city_key(typed.name)]} - {self.own}]
        return set().union(*claims) if all(claims) else set()

    def with_place(self, text: str) -> set[int]:
        """Those with a common place of this name or address, however it is spelled."""
        if not text.strip():
            return set()
        key = address_key(text)
        places = Place.objects.filter(retired=False)
        return {
            whose
            for whose, *wordings in places.values_list("jurisdiction", "name", "address")
            if whose != self.own and key in map(address_key, filter(None, wordings))
        }

    def under(self, shape: "BaseGeometry | None", held: "BaseGeometry | None" = None) -> set[int]:
        """Beneath the part of a shape that was not `held` already, slivers aside."""
        if shape is None:
            return set()
        rest, found = shape if held is None else shape.difference(held), set()
        for key, area in self.areas.items():
            if rest.intersects(area.geometry):
                if not _without_slivers(rest.intersection(area.geometry)).is_empty:
                    found.add(key)
                rest = rest.difference(area.geometry)
        for point in self._samples(_without_slivers(rest)):
            found |= self._by_stations(point)
        return found - {self.own}

    def _outlined(self, point: Point) -> set[int]:
        return next(({key} for key, area in self.areas.items() if area.covers(point)), set())

    def _by_stations(self, point: Point) -> set[int]:
        by_miles = sorted((miles_between(*point, *at), key) for key, *at in self.stations)
        if not by_miles or by_miles[0][1] in self.areas:
            return set()
        miles, nearest = by_miles[0]
        ours = next((miles for miles, key in by_miles if key == self.own), inf)
        lead = ours - miles if ours < inf else 2 * CLEARLY_NEARER_MILES - miles
        return {nearest} if lead > CLEARLY_NEARER_MILES else set()

    def _samples(self, shape: "BaseGeometry") -> list[Point]:
        """A grid over it, a point of each part, and every station in it."""
        import shapely

        if shape.is_empty:
            return []
        west, south, east, north = shape.bounds
        steps = [(n + 0.5) / SAMPLES for n in range(SAMPLES)]
        points = [
            (south + (north - south) * y, west + (east - west) * x) for y in steps for x in steps
        ]
        points += [(y, x) for _key, y, x in self.stations]
        parts = shapely.point_on_surface(shapely.get_parts(shape))
        return [*filter(Area(shape).covers, points), *((part.y, part.x) for part in parts)]


def _without_slivers(shape: "BaseGeometry") -> "BaseGeometry":
    return shape.buffer(-SLIVER_MILES / 2 / MILES_PER_DEGREE)
