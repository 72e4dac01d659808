"""Areas on the ground, measured in miles. Points are (latitude, longitude)."""

from collections.abc import Sequence
from functools import lru_cache
from math import cos, radians
from typing import TYPE_CHECKING
from zlib import crc32

from dispatch.rules.distance import EARTH_RADIUS_MILES

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

Point = tuple[float, float]
MILES_PER_DEGREE = radians(EARTH_RADIUS_MILES)


class Area:
    """A geometry in degrees, with a copy on a flat grid of miles that is true at its middle."""

    def __init__(self, geometry: "BaseGeometry") -> None:
        import shapely

        self.geometry = geometry
        self._east, self._north = _miles_per_degree(geometry.centroid.y)
        flat = _scaled(geometry, self._east, self._north)
        self.square_miles: float = flat.area
        self._border = flat.boundary
        shapely.prepare([self.geometry, self._border])

    def covers(self, point: Point) -> bool:
        import shapely

        return bool(shapely.intersects_xy(self.geometry, point[1], point[0]))

    def miles_to_border(self, point: Point) -> float:
        return float(self._border.distance(self._flat(point)))

    def border_is_within(self, miles: float, point: Point) -> bool:
        return bool(self._border.dwithin(self._flat(point), miles))

    def band(self, miles: float) -> "BaseGeometry":
        """The ground within this distance of the border, on both sides."""
        band = self._border.simplify(miles / 200).buffer(miles)
        return _scaled(band, 1 / self._east, 1 / self._north)

    def _flat(self, point: Point) -> "BaseGeometry":
        import shapely

        return shapely.Point(point[1] * self._east, point[0] * self._north)


@lru_cache(maxsize=4096)
def area_of(*outlines: str) -> Area:
    """The union of outlines that `geojson.canonical` wrote."""
    import shapely

    parts: Sequence[BaseGeometry] = [shapely.from_geojson(text) for text in outlines]
    return Area(parts[0] if len(parts) == 1 else shapely.union_all(parts))


def circle(center: Point, miles: float) -> "BaseGeometry":
    import shapely

    east, north = _miles_per_degree(center[0])
    flat = shapely.Point(center[1] * east, center[0] * north).buffer(miles, quad_segs=32)
    return _scaled(flat, 1 / east, 1 / north)


def summary(outline: str) -> str:
    """An outline in a line. The mark tells apart two that differ only slightly."""
    import shapely

    area = Area(shapely.from_geojson(outline))
    parts = shapely.get_parts(area.geometry)
    counts = {"part": len(parts), "hole": sum(len(part.interiors) for part in parts)}
    counted = ", ".join(f"{n} {noun}{'s' * (n != 1)}" for noun, n in counts.items() if n)
    return f"{area.square_miles:,.1f} sq mi, {counted} (mark {crc32(outline.encode()):08x})"


def _miles_per_degree(latitude: float) -> tuple[float, float]:
    return MILES_PER_DEGREE * cos(radians(latitude)), MILES_PER_DEGREE


def _scaled(geometry: "BaseGeometry", east: float, north: float) -> "BaseGeometry":
    import shapely

    return shapely.transform(geometry, lambda points: points * (east, north))


def common_ground(
    drawn: Area | None, ring: tuple[Point, float] | None, bordered: Area | None, miles: float
) -> "BaseGeometry":
    """What lies inside an outline, inside a circle and near a border, of those that are given."""
    import shapely

    limits = [drawn and drawn.geometry, ring and circle(*ring), bordered and bordered.band(miles)]
    return shapely.intersection_all([each for each in limits if each is not None])


def nearest_ground(points: Sequence[Point]) -> list["BaseGeometry"]:
    """For each of these different points, the ground that is nearer to it than to the others."""
    import shapely

    if not points:
        return []
    east, north = _miles_per_degree(points[0][0])
    flat = shapely.MultiPoint([(point[1] * east, point[0] * north) for point in points])
    around = flat.envelope.buffer(500).envelope
    cells = shapely.voronoi_polygons(flat, extend_to=around, ordered=True).geoms
    return [_scaled(cell, 1 / east, 1 / north) for cell in (cells if points[1:] else [around])]
