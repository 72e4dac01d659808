"""Every boundary and zone, held by each process and read again after any edit."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import cos, inf, pi, radians
from typing import TYPE_CHECKING

from django.db import connection

from dispatch.audit.cache.editions import cached_until_edit
from dispatch.geo.grid import Box, Grid
from dispatch.geo.shapes import MILES_PER_DEGREE, Area, Point, area_of, common_ground
from dispatch.region.models import Boundary, Jurisdiction, Zone
from dispatch.rules.distance import miles_between

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

NEARLY_ALL = 0.99  # Outlines that share an edge are seldom drawn exactly alike.

# Every write gives a row a new xmin or ctid, and a rollback, a draft's included, restores them.
_STAMP = """
SELECT md5(string_agg(mark, ' ' ORDER BY mark)) FROM (
    SELECT concat('b', xmin, ctid) FROM region_boundary UNION ALL
    SELECT concat('z', xmin, ctid) FROM region_zone UNION ALL
    SELECT concat('j', id, code, retired) FROM region_jurisdiction
) AS marks (mark)
"""


@dataclass(frozen=True)
class Extent:
    """Where a zone is: the ground that meets every one of the limits that it has."""

    zone: Zone
    drawn: Area | None
    bordered: Area | None

    @property
    def is_known(self) -> bool:
        if self.zone.border_of:
            return self.bordered is not None
        return bool(self.drawn or self.zone.circle)

    def covers(self, point: Point) -> bool:
        ring, miles = self.zone.circle, self.zone.border_miles or 0
        return (
            (not ring or miles_between(*point, *ring[0]) <= ring[1])
            and (not self.drawn or self.drawn.covers(point))
            and (not self.bordered or self.bordered.border_is_within(miles, point))
        )

    @property
    def square_miles(self) -> float:
        """Of its tightest limit, which is enough to rank zones by."""
        ring = self.zone.circle
        return min(
            pi * ring[1] ** 2 if ring else inf, self.drawn.square_miles if self.drawn else inf
        )

    @property
    def box(self) -> Box | None:
        """A rectangle that holds it. A band along a border is given none."""
        if self.drawn:
            west, south, east, north = self.drawn.geometry.bounds
            return (south, west), (north, east)
        if not (ring := self.zone.circle):
            return None
        (north, east), tall = ring[0], ring[1] / MILES_PER_DEGREE
        wide = tall / cos(radians(min(abs(north) + tall, 89.9)))
        if abs(east) + wide > 180:
            return None
        return (north - tall, east - wide), (north + tall, east + wide)

    @cached_property
    def shape(self) -> "BaseGeometry":
        zone = self.zone
        return common_ground(self.drawn, zone.circle, self.bordered, zone.border_miles or 0)


@dataclass(frozen=True)
class Ground:
    """Jurisdictions' areas and zones' extents by their keys, the smallest first."""

    jurisdictions: dict[int, Area]
    zones: dict[int, Extent]
    stamp: str

    @classmethod
    def of(cls, zones: Iterable[Zone], boundaries: Iterable[Boundary], stamp: str = "") -> "Ground":
        """From rows in memory. Each boundary must hold its jurisdiction."""
        in_use = [row for row in boundaries if not row.retired]
        limits = [
            (of, row.outline) for row in in_use if (of := row.jurisdiction) and not of.retired
        ]
        drawn = {row.zone_id: row.outline for row in in_use if row.zone_id}

        def extent(zone: Zone) -> Extent:
            bordered = [outline for of, outline in limits if of.code in zone.border_of]
            own = area_of(drawn[zone.pk]) if zone.pk in drawn else None
            return Extent(zone, own, area_of(*bordered) if bordered else None)

        areas = [(of.pk, area_of(outline)) for of, outline in limits]
        extents = [each for zone in zones if not zone.retired and (each := extent(zone)).is_known]
        return cls(
            dict(sorted(areas, key=lambda pair: pair[1].square_miles)),
            {each.zone.pk: each for each in sorted(extents, key=lambda each: each.square_miles)},
            stamp,
        )

    def zones_at(self, point: Point | None, *named: Zone | None) -> list[Zone]:
        """The zones that were `named` for a call, then the others that cover its point.

        With no point, the others are those that a named zone lies wholly within.
        """
        given = [zone for zone in named if zone]
        if point:
            others = [each.zone for each in self._near((point, point)) if each.covers(point)]
        else:
            others = [each for zone in given for each in self.overlapping(zone, NEARLY_ALL)]
        return list(dict.fromkeys([*given, *others]))

    def zones_for(
        self, where: Jurisdiction, point: Point | None, *named: Zone | None
    ) -> list[Zone]:
        """Those of `zones_at` that have a say in this jurisdiction."""
        return [zone for zone in self.zones_at(point, *named) if zone.holds_in(where)]

    def overlapping(self, zone: Zone, share: float = 0) -> list[Zone]:
        """The other zones that cover more than this share of it, the smallest first."""
        if not (own := self.zones.get(zone.pk)):
            return []
        return [
            each.zone
            for each in self._near(own.box)
            if each is not own and each.shape.intersection(own.shape).area > share * own.shape.area
        ]

    def overlap(self, one: Zone, other: Zone) -> bool:
        """Whether they share ground, and not only an edge."""
        first, second = self.zones.get(one.pk), self.zones.get(other.pk)
        return bool(first and second and first.shape.relate_pattern(second.shape, "T********"))

    def _near(self, box: Box | None) -> list[Extent]:
        extents, grid = self._index
        return [extents[place] for place in grid.near(box)]

    @cached_property
    def _index(self) -> tuple[list[Extent], Grid]:
        extents = list(self.zones.values())
        return extents, Grid(each.box for each in extents)


@cached_until_edit
def ground() -> Ground:
    """Shapes are slow to prepare, so an edit of anything else leaves them as they are."""
    with connection.cursor() as cursor:
        cursor.execute(_STAMP)
        return _read(cursor.fetchone()[0] or "")


@lru_cache(maxsize=2)
def _read(stamp: str) -> Ground:
    boundaries = Boundary.objects.filter(retired=False).prefetch_related("jurisdiction")
    return Ground.of(Zone.objects.filter(retired=False), boundaries, stamp)
