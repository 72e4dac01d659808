"""The reach of a zone from release 0.1.0, when a zone applied wherever it lay.

A migration calls this too, so it reads only that release's columns, and no model's methods.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from django.apps.registry import Apps

from dispatch.geo.shapes import Point, area_of, common_ground, nearest_ground

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

SLIVER = 1e-9  # square degrees, or about 100 square feet


def crossings(apps: Apps, zones: list[Any]) -> Iterator[tuple[Any, list[str]]]:
    """Each zone that has calls of other jurisdictions in it, with their codes."""
    if not zones:
        return
    import shapely

    region = _Region(apps)
    owners, grounds = [], []
    for owner, ground in region.territories():
        owners.append(owner)
        grounds.append(ground)
    tree, named = shapely.STRtree(grounds), defaultdict(set)
    for place in region.places:
        named[place.zone_id].add(place.jurisdiction_id)
    for zone in zones:
        # A band lies on both sides of a border, even of one that is not yet drawn.
        bordered = {key for key, row in region.jurisdictions.items() if row.code in zone.border_of}
        found = named[zone.pk] | bordered
        if (shape := region.shape(zone)) is not None:
            for near in tree.query(shape, "intersects"):
                if not grounds[near].area or shape.intersection(grounds[near]).area > SLIVER:
                    found.add(owners[near])
        lineages = (region.lineage(key) for key in found if key)
        if codes := sorted(
            rows[0].code
            for rows in lineages
            if not rows[0].retired and all(row.pk != zone.jurisdiction_id for row in rows)
        ):
            yield zone, codes


class _Region:
    def __init__(self, apps: Apps) -> None:
        def in_use(name: str) -> list[Any]:
            return list(apps.get_model("region", name).objects.filter(retired=False))

        self.jurisdictions = apps.get_model("region", "Jurisdiction").objects.in_bulk()
        self.stations, self.places = in_use("Station"), in_use("Place")
        drawn = in_use("Boundary")
        self.drawn = {row.zone_id: row.outline for row in drawn if row.zone_id}
        self.limits = {
            row.jurisdiction_id: row.outline
            for row in drawn
            if row.jurisdiction_id and not self.jurisdictions[row.jurisdiction_id].retired
        }

    def lineage(self, key: int | None) -> list[Any]:
        rows: list[Any] = []
        while key and (row := self.jurisdictions[key]) not in rows:
            rows.append(row)
            key = row.parent_id
        return rows

    def shape(self, zone: Any) -> "BaseGeometry | None":
        limits = self.limits.items()
        borders = [line for key, line in limits if self.jurisdictions[key].code in zone.border_of]
        drawn = area_of(self.drawn[zone.pk]) if zone.pk in self.drawn else None
        ring = ((zone.latitude, zone.longitude), zone.radius_miles) if zone.radius_miles else None
        if not (borders if zone.border_of else drawn or ring):
            return None
        bordered = area_of(*borders) if borders else None
        return common_ground(drawn, ring, bordered, zone.border_miles or 0)

    def territories(self) -> Iterator[tuple[int, "BaseGeometry"]]:
        """Whose a call is: the smallest outline's, else the nearest station's, or its place's."""
        import shapely

        taken: BaseGeometry = shapely.Polygon()
        areas = {key: area_of(outline) for key, outline in self.limits.items()}
        for key, area in sorted(areas.items(), key=lambda pair: pair[1].square_miles):
            yield key, area.geometry.difference(taken)
            taken = taken.union(area.geometry)
        posts: dict[Point, int] = {
            (station.latitude, station.longitude): station.jurisdiction_id
            for station in self.stations
            if self._gives_automatic_aid(station.jurisdiction_id)
        }
        for key, cell in zip(posts.values(), nearest_ground(list(posts)), strict=True):
            yield key, cell.difference(taken)
        for row in (*self.stations, *self.places):
            if row.jurisdiction_id and row.latitude is not None:
                yield row.jurisdiction_id, shapely.Point(row.longitude, row.latitude)

    def _gives_automatic_aid(self, key: int) -> bool:
        groups = [row.aid_group for row in self.lineage(key)]
        return bool(next(filter(None, groups), "") == groups[-1])
