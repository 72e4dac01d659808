"""Which stations are due where, with every unit at home and every road open."""

from collections.abc import Sequence
from typing import NamedTuple

from dispatch.geo import roads
from dispatch.incidents.recommend.aid import Aid
from dispatch.region.ground import Ground
from dispatch.region.models import Jurisdiction, Station, Zone
from dispatch.rules.distance import miles_between

DEPTH = 16  # stations; a zone's fixed order is printed whole


class Due(NamedTuple):
    station: Station
    minutes: int | None  # None in a zone's fixed order, where distance does not count
    miles: float | None  # in a straight line
    needs_approval: bool
    one_way: bool


class Order(NamedTuple):
    area: str
    due: list[Due]


class Orders:
    def __init__(
        self, stations: Sequence[Station], jurisdictions: Sequence[Jurisdiction], ground: Ground
    ) -> None:
        self.stations, self.jurisdictions, self.ground = stations, jurisdictions, ground

    def zones_in(self, where: Jurisdiction, zones: Sequence[Zone]) -> list[Zone]:
        """A zone that applies here is left out only if it is known to lie apart."""
        area = self.ground.jurisdictions.get(where.pk)

        def reaches(zone: Zone) -> bool:
            extent = self.ground.zones.get(zone.pk)
            return not (area and extent) or bool(extent.shape.intersects(area.geometry))

        def size(zone: Zone) -> float:
            extent = self.ground.zones.get(zone.pk)
            return extent.square_miles if extent else 0

        found = [
            zone
            for zone in zones
            if zone.jurisdiction_id == where.pk or (zone.holds_in(where) and reaches(zone))
        ]
        # Where zones overlap the smallest prevails, as the last line of a card does.
        return sorted(found, key=size, reverse=True)

    def around(self, station: Station, where: Jurisdiction) -> Order:
        aid = Aid.among(self.jurisdictions, where, [])
        point = station.latitude, station.longitude
        return Order(f"Near station {station.code}", self._due([], point, aid))

    def within(self, zone: Zone, where: Jurisdiction) -> Order:
        by_code = {station.code: station for station in self.stations}
        fixed = [by_code[code] for code in zone.station_order if code in by_code]
        aid = Aid.among(self.jurisdictions, where, [zone])
        return Order(f"In {zone.name}", self._due(fixed, self._middle(zone, where), aid))

    def _middle(self, zone: Zone, where: Jurisdiction) -> roads.Point | None:
        """Of the part of the zone that is in this jurisdiction."""
        extent, area = self.ground.zones.get(zone.pk), self.ground.jurisdictions.get(where.pk)
        if extent is None or extent.shape.is_empty:
            return None
        part = extent.shape.intersection(area.geometry) if area else extent.shape
        middle = (extent.shape if part.is_empty else part).representative_point()
        return middle.y, middle.x

    def _due(self, fixed: list[Station], point: roads.Point | None, aid: Aid) -> list[Due]:
        timed: list[tuple[Station, int | None]] = [(station, None) for station in fixed]
        if point:
            timed += self._closest(point, fixed)[: max(DEPTH - len(fixed), 0)]
        return [
            Due(
                s,
                minutes,
                point and miles_between(*point, s.latitude, s.longitude),
                s.jurisdiction_id in aid.needs_approval,
                s.jurisdiction_id in aid.one_way,
            )
            for s, minutes in timed
        ]

    def _closest(self, point: roads.Point, but: list[Station]) -> list[tuple[Station, int]]:
        others = [station for station in self.stations if station not in but]
        others.sort(key=lambda station: miles_between(*point, station.latitude, station.longitude))
        near = others[: 3 * DEPTH]  # keeps the search of the roads short
        drives = roads.travel_to(point, [(s.latitude, s.longitude) for s in near], closures=False)
        ranked = sorted(zip(near, drives, strict=True), key=lambda pair: pair[1].seconds)
        return [(station, round(drive.seconds / 60)) for station, drive in ranked]
