"""Every boundary and zone, held by each process and read again after any edit."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import inf, pi
from typing import TYPE_CHECKING

from django.db import connection

from dispatch.audit.cache.editions import cached_until_edit
from dispatch.geo.shapes import Area, Point, area_of, common_ground
from dispatch.region.models import Boundary, Zone
from dispatch.rules.distance import miles_between

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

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

    def zones_at(self, point: Point | None, *named: Zone | None) -> list[Zone]:
        """The zones that were `named` for a call, then the others that cover its point."""
        covering = [each.zone for each in self.zones.values() if point and each.covers(point)]
        return list(dict.fromkeys(filter(None, [*named, *covering])))


@cached_until_edit
def ground() -> Ground:
    """Shapes are slow to prepare, so an edit of anything else leaves them as they are."""
    with connection.cursor() as cursor:
        cursor.execute(_STAMP)
        return _read(cursor.fetchone()[0] or "")


@lru_cache(maxsize=2)
def _read(stamp: str) -> Ground:
    in_use = Boundary.objects.filter(retired=False)
    limits = in_use.filter(jurisdiction__retired=False)
    rows = list(limits.values_list("jurisdiction", "jurisdiction__code", "outline"))
    drawn = dict(in_use.exclude(zone=None).values_list("zone", "outline"))

    def extent(zone: Zone) -> Extent:
        bordered = [outline for _key, code, outline in rows if code in zone.border_of]
        own = area_of(drawn[zone.pk]) if zone.pk in drawn else None
        return Extent(zone, own, area_of(*bordered) if bordered else None)

    areas = [(key, area_of(outline)) for key, _code, outline in rows]
    extents = [each for each in map(extent, Zone.objects.filter(retired=False)) if each.is_known]
    return Ground(
        dict(sorted(areas, key=lambda pair: pair[1].square_miles)),
        {each.zone.pk: each for each in sorted(extents, key=lambda each: each.square_miles)},
        stamp,
    )
